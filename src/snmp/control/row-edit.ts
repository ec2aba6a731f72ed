import { isDeepStrictEqual } from "node:util";
import { objectName } from "../smi/declaration.ts";
import { refuseSecondValue } from "../tree/serve.ts";
import { blaming, ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { type ControlTable, STATUS } from "./control-table.ts";
import type { RowState } from "./row-lifecycle.ts";

export type Values = Readonly<Record<string, unknown>>;

/** The values of a new row: its index columns, and the defaults. */
export function initialValues(declaration: ControlTable, index: Oid): Values {
  const values = Object.fromEntries(Object.entries(declaration.own).map(([key, column]) => [key, column.default]));
  const rest = [...index];
  const noCreation = new Refusal(ErrorStatus.NoCreation, `${declaration.name}Table cannot have a row with this index`);
  try {
    for (const key of declaration.index) values[key] = declaration.own[key].syntax.takeFromIndex?.(rest);
  } catch (error) {
    throw error instanceof Refusal ? noCreation : error;
  }
  if (rest.length > 0) throw noCreation;
  return values;
}

/** What one request asks of one row. It collects the varbinds first, so that their order cannot matter. */
export class RowEdit {
  /** The outcome, once `plan` has run. */
  state: RowState;
  values: Values;
  /** The position of the varbind that answers for the row as a whole: its status if it has one. */
  position: number;
  private readonly assignments = new Map<string, { value: unknown; position: number }>();
  private readonly statuses = new Set<unknown>();
  private forcedState: RowState | undefined;

  constructor(
    private readonly declaration: ControlTable,
    readonly index: Oid,
    readonly stateBefore: RowState,
    private readonly valuesBefore: Values,
    firstPosition: number,
  ) {
    this.state = stateBefore;
    this.values = valuesBefore;
    this.position = firstPosition;
  }

  get written(): ReadonlySet<string> {
    return new Set(this.assignments.keys());
  }

  assign(key: string, value: unknown, position: number): void {
    if (key === STATUS) {
      if (this.statuses.size === 0) this.position = position;
      this.statuses.add(value);
      return;
    }
    refuseSecondValue(this.assignments.get(key)?.value, value);
    this.assignments.set(key, { value, position });
  }

  /** For the probe's own changes, which need no status value. */
  moveTo(state: RowState): void {
    this.forcedState = state;
  }

  plan(): void {
    this.state = this.forcedState ?? blaming(this.position, () => this.requestedState());
    const values = { ...this.valuesBefore };
    const staysActive = this.stateBefore === "active" && this.state === "active";
    for (const [key, { value, position }] of this.assignments) {
      if (staysActive && this.declaration.own[key].isFixedWhileActive && !isDeepStrictEqual(values[key], value)) {
        const reason = `${objectName(this.declaration, key)} cannot be changed while its row is active`;
        throw new Refusal(ErrorStatus.InconsistentValue, reason, position);
      }
      values[key] = value;
    }
    this.values = values;
  }

  private requestedState(): RowState {
    if (this.statuses.size > 0) return this.declaration.lifecycle.stateAfter(this.stateBefore, this.statuses);
    if (this.stateBefore !== "absent") return this.stateBefore;
    throw new Refusal(ErrorStatus.InconsistentName, "the row does not exist; create it by setting its status");
  }
}
