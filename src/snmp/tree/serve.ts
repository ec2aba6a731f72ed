// Binds declared objects to their values and puts them in the tree.
import { isDeepStrictEqual } from "node:util";
import {
  type Columns,
  type KeysWith,
  type ObjectGroup,
  objectName,
  objectOid,
  type Table,
  type ValueOf,
} from "../smi/declaration.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import type { Value } from "../wire/value.ts";
import { noteEpochOfRow } from "./epochs.ts";
import type { ManagedObject, ObjectTree } from "./object-tree.ts";
import type { Query } from "./query.ts";
import { RowMap, type RowSource } from "./row-sources.ts";
import { type SettingChanges, settingKey, toPlain } from "./saved.ts";
import { type Change, Participant } from "./transaction.ts";

/** Gives a row's value in one column, or undefined to leave a hole. `index` is the row's whole index. */
export type Getter<Row, T> = (row: Row, index: Oid, query: Query) => T | undefined;

export interface Writable<Row, T> {
  /** It is not saved. */
  readonly isVolatile?: boolean;
  get: Getter<Row, T>;
  /** Throws a Refusal if the value does not fit at present. */
  check?(row: Row, value: T): void;
  /** A SET is answered once the promise has settled. */
  set(row: Row, value: T): void | Promise<void>;
}

/** A getter for every read-only object of a declaration, and a Writable for every read-write one. */
export type Bindings<C extends Columns, Row> = {
  readonly [K in KeysWith<C, "read-only">]: Getter<Row, ValueOf<C[K]>>;
} & { readonly [K in KeysWith<C, "read-write">]: Writable<Row, ValueOf<C[K]>> };

export interface Stored<Row, T> extends Writable<Row, T> {
  get(row: Row): T;
}

/** A setting that is kept in a variable of its own for each row. */
export function stored<Row extends object | null, T>(
  initial: T,
  onChange?: () => void | Promise<void>,
): Stored<Row, T> {
  // Weak, so that a row which has gone takes its value with it. A scalar's row is null.
  const values = new WeakMap<object, T>();
  return {
    get: (row) => values.get(row ?? values) ?? initial,
    set(row, value) {
      values.set(row ?? values, value);
      return onChange?.();
    },
  };
}

/** The reading half of a column. */
export function columnObject<Row>(
  group: ObjectGroup,
  key: string,
  rows: RowSource<Row>,
  get: Getter<Row, unknown>,
): ManagedObject {
  const { syntax, secret, relays } = group.columns[key];
  return {
    name: objectName(group, key),
    oid: objectOid(group, key),
    tag: syntax.tag,
    secret,
    relays,
    wraps: syntax.smi === "ZeroBasedCounter32",
    get(index, query) {
      const row = rows.get(index, query);
      noteEpochOfRow(query, row);
      const value = row === undefined ? undefined : get(row, index, query);
      return value === undefined ? undefined : syntax.encode(value);
    },
    next(index, query) {
      for (let found = rows.next(index, query); found; found = rows.next(found.index, query)) {
        const value = get(found.row, found.index, query);
        if (value !== undefined) return { index: found.index, value: syntax.encode(value) };
      }
      return undefined;
    },
    walk(after, query, visit) {
      rows.walk?.(after, [], query, (row, index) => {
        const value = get(row, index, query);
        return value !== undefined && visit(index, syntax.encode(value));
      });
    },
  };
}

/** Two values for one variable would make the outcome depend on the order of the varbinds. */
export function refuseSecondValue(earlier: unknown, value: unknown): void {
  if (earlier !== undefined && !isDeepStrictEqual(earlier, value)) {
    throw new Refusal(ErrorStatus.InconsistentValue, "the request gives this object two different values");
  }
}

class Assignments<Row> implements Change {
  readonly byKey = new Map<string, { row: Row; value: unknown; given: Value }>();
  private effects: unknown[] = [];

  constructor(private readonly binding: Writable<Row, unknown>) {}

  record(changes: SettingChanges): void {
    if (this.binding.isVolatile) return;
    for (const [key, { given }] of this.byKey) changes.set(key, { value: toPlain(given) });
  }

  commit(): void {
    this.effects = [...this.byKey.values()].map(({ row, value }) => this.binding.set(row, value));
  }

  async takeEffect(): Promise<void> {
    await Promise.all(this.effects);
  }
}

function writableObject<Row>(
  group: ObjectGroup,
  key: string,
  rows: RowSource<Row>,
  binding: Writable<Row, unknown>,
): ManagedObject {
  const participant = new Participant(() => new Assignments(binding));
  return {
    ...columnObject(group, key, rows, binding.get),
    stage(transaction, index, given) {
      const value = group.columns[key].syntax.decode(given);
      const row = rows.get(index, transaction.query);
      if (row === undefined) throw new Refusal(ErrorStatus.NoCreation, "there is no such instance");
      binding.check?.(row, value);
      const { byKey } = participant.join(transaction);
      const instance = settingKey(objectName(group, key), index);
      refuseSecondValue(byKey.get(instance)?.value, value);
      byKey.set(instance, { row, value, given });
    },
  };
}

function serveGroup<Row>(
  tree: ObjectTree,
  group: ObjectGroup,
  rows: RowSource<Row>,
  bindings: Readonly<Record<string, Getter<Row, unknown> | Writable<Row, unknown>>>,
): void {
  for (const [key, binding] of Object.entries(bindings)) {
    tree.add(
      typeof binding === "function"
        ? columnObject(group, key, rows, binding)
        : writableObject(group, key, rows, binding),
    );
  }
}

export function serveTable<C extends Columns, Row>(
  tree: ObjectTree,
  table: Table<C>,
  rows: RowSource<Row>,
  bindings: NoInfer<Bindings<C, Row>>,
): void {
  serveGroup(tree, table, rows, bindings);
}

/** Scalars are served as a table with one row, whose index is 0. */
export function serveScalars<C extends Columns>(
  tree: ObjectTree,
  group: ObjectGroup<C>,
  bindings: NoInfer<Bindings<C, null>>,
): void {
  const rows = new RowMap<null>();
  rows.set([0], null);
  serveGroup(tree, group, rows, bindings);
}
