// The hooks that a feature supplies for a control table.

import type { Clock } from "../../clock/clock.ts";
import type { KeysWith, ValueOf } from "../smi/declaration.ts";
import type { ObjectTree } from "../tree/object-tree.ts";
import type { Query } from "../tree/query.ts";
import type { RowSource } from "../tree/row-sources.ts";
import type { Transaction, Transactions } from "../tree/transaction.ts";
import type { Oid } from "../wire/oid.ts";
import type { ControlTable, RowValues, SettingKey } from "./control-table.ts";
import type { MemoryBudget, Need } from "./memory-budget.ts";
import type { ControlTables } from "./restore.ts";
import type { RowState } from "./row-lifecycle.ts";

/**
 * What a row does while it is active. Its constructor may acquire memory, but must have no effect: the transaction
 * can still fail. A SET is answered once the promises have settled.
 */
export interface Activity<Values> {
  start(): void | Promise<void>;
  /** A request has set the columns in `written`, perhaps to the values they had. */
  update?(values: Values, written: ReadonlySet<string>): void | Promise<void>;
  stop(): void | Promise<void>;
}

/** Gives a column's value, from the activity if the row is active, and from what has been set so far. */
export type ControlGetter<T extends ControlTable, A, V> = (
  activity: A | undefined,
  values: Partial<RowValues<T>>,
  query: Query,
) => V | undefined;

type ReportedKey<T extends ControlTable> = Exclude<KeysWith<T["own"], "read-only">, T["index"][number]>;

export interface RowChange<T extends ControlTable> {
  readonly index: Oid;
  readonly values: Partial<RowValues<T>>;
  readonly written: ReadonlySet<string>;
  readonly stateBefore: RowState;
  readonly state: RowState;
}

/** A row as managers see it. It is active if it has an activity. */
export interface ShownRow<A> {
  readonly values: Readonly<Record<string, unknown>>;
  readonly activity?: A;
}

export interface Behaviour<T extends ControlTable, A> {
  /** Checks of single settings against the probe's present state. Each throws a Refusal. */
  readonly check?: { readonly [K in SettingKey<T>]?: (value: ValueOf<T["own"][K]>, transaction: Transaction) => void };
  /**
   * Its rows send data out of the probe, so only a manager from whom nothing is hidden may change them. A `veto` would
   * come too late: the refusals before it tell which rows exist.
   */
  readonly needsWholeView?: boolean;
  /** For a table that starts with many rows: how many it may hold beyond the limit of all control tables. */
  readonly extraRows?: number;
  /** Called once a row is gone, whether it was active or not. */
  onRemoved?(index: Oid): void;
  /** A row that only the probe makes. Managers can change it, but neither stop nor remove it, nor set its StorageType. */
  isPermanent?(index: Oid): boolean;
  /** Returns the settings that a request implies. It may `imply` rows of other tables. */
  adjust?(change: RowChange<T>, transaction: Transaction): Partial<RowValues<T>>;
  /** For a table that also shows rows which the probe works out. */
  shown?(own: RowSource<ShownRow<A>>): RowSource<ShownRow<A>>;
  /** Sees what a request makes of a row, once all tables have planned. Throws a Refusal to forbid it. */
  veto?(change: RowChange<T>, transaction: Transaction): void;
  /** What the row takes at its largest while it is active, if that is more than a few kilobytes. */
  memory?(values: RowValues<T>, index: Oid): Need;
  /** Called for a row that is to become active. Throws a Refusal if it cannot. */
  activate(values: RowValues<T>, transaction: Transaction, index: Oid): A;
  /** The read-only columns, and any setting that does not simply read back. */
  readonly read: { readonly [K in ReportedKey<T>]: ControlGetter<T, A, ValueOf<T["own"][K]>> } & {
    readonly [K in SettingKey<T>]?: ControlGetter<T, A, ValueOf<T["own"][K]>>;
  };
}

/** What all control tables share. */
export interface ControlContext {
  readonly tree: ObjectTree;
  readonly controlTables: ControlTables;
  readonly transactions: Transactions;
  readonly memory: MemoryBudget;
  readonly protocolClock: Clock;
  readonly dataClock: Clock;
  /** For each table. */
  readonly maxControlRows: number;
  /** An inactive row that nobody has touched for so long is removed. */
  readonly reclaimAfterMs: number;
  readonly statistics: { refusedRows: number };
  warn(message: string): void;
}
