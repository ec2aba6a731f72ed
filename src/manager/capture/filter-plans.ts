// Turns conditions into RMON1 filters. Those see fixed offsets only, so there is one for each offset where a field can be,
// and frames in which it has no fixed offset all pass. They never reject a frame that meets the conditions; the
// Matcher rejects the rest.
import { Ethernet, EtherType, isVlanTag } from "../../codec/ethernet.ts";
import { IpProtocol, Ipv4, Ipv6 } from "../../codec/layers.ts";
import type { Network } from "../../snmp/access/network.ts";
import { type Conditions, IP_WRAPPERS, VLAN_BITS } from "./conditions.ts";
import {
  ANYTHING,
  allOf,
  type FilterColumns,
  filterColumns,
  halfWordAt,
  not,
  octetsAt,
  type Pattern,
  simplified,
} from "./patterns.ts";

export const MAX_FILTERS = 100;
/** Keeps the search short when many conditions multiply. */
const MAX_COMBINATIONS = 200;
const MAX_TAGS = 2;
/** The bits in which the three types of tag agree. */
const TAG_TYPE_BITS = 0xffff & ~((EtherType.Vlan ^ EtherType.ServiceVlan) | (EtherType.Vlan ^ EtherType.LegacyQinQ));

enum Field {
  Ipv4Fragment = 6,
  Ipv6NextHeader = 6,
}

const typeAt = (tags: number): number => Ethernet.Type + tags * Ethernet.TagSize;
const upTo = (count: number): number[] => Array.from({ length: count }, (_, position) => position);

function anyOf<T>(wanted: readonly T[], patternsOf: (item: T) => Pattern[]): Pattern[] {
  return wanted.length === 0 ? [ANYTHING] : wanted.flatMap(patternsOf);
}

function maskOf({ octets, prefixLength }: Network): Uint8Array {
  return octets.map((_, position) => 0xff00 >> Math.min(Math.max(prefixLength - 8 * position, 0), 8));
}

function tagged(tags: number): Pattern[] {
  return allOf(...upTo(tags).map((tag) => [halfWordAt(typeAt(tag), EtherType.Vlan, TAG_TYPE_BITS)]));
}

function ipPatterns({ ips, ports }: Conditions, tags: number): Pattern[] {
  if (ips.length + ports.length === 0) return [ANYTHING];
  const at = typeAt(tags) + 2;
  const addresses = (size: number, offsets: number[]): Pattern[] =>
    anyOf(ips, (prefix) =>
      prefix.octets.length === size
        ? offsets.map((offset) => octetsAt(at + offset, prefix.octets, maskOf(prefix)))
        : [],
    );
  const portsAfter = (header: number, elsewhere: Pattern[]): Pattern[] => [
    ...anyOf(ports, (port) => [halfWordAt(at + header, port), halfWordAt(at + header + 2, port)]),
    ...(ports.length > 0 ? elsewhere : []),
  ];
  const hasOptions = not(octetsAt(at, [Ipv4.HeaderSize / 4], [0x0f]));
  const isLaterFragment = not(halfWordAt(at + Field.Ipv4Fragment, 0, 0x1fff));
  const extensions = [IpProtocol.HopByHop, IpProtocol.Routing, IpProtocol.Fragment, IpProtocol.DestinationOptions];
  const hasExtension = extensions.map((header) => octetsAt(at + Field.Ipv6NextHeader, [header]));
  const type = (value: number): Pattern => halfWordAt(typeAt(tags), value);
  const isSnap = octetsAt(typeAt(tags), [0, 0, 0xaa, 0xaa, 3], [0xf8, 0, 0xff, 0xff, 0xff]);
  return [
    ...allOf(
      [type(EtherType.IPv4)],
      addresses(4, [Ipv4.Source, Ipv4.Destination]),
      portsAfter(Ipv4.HeaderSize, [hasOptions, isLaterFragment]),
    ),
    ...allOf(
      [type(EtherType.IPv6)],
      addresses(16, [Ipv6.Source, Ipv6.Destination]),
      portsAfter(Ipv6.HeaderSize, hasExtension),
    ),
    ...IP_WRAPPERS.map(type),
    isSnap,
  ];
}

function patternsOf(conditions: Conditions): Pattern[] {
  const { macs, etherTypes, vlans } = conditions;
  const layouts = upTo(MAX_TAGS + 1).flatMap((tags) =>
    allOf(
      tagged(tags),
      anyOf(vlans, (vlan) => upTo(tags).map((tag) => halfWordAt(typeAt(tag) + 2, vlan, VLAN_BITS))),
      anyOf(etherTypes, (type) =>
        (isVlanTag(type) ? upTo(tags + 1) : [tags]).map((tag) => halfWordAt(typeAt(tag), type)),
      ),
      ipPatterns(conditions, tags),
    ),
  );
  const stations = anyOf(macs, (mac) => [octetsAt(Ethernet.Destination, mac), octetsAt(Ethernet.Source, mac)]);
  return allOf(stations, simplified([...layouts, ...tagged(MAX_TAGS + 1)]));
}

/** Sets of filters for one channel, each smaller and less exact than the one before. The last is a single filter. */
export function* filterPlans(conditions: Conditions): Generator<FilterColumns[]> {
  let rest = conditions;
  let most = MAX_FILTERS;
  for (const dropped of [{}, { ports: [] }, { ips: [] }, { vlans: [] }, { etherTypes: [] }, { macs: [] }]) {
    rest = { ...rest, ...dropped };
    const combinations = Object.values(rest).reduce((product, { length }) => product * Math.max(length, 1), 1);
    if (combinations > MAX_COMBINATIONS) continue;
    const patterns = patternsOf(rest);
    if (patterns.length > most) continue;
    most = patterns.length - 1;
    yield patterns.map(filterColumns);
  }
}
