// usrHistoryObjectTable. Its rows have no status: they come and go with their control row's count of objects.

import type { Activity } from "../../../snmp/control/behaviour.ts";
import type { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { type Edit, EditableTable } from "../../../snmp/tree/editable-table.ts";
import type { ObjectTree } from "../../../snmp/tree/object-tree.ts";
import { numberedRows, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { refuseEarliest, type Transaction } from "../../../snmp/tree/transaction.ts";
import { ErrorStatus } from "../../../snmp/wire/error-status.ts";
import { compareOids, formatOid, type Oid } from "../../../snmp/wire/oid.ts";
import { Variable } from "../../rmon/alarm/variable.ts";
import { type userHistoryControl, userHistoryObject } from "./user-history-mib.ts";

type Controls = Pick<
  ControlRows<typeof userHistoryControl, Activity<RowValues<typeof userHistoryControl>>>,
  "all" | "activityOf" | "settingsOf" | "willBeActive"
>;

export interface SampledObject {
  readonly variable: Variable | undefined;
  readonly isDelta: boolean;
}

interface Values {
  readonly variable: Oid;
  readonly sampleType: "absoluteValue" | "deltaValue";
}

export const MAX_OBJECTS = 256;

const NO_VARIABLE = [0, 0];
const DEFAULTS: Values = { variable: NO_VARIABLE, sampleType: "absoluteValue" };

export class SampledObjects {
  /** The rows that have been set, by index. */
  private readonly values = new Map<string, Values>();
  private readonly table: EditableTable<Values>;

  constructor(
    private readonly tree: ObjectTree,
    private readonly controls: Controls,
  ) {
    this.table = new EditableTable(tree, userHistoryObject, DEFAULTS, {
      rows: rowsUnder(controls.all, ({ values }) =>
        numberedRows(
          () => Number(values.objects ?? 0),
          (object) => this.valuesAt([Number(values.index), object]),
        ),
      ),
      isSaved: true,
      checkValue: { variable: (oid, transaction) => this.variableOf(oid)?.checkExists(transaction) },
      // The same request may create the control row.
      before: (index) => (index.length === 2 && !index.includes(0) ? this.valuesAt(index) : undefined),
      check: (edits, transaction) => refuseEarliest(edits, (edit) => this.check(edit, transaction)),
      commit: ({ index, after, isRemoval }) => {
        if (isRemoval) this.values.delete(formatOid(index));
        else this.values.set(formatOid(index), after);
      },
    });
  }

  /** As it is at present, or once the transaction is through. */
  at(index: Oid, transaction?: Transaction): SampledObject {
    const edit = transaction && this.table.editOf(index, transaction);
    const { variable, sampleType } = edit?.after ?? this.valuesAt(index);
    return { variable: this.variableOf(variable), isDelta: sampleType === "deltaValue" };
  }

  /** Has the transaction remove the rows that a control row no longer has. */
  keepOnly(control: number, count: number, transaction: Transaction): void {
    // A reclaimed row comes back as it is configured, which may be with more objects than it has now.
    const last = transaction.origin === "probe" ? MAX_OBJECTS : this.countOf(control);
    for (let object = count + 1; object <= last; object++) this.table.remove([control, object], transaction);
  }

  private countOf(control: number, transaction?: Transaction): number {
    return Number(this.controls.settingsOf([control], transaction)?.objects ?? 0);
  }

  private valuesAt(index: Oid): Values {
    return this.values.get(formatOid(index)) ?? DEFAULTS;
  }

  private variableOf(oid: Oid): Variable | undefined {
    return compareOids(oid, NO_VARIABLE) === 0 ? undefined : new Variable(this.tree, oid);
  }

  /** At start-up, values come in any order with their control rows. */
  private check(edit: Edit<Values>, transaction: Transaction): void {
    if (transaction.origin === "startUp") return;
    const [control, object] = edit.index;
    if (object > this.countOf(control, transaction)) {
      throw edit.refusal("usrHistoryControlObjects does not reach so far", undefined, ErrorStatus.InconsistentName);
    }
    if (this.controls.activityOf([control]) && this.controls.willBeActive([control], transaction)) {
      throw edit.refusal("an object cannot be changed while its control row is active");
    }
  }
}
