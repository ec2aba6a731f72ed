import type { Dataset, Probe, Source } from "../client/answers.ts";
import type { Rates } from "../client/rates.ts";
import type { Route } from "../client/route.ts";

export interface ViewProps {
  probe: Probe;
  source: Source;
  datasets: readonly Dataset[];
  /** Of the source, oldest first. */
  live: readonly Rates[];
  given: Route["given"];
}

export function pathOf({ ifIndex }: Source, list: string): string {
  return `sources/${ifIndex}/${list}`;
}

/** In milliseconds since 1970, from seconds on the probe's clock. */
export function timeAt({ startTimeMs }: Source, seconds: number): number {
  return startTimeMs + 1000 * seconds;
}
