import { type Timer, toTicks } from "../../clock/clock.ts";
import { objectName } from "../smi/declaration.ts";
import type { Query } from "../tree/query.ts";
import { mapRows, RowMap, type RowSource } from "../tree/row-sources.ts";
import type { SavedRow } from "../tree/saved.ts";
import { columnObject } from "../tree/serve.ts";
import { type Change, Participant, refuseEarliest, type Transaction } from "../tree/transaction.ts";
import { blaming, ErrorStatus, Refusal } from "../wire/error-status.ts";
import { formatOid, type Oid, startsWith } from "../wire/oid.ts";
import type { Activity, Behaviour, ControlContext, ShownRow } from "./behaviour.ts";
import { type ControlTable, isComplete, missingSettings, type RowValues, STATUS } from "./control-table.ts";
import type { Need } from "./memory-budget.ts";
import { initialValues, RowEdit, type Values } from "./row-edit.ts";
import type { RowState } from "./row-lifecycle.ts";
import { fromSavedRow, isVolatile, rowKey, toSavedRow } from "./saved-rows.ts";

/** A row is replaced as a whole at each change. It is active if it has an activity. */
interface ControlRow<A> {
  readonly values: Values;
  readonly activity?: A;
  readonly reclaim?: Timer;
  readonly isPreset?: boolean;
  /** When it last became active, in ticks of the data clock. */
  readonly activatedAt?: number;
}

interface TableChange extends Change {
  readonly edits: Map<string, RowEdit>;
}

/** A Behaviour with the keys and types of its columns forgotten. */
interface ByKey<A> {
  adjust?(
    change: Pick<RowEdit, "index" | "values" | "written" | "stateBefore" | "state">,
    transaction: Transaction,
  ): Values;
  veto?(
    change: Pick<RowEdit, "index" | "values" | "written" | "stateBefore" | "state">,
    transaction: Transaction,
  ): void;
  readonly check?: Readonly<
    Record<string, { call(self: unknown, value: unknown, transaction: Transaction): void } | undefined>
  >;
  readonly read: Readonly<
    Record<string, { call(self: unknown, activity: A | undefined, values: Values, query: Query): unknown } | undefined>
  >;
}

/** Holds and serves the rows of a control table, and runs an activity for each one that is active. */
export class ControlRows<T extends ControlTable, A extends Activity<RowValues<T>>> {
  private readonly rows = new RowMap<ControlRow<A>>();
  private readonly participant = new Participant((transaction) => this.newChange(transaction));
  /** The activities by row index: what data tables hang their rows on. */
  readonly active: RowSource<A> = mapRows(this.rows, (row) => row.activity);

  constructor(
    private readonly declaration: T,
    private readonly context: ControlContext,
    private readonly behaviour: Behaviour<T, A>,
  ) {
    for (const key of Object.keys(declaration.columns)) this.serveColumn(key, behaviour);
    context.controlTables.set(`${declaration.name}Table`, this);
  }

  /** Every row, active or not, for a table that augments this one. */
  readonly all: RowSource<Pick<ControlRow<A>, "values" | "activity" | "activatedAt">> = this.rows;

  activityOf(index: Oid): A | undefined {
    return this.rows.get(index)?.activity;
  }

  activities(): A[] {
    return this.rows.values().flatMap(({ activity }) => activity ?? []);
  }

  /** Whether the row is active once the transaction is through. For use in `activate`. */
  willBeActive(index: Oid, transaction: Transaction): boolean {
    const edit = this.participant.shareOf(transaction)?.edits.get(formatOid(index));
    return (edit?.state ?? this.stateOf(index)) === "active";
  }

  /** How many units of its `memory` a row was granted; 0 unless it is active. */
  granted(index: Oid): number {
    return this.context.memory.grantedTo(rowKey(this.declaration, index));
  }

  /** What a row would take if it were restored. Throws a Refusal. */
  needOf(index: Oid, row: SavedRow): Need | undefined {
    if (!row.active || !this.behaviour.memory) return undefined;
    return this.needWith({ ...initialValues(this.declaration, index), ...fromSavedRow(this.declaration, row) });
  }

  /** When a row last became active, in ticks; 0 if it never did. */
  activatedAt(index: Oid): number {
    return this.rows.get(index)?.activatedAt ?? 0;
  }

  /** A row's settings at present, or once a transaction that has been planned is through. */
  settingsOf(index: Oid, transaction?: Transaction): Values | undefined {
    const edit = transaction && this.participant.shareOf(transaction)?.edits.get(formatOid(index));
    if (!edit) return this.rows.get(index)?.values;
    return edit.state === "absent" ? undefined : edit.values;
  }

  /** Puts an active row in place without starting it: hundreds of transactions would be felt at start-up. */
  preset(index: Oid, values: RowValues<T>, activity: A): void {
    this.rows.set(index, { values, activity, isPreset: true });
  }

  /** Adds a whole row, or its removal, to a transaction at start-up. Throws a Refusal. */
  restore(transaction: Transaction, index: Oid, row: SavedRow | undefined): void {
    if (row && this.rows.get(index)?.isPreset) this.rows.delete(index);
    for (const [key, value] of Object.entries(row ? fromSavedRow(this.declaration, row) : {})) {
      this.assign(transaction, index, key, value, 0);
    }
    this.editOf(transaction, index, 0).moveTo(row ? (row.active ? "active" : "inactive") : "absent");
  }

  /** Like `restore`, for a row that follows from another table's while that one is planned. */
  imply(transaction: Transaction, index: Oid, row: SavedRow | undefined): void {
    this.restore(transaction, index, row);
    this.plan(this.editOf(transaction, index, 0), transaction);
    this.checkLimit([...this.participant.join(transaction).edits.values()]);
  }

  /** Like `settingsOf`, while another table is planned: this one's turn may not have come. */
  plannedSettingsOf(index: Oid, transaction: Transaction): Values | undefined {
    const edit = this.participant.shareOf(transaction)?.edits.get(formatOid(index));
    if (edit) this.plan(edit, transaction);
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

  /** Removes a row on the probe's own account, unless it has been replaced by the time its turn comes. */
  remove(index: Oid, activity: A): Promise<void> {
    return this.removeIf(index, (row) => row.activity === activity);
  }

  private removeIf(index: Oid, isStillMeant: (row: ControlRow<A>) => boolean): Promise<void> {
    return this.context.transactions.run("probe", (transaction) => {
      const row = this.rows.get(index);
      if (row && isStillMeant(row)) this.editOf(transaction, index, 0).moveTo("absent");
    });
  }

  private assign(transaction: Transaction, index: Oid, key: string, value: unknown, position: number): void {
    const { check }: ByKey<A> = this.behaviour;
    if (this.behaviour.needsWholeView) transaction.needWholeView(this.declaration.name);
    const edit = this.editOf(transaction, index, position);
    check?.[key]?.call(check, value, transaction);
    edit.assign(key, value, position);
  }

  private serveColumn(key: string, { read }: ByKey<A>): void {
    const { declaration } = this;
    const { access, syntax } = declaration.columns[key];
    if (access === "not-accessible") return;
    const getter = read[key];
    const rows: RowSource<ShownRow<A>> = this.behaviour.shown?.(this.rows) ?? this.rows;
    const object = columnObject(declaration, key, rows, ({ activity, values }, _, query) => {
      if (key === STATUS)
        return declaration.lifecycle.statusOf(activity !== undefined, isComplete(declaration, values));
      return getter ? getter.call(read, activity, values, query) : values[key];
    });
    if (access === "read-create") {
      object.stage = (transaction, index, given, position) =>
        this.assign(transaction, index, key, syntax.decode(given), position);
    }
    this.context.tree.add(object);
  }

  private stateOf(index: Oid): RowState {
    const row = this.rows.get(index);
    return row ? (row.activity ? "active" : "inactive") : "absent";
  }

  private editOf(transaction: Transaction, index: Oid, position: number): RowEdit {
    const { edits } = this.participant.join(transaction);
    let edit = edits.get(formatOid(index));
    if (!edit) {
      const values = this.rows.get(index)?.values ?? initialValues(this.declaration, index);
      edit = new RowEdit(this.declaration, index, this.stateOf(index), values, position);
      edits.set(formatOid(index), edit);
    }
    return edit;
  }

  private newChange(transaction: Transaction): TableChange {
    const edits = new Map<string, RowEdit>();
    const newActivities = new Map<RowEdit, A>();
    const effects: (() => void | Promise<void>)[] = [];
    return {
      edits,
      plan: () => {
        refuseEarliest(edits.values(), (edit) => this.plan(edit, transaction));
        this.checkLimit([...edits.values()]);
      },
      prepare: () =>
        refuseEarliest(edits.values(), (edit) => {
          const { veto }: ByKey<A> = this.behaviour;
          blaming(edit.position, () => veto?.(edit, transaction));
          if (edit.state !== "active") return;
          blaming(edit.position, () => this.claimMemory(edit, transaction));
          if (edit.stateBefore === "active") return;
          newActivities.set(
            edit,
            blaming(edit.position, () => this.activate(edit, transaction)),
          );
        }),
      record: (changes) => {
        const { declaration } = this;
        for (const { index, values, state, stateBefore } of edits.values()) {
          const isSaved = state !== "absent" && !isVolatile(declaration, values);
          // Removing a row that is not there must not remove a saved one that waits for its source.
          if (state === "absent" && stateBefore === "absent") continue;
          changes.set(
            rowKey(declaration, index),
            isSaved ? toSavedRow(declaration, values, state === "active") : undefined,
          );
        }
      },
      commit: () => {
        for (const edit of edits.values()) effects.push(this.commit(edit, newActivities.get(edit)));
      },
      takeEffect: async () => {
        await Promise.all(effects.map((effect) => effect()));
      },
    };
  }

  private plan(edit: RowEdit, transaction: Transaction): void {
    edit.plan();
    const { adjust }: ByKey<A> = this.behaviour;
    if (adjust) edit.values = { ...edit.values, ...blaming(edit.position, () => adjust(edit, transaction)) };
    if (edit.state !== "active" && this.behaviour.isPermanent?.(edit.index)) {
      throw new Refusal(ErrorStatus.InconsistentValue, "this row is the probe's own, and stays active", edit.position);
    }
    if (edit.state !== "active" && this.behaviour.memory) {
      this.context.memory.release(transaction, rowKey(this.declaration, edit.index));
    }
  }

  private needWith(values: Values): Need | undefined {
    return isComplete(this.declaration, values) ? this.behaviour.memory?.(values) : undefined;
  }

  private claimMemory({ index, values }: RowEdit, transaction: Transaction): void {
    const need = this.needWith(values);
    if (need) this.context.memory.claim(transaction, rowKey(this.declaration, index), need);
  }

  private checkLimit(edits: readonly RowEdit[]): void {
    const added = edits.filter((edit) => edit.stateBefore === "absent" && edit.state !== "absent");
    const removed = edits.filter((edit) => edit.stateBefore !== "absent" && edit.state === "absent");
    const maxControlRows = this.context.maxControlRows + (this.behaviour.extraRows ?? 0);
    const firstTooMany = added.at(maxControlRows - this.rows.size + removed.length);
    if (!firstTooMany) return;
    this.context.statistics.refusedRows++;
    const reason = `${this.declaration.name}Table is at its limit of ${maxControlRows} rows`;
    throw new Refusal(ErrorStatus.ResourceUnavailable, reason, firstTooMany.position);
  }

  private activate({ values, index }: RowEdit, transaction: Transaction): A {
    const { declaration } = this;
    if (!isComplete(declaration, values)) {
      const names = missingSettings(declaration, values).map((key) => objectName(declaration, key));
      throw new Refusal(ErrorStatus.InconsistentValue, `the row cannot be active without ${names.join(" and ")}`);
    }
    try {
      return this.behaviour.activate(values, transaction, index);
    } catch (error) {
      // What an allocation throws when the machine has no memory to give.
      if (error instanceof RangeError) throw new Refusal(ErrorStatus.ResourceUnavailable, error.message);
      throw error;
    }
  }

  /** Puts the row in place, and returns what is left to do once all rows of the transaction are. */
  private commit(edit: RowEdit, newActivity: A | undefined): () => void | Promise<void> {
    const { index, values, state } = edit;
    const before = this.rows.get(index);
    before?.reclaim?.cancel();
    const activatedAt = newActivity ? toTicks(this.context.dataClock.now()) : before?.activatedAt;
    if (state === "absent" && before) this.behaviour.onRemoved?.(index);
    if (state === "absent") this.rows.delete(index);
    else if (state === "inactive") this.rows.set(index, { values, activatedAt, reclaim: this.reclaimLater(index) });
    else this.rows.set(index, { values, activatedAt, activity: newActivity ?? before?.activity });

    return () => {
      if (newActivity) return newActivity.start();
      if (state !== "active") return before?.activity?.stop();
      return isComplete(this.declaration, values) ? before?.activity?.update?.(values, edit.written) : undefined;
    };
  }

  private reclaimLater(index: Oid): Timer {
    const { protocolClock, reclaimAfterMs } = this.context;
    const timer: Timer = protocolClock.at(protocolClock.now() + reclaimAfterMs, () =>
      this.removeIf(index, (row) => row.reclaim === timer),
    );
    return timer;
  }
}
