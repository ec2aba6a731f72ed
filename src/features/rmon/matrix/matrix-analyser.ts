import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { BATCH_RECORDS, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import type { RowShape } from "../../../memory/table-layout.ts";
import { keyField } from "../../../memory/table-reader.ts";
import { tableWriter } from "../../../memory/table-writer.ts";
import type { TableConfig } from "../collection.ts";

export enum MatrixCounter {
  Frames,
  Octets,
  Errors,
  Count,
}

/** The key is the record's source and destination, which stand side by side. */
export const MATRIX_SHAPE: RowShape = { keyWords: 4, counters: MatrixCounter.Count, paddedWord: 1 };
export const MATRIX_SOURCE = keyField(0, 6);
export const MATRIX_DESTINATION = keyField(8, 6);

/** Counts each frame for its conversation (RFC 2819, matrix group). A bad frame starts none. */
function matrixCounts({ table }: TableConfig, records: Int32Array): RecordAnalyser<TableConfig> {
  const conversations = tableWriter(table, records);
  const hints = new Int32Array(BATCH_RECORDS);

  const onRecords: RecordAnalyser<TableConfig>["onRecords"] = (start, end, step) => {
    conversations.prefetch(start + RecordWord.Source, end, step, hints);
    for (let at = start, i = 0; at < end; at += step, i++) {
      const flags = records[at + RecordWord.Flags];
      if (!(flags & RecordFlag.Addressed)) continue;
      conversations.setTime(records[at + RecordWord.Ticks]);
      const key = at + RecordWord.Source;
      const isGood = (flags & RecordFlag.Good) !== 0;
      const row = isGood ? conversations.findOrAdd(key, hints[i]) : conversations.find(key, hints[i]);
      if (row === NO_ROW) continue;
      conversations.add(row, MatrixCounter.Frames, 1);
      conversations.add(row, MatrixCounter.Octets, records[at + RecordWord.Length]);
      if (!isGood) conversations.add(row, MatrixCounter.Errors, 1);
    }
  };
  return { onRecords };
}

export const matrixAnalyser: AnalyserKind<TableConfig> = {
  name: "matrix",
  input: "records",
  cost: 35,
  create: matrixCounts,
};
