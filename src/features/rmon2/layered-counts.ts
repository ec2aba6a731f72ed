// Counts into a network-layer table, and into the application-layer table whose rows belong to its rows.
import { Layer } from "../../engine/classifier.ts";
import { DecodedWord, RecordWord } from "../../engine/records.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import type { SharedTable } from "../../memory/table-layout.ts";
import { type TableWriter, tableWriter } from "../../memory/table-writer.ts";
import type { TableConfig } from "../rmon/collection.ts";
import { AddressCounter, networkOf } from "./address-keys.ts";
import type { DirectoryFlag, ForgetProtocol } from "./protocol-directory.ts";

/** A table whose rows each belong to a row of another. */
export interface OwnedRows {
  readonly table: SharedTable;
  /** The analyser's linked lists of each parent's rows: two words for each row of either table, and two more. */
  readonly links: SharedArrayBuffer;
}

export interface LayeredTables extends TableConfig {
  /** The application-layer rows that belong to the rows of `table`. */
  readonly applications: OwnedRows;
}

export interface LayeredCounts {
  readonly network: TableWriter;
  /** Counts the record at `at` under its key at `key`, in the counters from `frames`. Returns the network-layer row. */
  count(at: number, key: number, hint: number, frames: AddressCounter): number;
  onCommand(command: ForgetProtocol): void;
}

interface ApplicationRows {
  count(at: number, key: number, parent: number, frames: AddressCounter): void;
  removeChildren(parent: number): void;
  forget(protocol: number): void;
}

function addFrame(rows: TableWriter, row: number, frames: AddressCounter, length: number, ticks: number): void {
  rows.set(row, AddressCounter.Changed, ticks);
  rows.add(row, frames, 1);
  rows.add(row, frames + 1, length);
}

export function ownedRows(table: SharedTable, parents: number): OwnedRows {
  return { table, links: new SharedArrayBuffer(2 * (1 + parents + table.limit) * Int32Array.BYTES_PER_ELEMENT) };
}

function applicationRows(
  { table, links }: OwnedRows,
  parents: number,
  records: Int32Array,
  wanted: DirectoryFlag,
): ApplicationRows {
  const last = table.shape.keyWords - 1;
  const key = new Int32Array(last + 1);
  const state = { parent: 0, ticks: 0 };
  // Each parent heads a doubly linked list of its rows. A parent is node 1 + its number, the rows follow, and 0 ends a list.
  const firstRowNode = 1 + parents;
  const next = new Int32Array(links, 0, firstRowNode + table.limit);
  const previous = new Int32Array(links, next.byteLength, next.length);
  const rows = tableWriter(table, key, {
    added(row) {
      const node = firstRowNode + row;
      const head = 1 + state.parent;
      rows.set(row, AddressCounter.Created, state.ticks);
      next[node] = next[head];
      previous[node] = head;
      previous[next[head]] = node;
      next[head] = node;
    },
    removed(row) {
      const node = firstRowNode + row;
      next[previous[node]] = next[node];
      previous[next[node]] = previous[node];
    },
  });
  return {
    count(at, from, parent, frames) {
      for (let i = 0; i < last; i++) key[i] = records[from + i];
      state.parent = parent;
      state.ticks = records[at + RecordWord.Ticks];
      rows.setTime(state.ticks);
      for (let layer = Layer.Network; layer < Layer.Count; layer++) {
        if (!(records[at + RecordWord.Flags] & (wanted << layer))) continue;
        key[last] = records[at + DecodedWord.Protocols + layer];
        addFrame(rows, rows.findOrAdd(0, NO_ROW), frames, records[at + RecordWord.Length], state.ticks);
      }
    },
    removeChildren(parent) {
      while (next[1 + parent] !== 0) rows.remove(next[1 + parent] - firstRowNode);
    },
    forget: (protocol) => rows.removeWhere(last, (word) => word === protocol),
  };
}

/** `wanted` is the flag, before its shift by the layer, of the protocols that count here. */
export function layeredCounts(
  { table, applications }: LayeredTables,
  records: Int32Array,
  wanted: DirectoryFlag,
): LayeredCounts {
  const state = { ticks: 0 };
  const children =
    applications.table.limit > 0 ? applicationRows(applications, table.limit, records, wanted) : undefined;
  const network = tableWriter(table, records, {
    added: (row) => network.set(row, AddressCounter.Created, state.ticks),
    removed: children?.removeChildren,
  });
  return {
    network,
    count(at, key, hint, frames) {
      const ticks = records[at + RecordWord.Ticks];
      state.ticks = ticks;
      network.setTime(ticks);
      const row = network.findOrAdd(key, hint);
      addFrame(network, row, frames, records[at + RecordWord.Length], ticks);
      if (children !== undefined) children.count(at, key, row, frames);
      return row;
    },
    onCommand({ localIndex }) {
      network.removeWhere(0, (word) => networkOf(word) === localIndex);
      children?.forget(localIndex);
    },
  };
}
