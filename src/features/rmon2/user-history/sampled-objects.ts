// usrHistoryObjectTable. Its rows have no status: they come and go with their control row's count of objects.

import type { Activity } from "../../../snmp/control/behaviour.ts";
import type { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { objectName } from "../../../snmp/smi/declaration.ts";
import type { ObjectTree } from "../../../snmp/tree/object-tree.ts";
import { numberedRows, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { type SettingChanges, settingKey, toPlain } from "../../../snmp/tree/saved.ts";
import { columnObject, refuseSecondValue } from "../../../snmp/tree/serve.ts";
import { type Change, Participant, refuseEarliest, type Transaction } from "../../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { compareOids, type Oid } from "../../../snmp/wire/oid.ts";
import type { Value } from "../../../snmp/wire/value.ts";
import { Variable } from "../../rmon/alarm/variable.ts";
import { type userHistoryControl, userHistoryObject } from "./user-history-mib.ts";

type Controls = Pick<
  ControlRows<typeof userHistoryControl, Activity<RowValues<typeof userHistoryControl>>>,
  "all" | "activityOf" | "settingsOf" | "willBeActive"
>;
type Key = "variable" | "sampleType";

export interface SampledObject {
  readonly variable: Variable | undefined;
  readonly isDelta: boolean;
}

interface Assignment {
  readonly index: Oid;
  readonly value: Value;
  readonly position: number;
}

interface ObjectChange extends Change {
  /** By the key under which each is saved. Undefined takes a value back. */
  readonly assignments: Map<string, Assignment | undefined>;
}

export const MAX_OBJECTS = 256;

const { columns } = userHistoryObject;
const KEYS = ["variable", "sampleType"] as const;
const NO_VARIABLE = [0, 0];
const DEFAULTS = {
  variable: columns.variable.syntax.encode(NO_VARIABLE),
  sampleType: columns.sampleType.syntax.encode("absoluteValue"),
};

function keyOf(key: Key, index: Oid): string {
  return settingKey(objectName(userHistoryObject, key), index);
}

export class SampledObjects {
  private readonly values = new Map<string, Value>();
  private readonly participant = new Participant((transaction) => this.newChange(transaction));

  constructor(
    private readonly tree: ObjectTree,
    private readonly controls: Controls,
  ) {
    const rows = rowsUnder(controls.all, ({ values }) =>
      numberedRows(
        () => Number(values.objects ?? 0),
        (number) => number,
      ),
    );
    for (const key of KEYS) {
      tree.add({
        ...columnObject(userHistoryObject, key, rows, (_, index) =>
          columns[key].syntax.decode(this.valueOf(key, index)),
        ),
        stage: (transaction, index, value, position) => this.stage(transaction, key, { index, value, position }),
      });
    }
  }

  /** As it is at present, or once the transaction is through. */
  at(index: Oid, transaction?: Transaction): SampledObject {
    return {
      variable: this.variableOf(this.valueOf("variable", index, transaction)),
      isDelta: columns.sampleType.syntax.decode(this.valueOf("sampleType", index, transaction)) === "deltaValue",
    };
  }

  /** Has the transaction remove the rows that a control row no longer has. */
  keepOnly(control: number, count: number, transaction: Transaction): void {
    // A reclaimed row comes back as it is configured, which may be with more objects than it has now.
    const last = transaction.origin === "probe" ? MAX_OBJECTS : this.countOf(control);
    for (let object = count + 1; object <= last; object++) {
      const { assignments } = this.participant.join(transaction);
      for (const key of KEYS.map((each) => keyOf(each, [control, object]))) {
        // A value that the same request gives such a row stays, for `check` to refuse.
        if (!assignments.has(key)) assignments.set(key, undefined);
      }
    }
  }

  private countOf(control: number, transaction?: Transaction): number {
    return Number(this.controls.settingsOf([control], transaction)?.objects ?? 0);
  }

  private valueOf(key: Key, index: Oid, transaction?: Transaction): Value {
    const planned = transaction && this.participant.shareOf(transaction)?.assignments.get(keyOf(key, index));
    return planned?.value ?? this.values.get(keyOf(key, index)) ?? DEFAULTS[key];
  }

  private variableOf(value: Value): Variable | undefined {
    const oid = columns.variable.syntax.decode(value);
    return compareOids(oid, NO_VARIABLE) === 0 ? undefined : new Variable(this.tree, oid);
  }

  private stage(transaction: Transaction, key: Key, assignment: Assignment): void {
    const { index, value } = assignment;
    if (key === "variable") this.variableOf(value)?.checkExists(transaction);
    else columns.sampleType.syntax.decode(value);
    if (index.length !== 2 || index.includes(0)) throw new Refusal(ErrorStatus.NoCreation, "there is no such instance");
    const { assignments } = this.participant.join(transaction);
    refuseSecondValue(assignments.get(keyOf(key, index))?.value, value);
    assignments.set(keyOf(key, index), assignment);
  }

  /** At start-up, values come in any order with their control rows. */
  private check({ index: [control, object], position }: Assignment, transaction: Transaction): void {
    if (transaction.origin === "startUp") return;
    if (object > this.countOf(control, transaction)) {
      throw new Refusal(ErrorStatus.InconsistentName, "usrHistoryControlObjects does not reach so far", position);
    }
    if (this.controls.activityOf([control]) && this.controls.willBeActive([control], transaction)) {
      throw new Refusal(
        ErrorStatus.InconsistentValue,
        "an object cannot be changed while its control row is active",
        position,
      );
    }
  }

  private newChange(transaction: Transaction): ObjectChange {
    const assignments = new Map<string, Assignment | undefined>();
    return {
      assignments,
      prepare: () => refuseEarliest(assignments.values(), (each) => each && this.check(each, transaction)),
      record: (changes: SettingChanges) => {
        const unsaved = transaction.origin === "manager" ? "removed" : "reverted";
        for (const [key, each] of assignments) changes.set(key, each ? { value: toPlain(each.value) } : unsaved);
      },
      commit: () => {
        for (const [key, each] of assignments) {
          if (each) this.values.set(key, each.value);
          else this.values.delete(key);
        }
      },
    };
  }
}
