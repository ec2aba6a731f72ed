import { NO_ROW } from "../../src/memory/hash-index.ts";
import { createTable } from "../../src/memory/table-layout.ts";
import { keyField, TableReader } from "../../src/memory/table-reader.ts";
import { tableWriter } from "../../src/memory/table-writer.ts";

/** A table with two counters whose key is one number, in the last word of `keyWords`. */
export function numberTable(limit, { keyWords = 1, shared = createTable({ keyWords, counters: 2 }, limit) } = {}) {
  const keys = new Int32Array(keyWords);
  const writer = tableWriter(shared, keys);
  const reader = new TableReader(shared);
  const field = keyField(4 * (keyWords - 1), 4);
  const keyOf = (row) => Buffer.from(row.octets(field)).readUInt32BE();
  const hints = new Int32Array(1);
  return {
    shared,
    writer,
    reader,
    field,
    keyOf,
    has(key) {
      keys[keyWords - 1] = key;
      return writer.find(0, NO_ROW) !== NO_ROW;
    },
    /** Adds to counter 0, and returns the row. */
    count(key, amount = 1, hint = undefined) {
      keys[keyWords - 1] = key;
      writer.prefetch(0, 1, 1, hints);
      const row = writer.findOrAdd(0, hint ?? hints[0]);
      writer.add(row, 0, amount);
      return row;
    },
    contents() {
      const row = reader.newRow();
      const entries = Array.from(
        { length: reader.size },
        (_, i) => reader.read(i, row) && [keyOf(row), row.counter(0)],
      );
      return new Map(entries);
    },
  };
}
