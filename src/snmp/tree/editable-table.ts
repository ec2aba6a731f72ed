// Stages the SETs on a table that has no status column, but whose rows must be checked as a whole. A table with a status
// column is a ControlRows, and a column that stands alone is a Writable (serve.ts).
import { type Column, objectName, type Table } from "../smi/declaration.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { formatOid, type Oid } from "../wire/oid.ts";
import type { ObjectTree } from "./object-tree.ts";
import type { RowSource } from "./row-sources.ts";
import { type SettingChanges, settingKey, toPlain } from "./saved.ts";
import { columnObject, refuseSecondValue } from "./serve.ts";
import { type Change, Participant, refuseEarliest, type Transaction } from "./transaction.ts";

export type TableOf<Values> = Omit<Table, "columns"> & {
  readonly columns: { readonly [Key in keyof Values]: Column<Values[Key]> };
};

/** What one request says about one row. */
export class Edit<Values> {
  readonly given: Partial<Values> = {};
  /** The row as the request would leave it, once that is planned. */
  after: Values;
  isRemoval = false;
  private readonly positions = new Map<keyof Values, number>();

  constructor(
    readonly index: Oid,
    readonly before: Values,
  ) {
    this.after = before;
  }

  get hasVarbinds(): boolean {
    return this.positions.size > 0;
  }

  assign<Key extends keyof Values>(key: Key, value: Values[Key], position: number): void {
    refuseSecondValue(this.given[key], value);
    this.given[key] = value;
    if (!this.positions.has(key)) this.positions.set(key, position);
  }

  /** Blames the varbind of `key`, or else the row's first. */
  refusal(reason: string, key?: keyof Values, status: ErrorStatus = ErrorStatus.InconsistentValue): Refusal {
    const [first] = this.positions.values();
    return new Refusal(status, reason, (key && this.positions.get(key)) ?? first);
  }
}

/** The steps are in the order in which they run. Those before `commit` may throw a Refusal. */
interface EditRules<Values> {
  readonly rows: RowSource<Values>;
  /** Each column that a request sets is saved under a key of its own. */
  readonly isSaved?: boolean;
  /** For a table whose rows send data out of the probe. */
  readonly needsWholeView?: boolean;
  /** Checks one varbind alone. */
  readonly checkValue?: { readonly [Key in keyof Values]?: (value: Values[Key], transaction: Transaction) => void };
  /** The values that an edit starts from, if a request can also set rows that `rows` does not have yet. */
  before?(index: Oid): Values | undefined;
  /** The row's values after an edit, if they are not simply those given. */
  outcome?(edit: Edit<Values>): Values;
  /** Runs when every table's outcomes are known, on the edits that have varbinds. */
  check?(edits: readonly Edit<Values>[], transaction: Transaction): void;
  commit(edit: Edit<Values>): void;
  takeEffect?(): Promise<void>;
}

interface TableChange<Values> extends Change {
  /** By row index. */
  readonly edits: Map<string, Edit<Values>>;
}

/** Serves the columns that `defaults` has. */
export class EditableTable<Values extends object> {
  private readonly participant = new Participant((transaction) => this.newChange(transaction));

  constructor(
    tree: ObjectTree,
    private readonly table: Table & TableOf<NoInfer<Values>>,
    private readonly defaults: Values,
    private readonly rules: EditRules<Values>,
  ) {
    const { columns }: TableOf<Values> = table;
    for (const key in defaults) {
      tree.add({
        ...columnObject(table, key, rules.rows, (values) => values[key]),
        stage: (transaction, index, given, position) => {
          if (rules.needsWholeView) transaction.needWholeView(table.name);
          const value = columns[key].syntax.decode(given);
          rules.checkValue?.[key]?.(value, transaction);
          this.edit(index, transaction).assign(key, value, position);
        },
      });
    }
  }

  /** Undefined if the transaction leaves the row alone. */
  editOf(index: Oid, transaction: Transaction): Edit<Values> | undefined {
    return this.participant.shareOf(transaction)?.edits.get(formatOid(index));
  }

  /** Has the transaction drop the row's saved columns, and pass `commit` an edit that is a removal. */
  remove(index: Oid, transaction: Transaction): void {
    this.edit(index, transaction).isRemoval = true;
  }

  private edit(index: Oid, transaction: Transaction): Edit<Values> {
    const { rules } = this;
    const before = rules.before ? rules.before(index) : rules.rows.get(index, transaction.query);
    if (before === undefined) throw new Refusal(ErrorStatus.NoCreation, "there is no such instance");
    const edit = this.editOf(index, transaction) ?? new Edit(index, before);
    this.participant.join(transaction).edits.set(formatOid(index), edit);
    return edit;
  }

  private newChange(transaction: Transaction): TableChange<Values> {
    const { rules } = this;
    const edits = new Map<string, Edit<Values>>();
    const requested = (): Edit<Values>[] => [...edits.values()].filter((edit) => edit.hasVarbinds);
    return {
      edits,
      plan: () =>
        refuseEarliest(requested(), (edit) => {
          edit.after = rules.outcome?.(edit) ?? { ...edit.before, ...edit.given };
        }),
      prepare: () => rules.check?.(requested(), transaction),
      record: (changes) => {
        if (rules.isSaved) for (const edit of edits.values()) this.record(edit, changes, transaction);
      },
      commit: () => {
        for (const edit of edits.values()) rules.commit(edit);
      },
      takeEffect: rules.takeEffect,
    };
  }

  private record(edit: Edit<Values>, changes: SettingChanges, { origin }: Transaction): void {
    const { columns }: TableOf<Values> = this.table;
    for (const key in this.defaults) {
      const instance = settingKey(objectName(this.table, key), edit.index);
      if (edit.isRemoval) changes.set(instance, origin === "manager" ? "removed" : "reverted");
      else if (key in edit.given)
        changes.set(instance, { value: toPlain(columns[key].syntax.encode(edit.after[key])) });
    }
  }
}
