// Counts good frames by the DSCP of their outermost IP header. Groups are summed by the reader, so no profile is needed here.

import { ABSENT } from "../../codec/layers.ts";
import type { AnalyserKind } from "../../engine/analyser.ts";
import { RecordFlag } from "../../engine/records.ts";
import { COUNTER_WORDS, Counters } from "../../memory/counters.ts";

export const DSCPS = 64;

/** For each DSCP in turn: | frames | octets | */
const DSCP_WORDS = 2 * COUNTER_WORDS;
export const SHARD_OCTETS = DSCPS * DSCP_WORDS * Int32Array.BYTES_PER_ELEMENT;

export const framesAt = (dscp: number): number => dscp * DSCP_WORDS;
export const octetsAt = (dscp: number): number => dscp * DSCP_WORDS + COUNTER_WORDS;

export interface DscpConfig {
  /** One for each capture worker, since a counter has one writer. */
  readonly shards: readonly SharedArrayBuffer[];
}

/** From the first 16 bits of an IP header: the DS field is IPv4's second octet, and follows IPv6's version (RFC 2474). */
function dscpOf(start: number): number {
  return (start >> (start >> 12 === 4 ? 2 : 6)) & (DSCPS - 1);
}

export const dscpAnalyser: AnalyserKind<DscpConfig> = {
  name: "dscp",
  input: "frames",
  cost: 5,
  decodes: () => true,
  create({ shards }, { shard, classifier: { layers } }) {
    const counters = new Counters(shards[shard]);
    return {
      selector: "all",
      onFrame(frame, length, _status, flags) {
        // Only a valid IP header gives `packetEnd`, even if the capture ends before its addresses.
        if (layers.packetEnd === ABSENT || !(flags & RecordFlag.Good)) return;
        const dscp = dscpOf(frame.bytes.getUint16(layers.network));
        counters.add(framesAt(dscp), 1);
        counters.add(octetsAt(dscp), length);
      },
    };
  },
};
