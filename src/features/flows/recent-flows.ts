import type { Rows } from "../../engine/dataset/dataset.ts";
import { FlowRecord } from "./flow-record.ts";
import { EndReason, RecordWord } from "./worker/flow-layout.ts";

export const RECENT_FLOWS = 10_000;

/** The last records of the flows that have ended most recently, in a ring. */
export class RecentFlows {
  private readonly words = new Int32Array(RECENT_FLOWS * RecordWord.Count);
  private added = 0;

  add({ words, at, endReason }: FlowRecord): void {
    if (endReason === EndReason.Active) return;
    const to = (this.added++ % RECENT_FLOWS) * RecordWord.Count;
    for (let i = 0; i < RecordWord.Count; i++) this.words[to + i] = words[at + i];
  }

  rows(ifIndex: number): Rows<FlowRecord> {
    const record = new FlowRecord();
    return {
      extent: Math.min(this.added, RECENT_FLOWS),
      at: (position) => record.moveTo(this.words, position * RecordWord.Count, ifIndex),
      keep: (item) => item.keep(),
    };
  }
}
