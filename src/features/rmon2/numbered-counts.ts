// Tables whose key is one small number, such as a protocol or a VLAN.
import { RecordFlag, RecordWord } from "../../engine/records.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import type { RowShape, SharedTable } from "../../memory/table-layout.ts";
import { keyField } from "../../memory/table-reader.ts";
import { tableWriter } from "../../memory/table-writer.ts";

export enum NumberedCounter {
  Frames,
  Octets,
  NonUnicastFrames,
  NonUnicastOctets,
  Created,
  Count,
}

export const NUMBERED_SHAPE: RowShape = { keyWords: 1, counters: NumberedCounter.Count };
export const NUMBER = keyField(0, 4, "number");

export interface NumberedCounts {
  /** Counts the record at `at` for a number that is not negative. */
  count(number: number, at: number): void;
  forget(number: number): void;
}

const CACHE_SLOTS = 1 << 12;

export function numberedCounts(table: SharedTable, records: Int32Array): NumberedCounts {
  const key = new Int32Array(1);
  const state = { at: 0 };
  const rows = tableWriter(table, key, {
    added: (row) => rows.set(row, NumberedCounter.Created, records[state.at + RecordWord.Ticks]),
    removed: () => cache.fill(-1),
  });
  /** A direct-mapped cache: pairs of a recently seen number and its row. */
  const cache = new Int32Array(2 * CACHE_SLOTS).fill(-1);
  const learn = (number: number, at: number, slot: number): void => {
    key[0] = number;
    state.at = at;
    cache[slot + 1] = rows.findOrAdd(0, NO_ROW);
    cache[slot] = number;
  };
  return {
    count(number, at) {
      const slot = 2 * (number & (CACHE_SLOTS - 1));
      if (cache[slot] !== number) learn(number, at, slot);
      const row = cache[slot + 1];
      const length = records[at + RecordWord.Length];
      rows.add(row, NumberedCounter.Frames, 1);
      rows.add(row, NumberedCounter.Octets, length);
      if (!(records[at + RecordWord.Flags] & (RecordFlag.Broadcast | RecordFlag.Multicast))) return;
      rows.add(row, NumberedCounter.NonUnicastFrames, 1);
      rows.add(row, NumberedCounter.NonUnicastOctets, length);
    },
    forget: (number) => rows.removeWhere(0, (word) => word === number),
  };
}
