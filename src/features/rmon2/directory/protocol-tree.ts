// The protocols that can have children, and the identifiers (RFC 2895) and local indexes that follow from them.

import { EtherType, FIRST_ETHER_TYPE, isVlanTag } from "../../../codec/ethernet.ts";
import { IpProtocol } from "../../../codec/layers.ts";
import { BaseLayer } from "../../../engine/classifier.ts";
import type { Oid } from "../../../snmp/wire/oid.ts";

/** A selector for each layer; see DirectoryEntry. */
export type Path = readonly number[];

interface Parent {
  readonly name: string;
  readonly path: Path;
  takes(selector: number): boolean;
}

export const TRANSPORTS = { tcp: IpProtocol.Tcp, udp: IpProtocol.Udp, sctp: IpProtocol.Sctp };
export const NETWORKS = { ip: EtherType.IPv4, ipv6: EtherType.IPv6 };

const upTo =
  (last: number) =>
  (selector: number): boolean =>
    selector <= last;

export function isEtherType(selector: number): boolean {
  return selector >= FIRST_ETHER_TYPE && selector <= 0xffff && !isVlanTag(selector);
}

/**
 * A parent's local index is its position here, from 1. Saved filters refer to those indexes, so the order must not
 * change.
 */
export const PARENTS: readonly Parent[] = [
  { name: "wildcard-ether2", path: [BaseLayer.EtherType], takes: isEtherType },
  { name: "wildcard-llc", path: [BaseLayer.Llc], takes: (sap) => sap <= 0xfe && sap % 2 === 0 },
  ...Object.entries(NETWORKS).map(([name, type]) => ({ name, path: [BaseLayer.EtherType, type], takes: upTo(0xff) })),
  ...Object.entries(NETWORKS).flatMap(([network, type]) =>
    Object.entries(TRANSPORTS).map(([name, protocol]) => ({
      name: `${network}.${name}`,
      path: [BaseLayer.EtherType, type, protocol],
      takes: upTo(0xffff),
    })),
  ),
];

const PARENT_NUMBERS = new Map(PARENTS.map(({ path }, position) => [path.join(), position + 1]));
const WILDCARD = 1 << 24;

export function isParent(path: Path): boolean {
  return PARENT_NUMBERS.has(path.join());
}

/** Whether its frames have IP addresses: it is IPv4, IPv6, or one of their descendants. */
export function isOverIp([base, type]: Path): boolean {
  return base === BaseLayer.EtherType && (type === EtherType.IPv4 || type === EtherType.IPv6);
}

/**
 * A protocol's initial local index, the same on every run: for a child, 100,000 times its parent's plus its selector.
 * Undefined if the probe cannot recognise the protocol.
 */
export function firstLocalIndex(path: Path): number | undefined {
  const own = PARENT_NUMBERS.get(path.join());
  if (own !== undefined) return own;
  const parent = PARENT_NUMBERS.get(path.slice(0, -1).join());
  const selector = path[path.length - 1];
  return parent !== undefined && PARENTS[parent - 1].takes(selector) ? 100_000 * parent + selector : undefined;
}

/** Of the row in protocolDirTable. */
export function indexOfPath(path: Path): Oid {
  const index = [4 * path.length];
  for (let layer = 0; layer < path.length; layer++)
    index.push(layer === 0 ? WILDCARD >> 24 : 0, 0, path[layer] >> 8, path[layer] & 0xff);
  return index.concat(
    path.length,
    path.map(() => 0),
  );
}

/** Empty if the index is not of the form that `indexOfPath` gives. */
export function pathOfIndex(index: Oid): Path {
  const id = Buffer.from(index.slice(1, 1 + index[0]));
  const parameters = index.slice(2 + id.length);
  if (id.length !== 4 * parameters.length || parameters.some((octet) => octet !== 0)) return [];
  return parameters.map((_, layer) => id.readUInt32BE(4 * layer) - (layer === 0 ? WILDCARD : 0));
}
