// Turns Wireshark's capture filter into the conditions of `capture`, as far as an agent's filters can express it.
import { UsageFailure } from "../../failure.ts";

/** Each primitive, and the flag that its value is for. */
const PRIMITIVES: readonly (readonly [RegExp, flag: string])[] = [
  [/^(?:host|net) (\S+)$/, "--ip"],
  [/^port (\S+)$/, "--port"],
  [/^ether host (\S+)$/, "--mac"],
  [/^vlan (\S+)$/, "--vlan"],
  [/^ether proto (0x\S+)$/, "--ether-type"],
  [/^(ip6?|arp)$/, "--ether-type"],
];

const ETHER_TYPES = new Map([
  ["ip", "ipv4"],
  ["ip6", "ipv6"],
]);

function unsupported(): UsageFailure {
  return new UsageFailure(
    "an RMON agent cannot apply that filter (join host, net, port, ether host, vlan, ether proto, ip, ip6 or arp " +
      "with 'and', each kind once, as in: (host 192.0.2.1 or host 192.0.2.2) and port 53)",
  );
}

function flagOf(primitive: string): [flag: string, value: string] {
  for (const [pattern, flag] of PRIMITIVES) {
    const value = pattern.exec(primitive)?.[1];
    if (value !== undefined) return [flag, ETHER_TYPES.get(value) ?? value];
  }
  throw unsupported();
}

/** The arguments that say the same. Throws a UsageFailure. */
export function conditionArguments(filter: string): string[] {
  const text = filter.trim().replaceAll("&&", " and ").replaceAll("||", " or ").replace(/\s+/g, " ");
  const terms = text === "" ? [] : text.split(" and ");
  const flags = terms.map((term) => {
    const inner = /^\( ?(.*?) ?\)$/.exec(term)?.[1];
    const alternatives = (inner ?? term).split(" or ").map(flagOf);
    // In pcap-filter, "or" binds no more tightly than "and".
    const isAmbiguous = alternatives.length > 1 && inner === undefined && terms.length > 1;
    if (isAmbiguous || alternatives.some(([flag]) => flag !== alternatives[0][0])) throw unsupported();
    return [alternatives[0][0], alternatives.map(([, value]) => value).join(",")];
  });
  if (new Set(flags.map(([flag]) => flag)).size < flags.length) throw unsupported();
  return flags.flat();
}
