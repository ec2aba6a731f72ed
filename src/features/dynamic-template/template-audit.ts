// What a derived template asks of a link.
import type { Pools } from "../dsl/pools.ts";
import type { Secret } from "../ppp/end.ts";
import type { Expectation, Watch } from "../ppp/intent.ts";
import { ADVERTISEMENT_RULES } from "./advertisement-rules.ts";
import type { Derived } from "./derivation.ts";
import { IPCP_RULES } from "./ipcp-rules.ts";
import { NEGOTIATION_RULES, secretsIn } from "./negotiation-rules.ts";
import { isValid } from "./rules.ts";
import { checksReversePath, TRAFFIC_RULES } from "./traffic-rules.ts";

const RULES = [...NEGOTIATION_RULES, ...IPCP_RULES, ...TRAFFIC_RULES, ...ADVERTISEMENT_RULES];

export interface TemplateAudit {
  readonly expectations: readonly Expectation[];
  readonly secrets: readonly Secret[];
  /** What the probe must record for those expectations. */
  readonly watch: Watch | undefined;
  readonly needsData: boolean;
  readonly followsForwarding: boolean;
}

/** An attribute that is not valid has its default in a derived template, and is no intent. */
export function auditFor({ template, pools: listed }: Derived, pools: Pools): TemplateAudit {
  const applying = RULES.filter(({ key }) => isValid(template, key))
    .map(({ needs, expect }) => ({ needs, expectations: [expect(template)].flat().flatMap((each) => each || []) }))
    .filter(({ expectations }) => expectations.length > 0);
  const poolNames = [template.commonAddrPool, ...listed.map(({ name }) => name)].filter(({ length }) => length > 0);
  const hasPools = template.pppPeerDefIpAddrSrc === "pool" && poolNames.length > 0;
  const watch: Watch = {
    addressSpace: template.pppIpcpAddrOption === "unique" ? Buffer.from(template.commonVrf).toString("hex") : undefined,
    isHeld: (address) => pools.isHeld(address),
  };
  return {
    expectations: [
      ...applying.flatMap(({ expectations }) => expectations),
      ...(hasPools ? [pools.expectation(poolNames)] : []),
    ],
    secrets: secretsIn(template),
    watch: applying.some(({ needs }) => needs !== "state") ? watch : undefined,
    needsData: applying.some(({ needs }) => needs === "data"),
    followsForwarding: checksReversePath(template),
  };
}
