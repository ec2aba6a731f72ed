// Hashes and compares the keys of flows. Both directions of a flow have the same hash.

import type { RowKeys } from "../../../memory/row-keys.ts";
import { unpredictableWords } from "../../../unpredictable.ts";
import { PREFIX_WORDS, Side, State, Word } from "./flow-layout.ts";
import type { Packet } from "./packet.ts";

export interface FlowKeys extends Pick<RowKeys, "hashOfRow" | "holds"> {
  /** `words` holds the prefixes of both IPv6 addresses. `ports` has the source port in its high half. */
  hashOf(kind: number, words: Int32Array, source: number, destination: number, ports: number): number;
  /** Gives a row the packet's key, but for its State. `packet.side` says which end the sender is. */
  write(row: number): void;
}

/** `holds` compares a row with the packet, and sets `packet.side` if it is that packet's flow. */
export function flowKeys(rows: Int32Array, prefixes: Int32Array, packet: Packet): FlowKeys {
  // Secret, so that a sender cannot pick keys that collide.
  const [seed, addressFactor, portFactor] = unpredictableWords(3).map((word) => word | 1);
  const own = packet.prefixes;

  const mix = (hash: number, factor: number): number => {
    const product = Math.imul(hash ^ (hash >>> 16), factor);
    return product ^ (product >>> 15);
  };

  const hashPrefix = (words: Int32Array, at: number): number =>
    mix(mix(mix(seed ^ words[at], addressFactor) ^ words[at + 1], addressFactor) ^ words[at + 2], addressFactor);

  const hashEnd = (prefix: number, address: number, port: number): number =>
    mix(mix(prefix ^ address, addressFactor) ^ port, portFactor);

  const hasPrefix = (at: number, from: number): boolean =>
    prefixes[at] === own[from] && prefixes[at + 1] === own[from + 1] && prefixes[at + 2] === own[from + 2];

  const hasPrefixes = (row: number, side: Side): boolean =>
    hasPrefix(row * PREFIX_WORDS + 3 * side, 0) && hasPrefix(row * PREFIX_WORDS + 3 * (side ^ 1), 3);

  return {
    hashOf(kind, words, source, destination, ports) {
      const isV6 = (kind & State.Ipv6) !== 0;
      const from = hashEnd(isV6 ? hashPrefix(words, 0) : seed, source, ports >>> 16);
      const to = hashEnd(isV6 ? hashPrefix(words, 3) : seed, destination, ports & 0xffff);
      return mix((from + to + kind) | 0, portFactor);
    },
    hashOfRow(row) {
      const base = row * Word.Count;
      const kind = rows[base + Word.State] & State.Key;
      const ports = rows[base + Word.Ports];
      const prefix = (side: Side): number =>
        kind & State.Ipv6 ? hashPrefix(prefixes, row * PREFIX_WORDS + 3 * side) : seed;
      const client = hashEnd(prefix(Side.Client), rows[base + Word.Address], ports >>> 16);
      const server = hashEnd(prefix(Side.Server), rows[base + Word.Address + 1], ports & 0xffff);
      return mix((client + server + kind) | 0, portFactor);
    },
    holds(row) {
      const base = Math.imul(row, Word.Count);
      const { kind, source, destination, sourcePort, destinationPort } = packet;
      if ((rows[base + Word.State] & State.Key) !== kind) return false;
      const ports = rows[base + Word.Ports];
      const client = rows[base + Word.Address];
      const server = rows[base + Word.Address + 1];
      const isV4 = (kind & State.Ipv6) === 0;
      const forward = (ports ^ ((sourcePort << 16) | destinationPort)) | (client ^ source) | (server ^ destination);
      if (forward === 0 && (isV4 || hasPrefixes(row, Side.Client))) {
        packet.side = Side.Client;
        return true;
      }
      const backward = (ports ^ ((destinationPort << 16) | sourcePort)) | (server ^ source) | (client ^ destination);
      packet.side = Side.Server;
      return backward === 0 && (isV4 || hasPrefixes(row, Side.Server));
    },
    write(row) {
      const base = Math.imul(row, Word.Count);
      const { side, sourcePort, destinationPort } = packet;
      rows[base + Word.Ports] =
        side === Side.Client ? (sourcePort << 16) | destinationPort : (destinationPort << 16) | sourcePort;
      rows[base + Word.Address + side] = packet.source;
      rows[base + Word.Address + (side ^ 1)] = packet.destination;
      if ((packet.kind & State.Ipv6) === 0) return;
      for (let i = 0; i < 3; i++) {
        prefixes[row * PREFIX_WORDS + 3 * side + i] = own[i];
        prefixes[row * PREFIX_WORDS + 3 * (side ^ 1) + i] = own[3 + i];
      }
    },
  };
}
