import type { Timer } from "../../clock/clock.ts";
import { noteEpoch } from "../tree/epochs.ts";
import type { Query } from "../tree/query.ts";
import { type Indexed, mapRows, RowMap, type RowSource } from "../tree/row-sources.ts";
import type { SavedRow } from "../tree/saved.ts";
import { columnObject } from "../tree/serve.ts";
import { Participant, type Transaction } from "../tree/transaction.ts";
import { type Oid, startsWith } from "../wire/oid.ts";
import type { Activity, Behaviour, ControlContext, ShownRow } from "./behaviour.ts";
import { type ControlTable, isComplete, type RowValues, STATUS } from "./control-table.ts";
import type { Need } from "./memory-budget.ts";
import { initialValues, type Removal, type Values } from "./row-edit.ts";
import { fromSavedRow, isStorageType, rowKey } from "./saved-rows.ts";
import { type ControlRow, stateOf, TableChange } from "./table-change.ts";

/** A Behaviour's `read`, with the keys and types of its columns forgotten. */
type Getters<A> = Readonly<
  Record<string, { call(self: unknown, activity: A | undefined, values: Values, query: Query): unknown } | undefined>
>;

/** The active rows of a control table, for those who only read them. */
export interface ActiveRows<A> {
  activities(): A[];
  indexedActivities(): Indexed<A>[];
}

/** Holds and serves the rows of a control table, and runs an activity for each one that is active. */
export class ControlRows<T extends ControlTable, A extends Activity<RowValues<T>>> {
  private readonly rows = new RowMap<ControlRow<A>>();
  private readonly suspended = new Set<string>();
  private readonly participant = new Participant(
    (transaction): TableChange<T, A> =>
      new TableChange(this.declaration, this.context, this.behaviour, this.rows, this.suspended, transaction, (index) =>
        this.reclaimLater(index),
      ),
  );
  /** Every row, active or not, for a table that augments this one. Its counters start with its activity. */
  readonly all: RowSource<Pick<ControlRow<A>, "values" | "activity" | "activatedAt">> = mapRows(
    this.rows,
    (row, query) => {
      noteEpoch(query, row.activity);
      return row;
    },
  );
  /** The activities by row index: the rows of data tables belong to these. */
  readonly active: RowSource<A> = mapRows(this.all, (row) => row.activity);

  constructor(
    private readonly declaration: T,
    private readonly context: ControlContext,
    private readonly behaviour: Behaviour<T, A>,
  ) {
    for (const key of Object.keys(declaration.columns)) this.serveColumn(key, behaviour.read);
    context.controlTables.set(`${declaration.name}Table`, this);
  }

  activityOf(index: Oid): A | undefined {
    return this.rows.get(index)?.activity;
  }

  activities(): A[] {
    return this.rows.values().flatMap(({ activity }) => activity ?? []);
  }

  indexedActivities(): Indexed<A>[] {
    const all: Indexed<A>[] = [];
    for (let found = this.rows.next([]); found; found = this.rows.next(found.index)) {
      if (found.row.activity) all.push({ index: found.index, row: found.row.activity });
    }
    return all;
  }

  /** Whether the row is active once the transaction is through. For use in `activate`. */
  willBeActive(index: Oid, transaction: Transaction): boolean {
    const edit = this.participant.shareOf(transaction)?.find(index);
    return (edit?.state ?? stateOf(this.rows.get(index))) === "active";
  }

  isPermanent(index: Oid): boolean {
    return this.behaviour.isPermanent?.(index) ?? false;
  }

  /** How many units of its `memory` a row was granted; 0 unless it is active. */
  granted(index: Oid): number {
    return this.context.memory.grantedTo(rowKey(this.declaration, index));
  }

  /** What a row would take if it were restored. Throws a Refusal. */
  needOf(index: Oid, row: SavedRow): Need | undefined {
    if (!row.active || !this.behaviour.memory) return undefined;
    const values = { ...initialValues(this.declaration, index), ...fromSavedRow(this.declaration, row) };
    return isComplete(this.declaration, values) ? this.behaviour.memory(values, index) : undefined;
  }

  /** When a row last became active, in ticks; 0 if it never did. */
  activatedAt(index: Oid): number {
    return this.rows.get(index)?.activatedAt ?? 0;
  }

  /** A row's settings at present, or once a transaction that has been planned is through. */
  settingsOf(index: Oid, transaction?: Transaction): Values | undefined {
    const edit = transaction && this.participant.shareOf(transaction)?.find(index);
    if (!edit) return this.rows.get(index)?.values;
    return edit.state === "absent" ? undefined : edit.values;
  }

  /** Adds an active row without starting it, since hundreds of transactions would slow the start-up. */
  preset(index: Oid, values: RowValues<T>, activity: A): void {
    this.rows.set(index, { values, activity, isPreset: true });
  }

  /** Adds a whole row, or its removal, to a transaction at start-up. Throws a Refusal. */
  restore(transaction: Transaction, index: Oid, row: SavedRow | undefined): void {
    if (row && this.rows.get(index)?.isPreset) this.rows.delete(index);
    const change = this.participant.join(transaction);
    for (const [key, value] of Object.entries(row ? fromSavedRow(this.declaration, row) : {})) {
      change.assign(index, key, value, 0);
    }
    change.editOf(index).moveTo(row ? (row.active ? "active" : "inactive") : "absent");
  }

  /** Like `restore`, for a row that a change to another table implies. Call it while that change is planned. */
  imply(transaction: Transaction, index: Oid, row: SavedRow): void {
    this.restore(transaction, index, row);
    const change = this.participant.join(transaction);
    change.planRow(change.editOf(index));
    change.checkLimit();
  }

  /**
   * Removes a row along with a change to another table, while that one is planned. A configured row is back at the
   * next start, unless the change is a manager's and `isLasting`: it is saved, and rules the row out.
   */
  implyRemoval(transaction: Transaction, index: Oid, reason: string, isLasting: boolean): void {
    const change = this.participant.join(transaction);
    const edit = change.editOf(index);
    edit.remove({ reason, saved: isLasting && transaction.origin === "manager" ? "removed" : "reverted" });
    change.planRow(edit);
  }

  /** Like `settingsOf`, while another table is planned: this one's turn may not have come. */
  plannedSettingsOf(index: Oid, transaction: Transaction): Values | undefined {
    const change = this.participant.shareOf(transaction);
    const edit = change?.find(index);
    if (edit) change?.planRow(edit);
    return this.settingsOf(index, transaction);
  }

  /** The indexes of the rows that start with `prefix`, once a transaction that has been planned is through. */
  indexesUnder(prefix: Oid, transaction?: Transaction): Oid[] {
    const edits = (transaction && this.participant.shareOf(transaction)?.edits.values()) ?? [];
    const indexes = [...edits].filter((edit) => edit.stateBefore === "absent").map((edit) => edit.index);
    for (
      let found = this.rows.next(prefix);
      found && startsWith(found.index, prefix);
      found = this.rows.next(found.index)
    ) {
      indexes.push(found.index);
    }
    return indexes.filter((index) => startsWith(index, prefix) && this.settingsOf(index, transaction));
  }

  /** Removes a row until the next start, unless it has been replaced by the time its turn comes. */
  remove(index: Oid, activity: A, reason: string): Promise<void> {
    return this.removeIf(index, { reason, saved: "suspended" }, (row) => row.activity === activity);
  }

  private removeIf(index: Oid, removal: Removal, isStillMeant: (row: ControlRow<A>) => boolean): Promise<void> {
    return this.context.transactions.run("probe", (transaction) => {
      const row = this.rows.get(index);
      if (row && isStillMeant(row)) this.participant.join(transaction).editOf(index).remove(removal);
    });
  }

  private reclaimLater(index: Oid): Timer {
    const { protocolClock, reclaimAfterMs } = this.context;
    const reason =
      `it was left inactive for ${reclaimAfterMs / 1000} s (see --reclaim-after); ` +
      "a default or configured row is back at the next start";
    // What is saved is the inactive row, which would only be reclaimed again after each start.
    const removal: Removal = { reason, saved: "reverted" };
    const timer: Timer = protocolClock.at(protocolClock.now() + reclaimAfterMs, () =>
      this.removeIf(index, removal, (row) => row.reclaim === timer),
    );
    return timer;
  }

  private serveColumn(key: string, read: Getters<A>): void {
    const { declaration } = this;
    const { access, syntax } = declaration.columns[key];
    if (access === "not-accessible") return;
    const getter = read[key];
    const isStorage = isStorageType(declaration, key);
    const rows: RowSource<ShownRow<A>> = this.behaviour.shown?.(this.all) ?? this.all;
    const object = columnObject(declaration, key, rows, ({ activity, values }, index, query) => {
      if (isStorage && this.isPermanent(index)) return "permanent";
      if (key === STATUS)
        return declaration.lifecycle.statusOf(activity !== undefined, isComplete(declaration, values));
      return getter ? getter.call(read, activity, values, query) : values[key];
    });
    if (access === "read-create") {
      object.stage = (transaction, index, given, position) =>
        this.participant.join(transaction).assign(index, key, syntax.decode(given), position);
    }
    this.context.tree.add(object);
  }
}
