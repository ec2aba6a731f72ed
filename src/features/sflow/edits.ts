// SETs on sFlow's tables. They have no status column, but a row's columns must be judged together.
import type { Column, Table } from "../../snmp/smi/declaration.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import type { RowSource } from "../../snmp/tree/row-sources.ts";
import { columnObject, refuseSecondValue } from "../../snmp/tree/serve.ts";
import { type Change, Participant, refuseEarliest, type Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { formatOid, type Oid } from "../../snmp/wire/oid.ts";

export type TableOf<Values> = Omit<Table, "columns"> & {
  readonly columns: { readonly [Key in keyof Values]: Column<Values[Key]> };
};

/** What one request says about one row. */
export class Edit<Values> {
  readonly given: Partial<Values> = {};
  /** The row as the request would leave it, once that is planned. */
  after: Values;
  private readonly positions = new Map<keyof Values, number>();

  constructor(
    readonly index: Oid,
    readonly before: Values,
  ) {
    this.after = before;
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

interface EditRules<Values> {
  readonly rows: RowSource<Values>;
  /** The row's values after an edit. This and `check` may throw a Refusal. */
  outcome(edit: Edit<Values>): Values;
  /** Runs when every table's outcomes are known. */
  check?(edits: readonly Edit<Values>[], transaction: Transaction): void;
  commit(edit: Edit<Values>): void;
  takeEffect(): Promise<void>;
}

/** One table's share of a transaction. */
export class Edits<Values> implements Change {
  readonly byRow = new Map<string, Edit<Values>>();

  constructor(
    private readonly rules: EditRules<Values>,
    private readonly transaction: Transaction,
  ) {}

  of(index: Oid): Edit<Values> {
    const before = this.rules.rows.get(index, this.transaction.query);
    if (before === undefined) throw new Refusal(ErrorStatus.NoCreation, "there is no such instance");
    const edit = this.byRow.get(formatOid(index)) ?? new Edit(index, before);
    this.byRow.set(formatOid(index), edit);
    return edit;
  }

  plan(): void {
    refuseEarliest(this.byRow.values(), (edit) => {
      edit.after = this.rules.outcome(edit);
    });
  }

  prepare(): void {
    this.rules.check?.([...this.byRow.values()], this.transaction);
  }

  /** A claim is a lease, and ends with the process. */
  record(): void {}

  commit(): void {
    for (const edit of this.byRow.values()) this.rules.commit(edit);
  }

  takeEffect(): Promise<void> {
    return this.rules.takeEffect();
  }
}

/** Serves the columns that `defaults` has. */
export function serveEditable<Values extends object>(
  tree: ObjectTree,
  table: Table & TableOf<NoInfer<Values>>,
  defaults: Values,
  rules: EditRules<Values>,
): Participant<Edits<Values>> {
  const participant = new Participant((transaction) => new Edits(rules, transaction));
  const { columns }: TableOf<Values> = table;
  for (const key in defaults) {
    tree.add({
      ...columnObject(table, key, rules.rows, (values) => values[key]),
      stage(transaction, index, given, position) {
        transaction.needWholeView(table.name);
        const value = columns[key].syntax.decode(given);
        participant.join(transaction).of(index).assign(key, value, position);
      },
    });
  }
  return participant;
}
