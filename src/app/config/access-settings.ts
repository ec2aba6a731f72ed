// Turns flags and the config file into access rules.
import { UsageFailure } from "../../failure.ts";
import type { AccessRules, CommunityRule } from "../../snmp/access/rules.ts";
import { formatEndpoint, isLoopback } from "../../snmp/wire/endpoint.ts";
import type { Options } from "./options.ts";

/** What only the config file can say. */
export type ConfiguredAccess = Pick<AccessRules, "communities" | "users" | "views">;

/** The well-known names are given only to those who are on this machine. Throws a UsageFailure if nobody could ask. */
export function accessRulesOf(options: Options, configured: ConfiguredAccess, defaultWrite?: string): AccessRules {
  const { versions, readersSeePackets } = options;
  const exposed = options.listen.find((each) => !isLoopback(each));
  const hasDefaults = !exposed && configured.communities.length === 0;
  const named = (name: string | undefined, access: "read" | "write"): CommunityRule[] =>
    name === undefined ? [] : [{ name, access }];
  const communities = [
    ...configured.communities,
    ...named(options.community ?? (hasDefaults ? "public" : undefined), "read"),
    ...named(options.writeCommunity ?? (hasDefaults ? defaultWrite : undefined), "write"),
  ];

  const takesCommunities = versions.some((version) => version !== "v3");
  const hasUsers = versions.includes("v3") && configured.users.some(({ access }) => access !== "none");
  if (!hasUsers && !takesCommunities) {
    throw new UsageFailure(
      "v1 and v2c are off, and no SNMPv3 user may ask (see --versions, and snmp.users in the config file)",
    );
  }
  if (!hasUsers && exposed && communities.length === 0) {
    throw new UsageFailure(
      `${formatEndpoint(exposed)} is not loopback, and there are no SNMPv3 users and no default community (give --community)`,
    );
  }
  return { ...configured, communities, versions, readersSeePackets };
}
