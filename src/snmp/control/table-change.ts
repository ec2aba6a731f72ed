import { type Timer, toTicks } from "../../clock/clock.ts";
import { objectName } from "../smi/declaration.ts";
import type { RowMap } from "../tree/row-sources.ts";
import type { SavedRow, SettingChanges, Unsaved } from "../tree/saved.ts";
import { type Change, refuseEarliest, type Transaction } from "../tree/transaction.ts";
import { blaming, ErrorStatus, Refusal } from "../wire/error-status.ts";
import { formatOid, type Oid } from "../wire/oid.ts";
import type { Activity, Behaviour, ControlContext, RowChange } from "./behaviour.ts";
import { type ControlTable, isComplete, missingSettings, type RowValues } from "./control-table.ts";
import { initialValues, RowEdit, type Values } from "./row-edit.ts";
import type { RowState } from "./row-lifecycle.ts";
import { isStorageType, isVolatile, rowKey, toSavedRow } from "./saved-rows.ts";

/** A row is replaced as a whole at each change. It is active if it has an activity. */
export interface ControlRow<A> {
  readonly values: Values;
  readonly activity?: A;
  readonly reclaim?: Timer;
  readonly isPreset?: boolean;
  /** When it last became active, in ticks of the data clock. */
  readonly activatedAt?: number;
}

export function stateOf(row: ControlRow<unknown> | undefined): RowState {
  return row ? (row.activity ? "active" : "inactive") : "absent";
}

/** The hooks of a Behaviour that see a change, with the keys and types of its columns forgotten. */
interface ByKey {
  adjust?(change: Pick<RowEdit, keyof RowChange<ControlTable>>, transaction: Transaction): Values;
  veto?(change: Pick<RowEdit, keyof RowChange<ControlTable>>, transaction: Transaction): void;
  readonly check?: Readonly<
    Record<string, { call(self: unknown, value: unknown, transaction: Transaction): void } | undefined>
  >;
}

type Effect = () => void | Promise<void>;

/** One control table's share of a transaction: it takes the edited rows through the hooks of the table's Behaviour. */
export class TableChange<T extends ControlTable, A extends Activity<RowValues<T>>> implements Change {
  readonly edits = new Map<string, RowEdit>();
  private readonly newActivities = new Map<RowEdit, A>();
  private effects: Effect[] = [];
  /** The suspended rows that the table would have no room for at the next start. */
  private displaced: string[] = [];

  constructor(
    private readonly declaration: T,
    private readonly context: ControlContext,
    private readonly behaviour: Behaviour<T, A>,
    private readonly rows: RowMap<ControlRow<A>>,
    /** The keys of the rows that the probe has removed until the next start, oldest first. A new row may be using one. */
    private readonly suspended: Set<string>,
    private readonly transaction: Transaction,
    private readonly reclaimLater: (index: Oid) => Timer,
  ) {}

  find(index: Oid): RowEdit | undefined {
    return this.edits.get(formatOid(index));
  }

  /** Begins the row's edit if it has none. The probe's own changes have no varbind, and so no `position`. */
  editOf(index: Oid, position = 0): RowEdit {
    let edit = this.find(index);
    if (!edit) {
      const row = this.rows.get(index);
      const values = row?.values ?? initialValues(this.declaration, index);
      edit = new RowEdit(this.declaration, index, stateOf(row), values, position);
      this.edits.set(formatOid(index), edit);
    }
    return edit;
  }

  assign(index: Oid, key: string, value: unknown, position: number): void {
    const { check }: ByKey = this.behaviour;
    if (this.behaviour.needsWholeView) this.transaction.needWholeView(this.declaration.name);
    const isFixed = isStorageType(this.declaration, key) && this.behaviour.isPermanent?.(index);
    if (isFixed && this.transaction.origin === "manager") {
      throw new Refusal(ErrorStatus.WrongValue, "the StorageType of a permanent row cannot be set (RFC 2579)");
    }
    const edit = this.editOf(index, position);
    check?.[key]?.call(check, value, this.transaction);
    edit.assign(key, value, position);
  }

  plan(): void {
    refuseEarliest(this.edits.values(), (edit) => this.planRow(edit));
    this.checkLimit();
  }

  prepare(): void {
    refuseEarliest(this.edits.values(), (edit) => blaming(edit.position, () => this.prepareRow(edit)));
  }

  record(changes: SettingChanges): void {
    const inUse = new Set(this.suspended.size > 0 ? this.keysInUse() : []);
    const waiting = new Set([...this.suspended].filter((key) => !inUse.has(key)));
    let size = this.rows.size;
    for (const edit of this.edits.values()) {
      const key = rowKey(this.declaration, edit.index);
      const isSuspended = waiting.delete(key);
      size += Number(edit.state !== "absent") - Number(edit.stateBefore !== "absent");
      // Removing a row that is not there must not remove a saved one that waits for its source.
      if (edit.state === "absent" && edit.stateBefore === "absent" && !isSuspended) continue;
      changes.set(key, this.savedFormOf(edit));
    }
    this.displaced = [...waiting].slice(0, Math.max(size + waiting.size - this.limit, 0));
    for (const key of this.displaced) changes.set(key, "reverted");
  }

  commit(): void {
    for (const key of this.displaced) {
      this.suspended.delete(key);
      this.context.warn(`what was saved of the removed ${key} is dropped: its table is full (see --max-control-rows)`);
    }
    this.effects = [...this.edits.values()].map((edit) => this.commitRow(edit));
  }

  async takeEffect(): Promise<void> {
    await Promise.all(this.effects.map((effect) => effect()));
  }

  planRow(edit: RowEdit): void {
    const { transaction } = this;
    edit.plan();
    const { adjust }: ByKey = this.behaviour;
    if (adjust) edit.values = { ...edit.values, ...blaming(edit.position, () => adjust(edit, transaction)) };
    if (edit.state !== "active" && this.behaviour.isPermanent?.(edit.index)) {
      throw new Refusal(ErrorStatus.InconsistentValue, "this row is the probe's own, and stays active", edit.position);
    }
    if (edit.state !== "active" && this.behaviour.memory) {
      this.context.memory.release(transaction, rowKey(this.declaration, edit.index));
    }
  }

  checkLimit(): void {
    const edits = [...this.edits.values()];
    const added = edits.filter((edit) => edit.stateBefore === "absent" && edit.state !== "absent");
    const removed = edits.filter((edit) => edit.stateBefore !== "absent" && edit.state === "absent");
    const firstTooMany = added.at(this.limit - this.rows.size + removed.length);
    if (!firstTooMany) return;
    this.context.statistics.refusedRows++;
    const reason = `${this.declaration.name}Table is at its limit of ${this.limit} rows`;
    throw new Refusal(ErrorStatus.ResourceUnavailable, reason, firstTooMany.position);
  }

  private get limit(): number {
    return this.context.maxControlRows + (this.behaviour.extraRows ?? 0);
  }

  private savedFormOf({ index, values, state, removal }: RowEdit): SavedRow | Unsaved {
    const { declaration } = this;
    if (state === "absent") return removal?.saved ?? "removed";
    if (isVolatile(declaration, values) && !this.behaviour.isPermanent?.(index)) return "volatile";
    return toSavedRow(declaration, values, state === "active");
  }

  private *keysInUse(): Iterable<string> {
    for (let found = this.rows.next([]); found; found = this.rows.next(found.index)) {
      yield rowKey(this.declaration, found.index);
    }
  }

  private noteRemoval({ index, removal, state, stateBefore }: RowEdit): void {
    const key = rowKey(this.declaration, index);
    if (removal?.saved === "suspended") this.suspended.add(key);
    else if (state === "absent" && stateBefore === "absent") this.suspended.delete(key);
    if (removal && stateBefore !== "absent") this.context.warn(`removed ${key}: ${removal.reason}`);
  }

  private prepareRow(edit: RowEdit): void {
    const { declaration, behaviour, transaction } = this;
    const { veto }: ByKey = behaviour;
    veto?.(edit, transaction);
    const { index, values, state, stateBefore } = edit;
    if (state !== "active") return;
    const need = isComplete(declaration, values) && behaviour.memory?.(values, index);
    if (need) this.context.memory.claim(transaction, rowKey(declaration, index), need);
    if (stateBefore !== "active") this.newActivities.set(edit, this.activate(edit));
  }

  private activate({ values, index }: RowEdit): A {
    const { declaration } = this;
    if (!isComplete(declaration, values)) {
      const names = missingSettings(declaration, values).map((key) => objectName(declaration, key));
      throw new Refusal(ErrorStatus.InconsistentValue, `the row cannot be active without ${names.join(" and ")}`);
    }
    try {
      return this.behaviour.activate(values, this.transaction, index);
    } catch (error) {
      // What an allocation throws when the machine has no memory to give.
      if (error instanceof RangeError) throw new Refusal(ErrorStatus.ResourceUnavailable, error.message);
      throw error;
    }
  }

  /** Stores the row, and returns what is left to do once all rows of the transaction are stored. */
  private commitRow(edit: RowEdit): Effect {
    const newActivity = this.newActivities.get(edit);
    const { index, values, state } = edit;
    const before = this.rows.get(index);
    before?.reclaim?.cancel();
    this.noteRemoval(edit);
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
}
