// Loads the index slots and the rows of a run's frames into the cache. One lookup at a time would wait for each miss.
import { type FrameRun, RUN_FRAMES } from "../../../capture/frame-run.ts";
import { Ethernet, EtherType } from "../../../codec/ethernet.ts";
import { Ipv4, Ipv6 } from "../../../codec/layers.ts";
import { type HashIndex, NO_ROW } from "../../../memory/hash-index.ts";
import { LINE_WORDS } from "../../../memory/table-layout.ts";
import type { FlowKeys } from "./flow-keys.ts";
import { PREFIX_WORDS, State, Word } from "./flow-layout.ts";

/** Up to the ports of IPv6 behind a VLAN tag. */
const LONGEST_HEADERS = 62;
const IPV4_PROTOCOL = 9;
const IPV6_NEXT_HEADER = 6;

/** It knows only the usual headers. For any other frame it loads a row that is not needed, or none. */
export function flowPrefetcher(
  keys: FlowKeys,
  index: HashIndex,
  rows: Int32Array,
  prefixes: Int32Array,
): (run: FrameRun) => void {
  const hashes = new Int32Array(RUN_FRAMES);
  const likelyRows = new Int32Array(RUN_FRAMES);
  const own = new Int32Array(PREFIX_WORDS);
  /** Receives what is loaded, so that the compiler keeps the loads. */
  const loaded = new Int32Array(1);

  const hashOfFrame = (bytes: DataView, start: number): number => {
    const isTagged = bytes.getUint16(start + Ethernet.Type) === EtherType.Vlan;
    const network = start + Ethernet.HeaderSize + (isTagged ? Ethernet.TagSize : 0);
    if (bytes.getUint16(network - 2) !== EtherType.IPv6) {
      const kind = bytes.getUint8(network + IPV4_PROTOCOL) | State.InUse;
      const source = bytes.getInt32(network + Ipv4.Source);
      const destination = bytes.getInt32(network + Ipv4.Destination);
      return keys.hashOf(kind, own, source, destination, bytes.getInt32(network + Ipv4.HeaderSize));
    }
    for (let i = 0; i < 3; i++) {
      own[i] = bytes.getInt32(network + Ipv6.Source + 4 * i);
      own[3 + i] = bytes.getInt32(network + Ipv6.Destination + 4 * i);
    }
    const kind = bytes.getUint8(network + IPV6_NEXT_HEADER) | State.InUse | State.Ipv6;
    const source = bytes.getInt32(network + Ipv6.Source + 12);
    const destination = bytes.getInt32(network + Ipv6.Destination + 12);
    return keys.hashOf(kind, own, source, destination, bytes.getInt32(network + Ipv6.HeaderSize));
  };

  const loadRows = (found: Int32Array, count: number): void => {
    let bits = 0;
    for (let i = 0; i < count; i++) {
      const base = Math.imul(found[i], Word.Count);
      bits |= rows[base] | rows[base + LINE_WORDS] | rows[base + 2 * LINE_WORDS] | rows[base + Word.Count - 1];
    }
    for (let i = 0; i < count; i++) {
      if (rows[Math.imul(found[i], Word.Count) + Word.State] & State.Ipv6) bits |= prefixes[found[i] * PREFIX_WORDS];
    }
    loaded[0] = bits;
  };

  return ({ bytes, starts, count }) => {
    const lastStart = bytes.byteLength - LONGEST_HEADERS;
    for (let i = 0; i < count; i++) hashes[i] = hashOfFrame(bytes, Math.min(starts[i], lastStart));
    index.prefetch(hashes, count);
    let found = 0;
    for (let i = 0; i < count; i++) {
      likelyRows[found] = index.likelyRow(hashes[i]);
      found += likelyRows[found] === NO_ROW ? 0 : 1;
    }
    loadRows(likelyRows, found);
  };
}
