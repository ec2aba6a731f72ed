import type { Rows } from "../../engine/dataset/dataset.ts";
import { type FlowLabels, FlowRecord } from "./flow-record.ts";
import { RecordWord } from "./worker/flow-layout.ts";

export const RECENT_FLOWS = 10_000;

/** The last records of the flows that have ended most recently, in a ring. */
export class RecentFlows {
  private readonly words = new Int32Array(RECENT_FLOWS * RecordWord.Count);
  private readonly labels: FlowLabels[] = [];
  private added = 0;

  add({ words, at, labels }: FlowRecord): void {
    this.labels[this.added % RECENT_FLOWS] = labels;
    const to = (this.added++ % RECENT_FLOWS) * RecordWord.Count;
    for (let i = 0; i < RecordWord.Count; i++) this.words[to + i] = words[at + i];
  }

  rows(ifIndex: number): Rows<FlowRecord> {
    const record = new FlowRecord(({ at }) => this.labels[at / RecordWord.Count]);
    return {
      extent: Math.min(this.added, RECENT_FLOWS),
      at: (position) => record.moveTo(this.words, position * RecordWord.Count, ifIndex),
      keep: (item) => item.keep(),
    };
  }
}
