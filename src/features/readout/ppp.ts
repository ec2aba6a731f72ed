// How PPP links and findings read in the API and in `report --json`.

import type { Finding } from "../ppp/findings.ts";
import type { Link } from "../ppp/link.ts";
import { Tally } from "../ppp/worker/ppp-spec.ts";

export type DescribedFinding = Omit<Finding, "since"> & { readonly sinceSeconds: number };

export function describeFinding({ since, ...rest }: Finding): DescribedFinding {
  return { ...rest, sinceSeconds: Math.round(since) / 1000 };
}

export function octetsBothWays(link: Link): number {
  return link.received(Tally.Octets) + link.transmitted(Tally.Octets);
}
