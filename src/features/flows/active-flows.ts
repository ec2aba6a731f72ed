import type { Rows } from "../../engine/dataset/dataset.ts";
import { loadFirst, loadLast } from "../../memory/ordering.ts";
import { FlowRecord } from "./flow-record.ts";
import type { SourceFlows } from "./source-flows.ts";
import { FlowCopier } from "./worker/flow-copier.ts";
import { EndReason, FlowStatus, KEY_WORDS, RecordWord, Side, State, Word } from "./worker/flow-layout.ts";

/** The flows that are in a source's table, read while the workers go on. The shards' rows take turns. */
export function activeFlows({ shards, source, fill, labeller }: SourceFlows): Rows<FlowRecord> {
  const parts = shards.map((shard) => ({
    rows: new Int32Array(shard.rows),
    doubles: new Float64Array(shard.rows),
    copier: new FlowCopier(shard),
  }));
  const extent = Math.max(...shards.map(({ status }) => new Int32Array(status)[FlowStatus.Extent]));
  const copy = new Int32Array(RecordWord.Count);
  const copiedDoubles = new Float64Array(copy.buffer);
  copy[RecordWord.EndReason] = EndReason.Active;
  const record = new FlowRecord((each) => labeller.labelsOf(each));

  /** If the row was given to another flow, or had a record, while it was copied, one of these words has changed. */
  const isUnchanged = (rows: Int32Array, base: number, recordTick: number): boolean => {
    let difference =
      (loadLast(rows, base + Word.State) ^ copy[RecordWord.Row + Word.State]) & (State.Key | State.Continued);
    for (let i = Word.Ports; i < KEY_WORDS; i++) difference |= rows[base + i] ^ copy[RecordWord.Row + i];
    return difference === 0 && rows[base + Word.RecordTick] === recordTick;
  };

  return {
    extent: extent * parts.length,
    at(position) {
      const { rows, doubles, copier } = parts[position % parts.length];
      const row = Math.floor(position / parts.length);
      const base = row * Word.Count;
      if (loadFirst(rows, base + Word.State) === 0) return undefined;
      const recordTick = loadFirst(rows, base + Word.RecordTick);
      copier.copyFlow(row, copy, 0);
      // The copier moves a double as two words, between which the worker may have counted a frame.
      for (let side: Side = Side.Client; side <= Side.Server; side++) {
        copiedDoubles[((RecordWord.Row + Word.Octets) >> 1) + side] = doubles[((base + Word.Octets) >> 1) + side];
      }
      record.moveTo(copy, 0, source.ifIndex);
      const isWhole = copy[RecordWord.Row + Word.State] !== 0 && record.wholePackets > 0;
      return isWhole && isUnchanged(rows, base, recordTick) ? record : undefined;
    },
    keep: (item) => item.keep(),
    fill,
  };
}
