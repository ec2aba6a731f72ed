import { BATCH_RECORDS, RecordFlag, RecordWord } from "../../../capture/records.ts";
import type { RowShape, SharedTable } from "../../../memory/table-layout.ts";
import { keyField } from "../../../memory/table-reader.ts";
import { NO_ROW, type Records, TableWriter } from "../../../memory/table-writer.ts";
import type { Collector } from "../../collector.ts";

export enum MatrixCounter {
  Frames,
  Octets,
  Errors,
  Count,
}

/** The key is the record's source and destination, which stand side by side. */
export const MATRIX_SHAPE: RowShape = { keyWords: 4, counters: MatrixCounter.Count };
export const MATRIX_SOURCE = keyField(0, 6);
export const MATRIX_DESTINATION = keyField(8, 6);

/** Counts each frame for its conversation (RFC 2819, matrix group). A bad frame starts none. */
export class MatrixCollector implements Collector {
  private readonly conversations: TableWriter;
  private readonly hashes = new Int32Array(BATCH_RECORDS);

  constructor(table: SharedTable) {
    this.conversations = new TableWriter(table);
  }

  count(frames: Records): void {
    const { conversations, hashes } = this;
    const { words, end, stride } = frames;
    conversations.prepare(frames, RecordWord.Source, hashes);
    for (let at = frames.start, i = 0; at < end; at += stride, i++) {
      const flags = words[at + RecordWord.Flags];
      if (!(flags & RecordFlag.Addressed)) continue;
      conversations.setTime(words[at + RecordWord.Ticks]);
      const key = at + RecordWord.Source;
      const isGood = (flags & RecordFlag.Good) !== 0;
      const row = isGood ? conversations.findOrAdd(words, key, hashes[i]) : conversations.find(words, key, hashes[i]);
      if (row === NO_ROW) continue;
      conversations.add(row, MatrixCounter.Frames, 1);
      conversations.add(row, MatrixCounter.Octets, words[at + RecordWord.Length]);
      if (!isGood) conversations.add(row, MatrixCounter.Errors, 1);
    }
  }
}
