import { isDeepStrictEqual } from "node:util";
import { objectName } from "../smi/declaration.ts";
import { decodeIndex } from "../smi/index-coding.ts";
import type { Unsaved } from "../tree/saved.ts";
import { refuseSecondValue } from "../tree/serve.ts";
import { blaming, ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { type ControlTable, isComplete, STATUS } from "./control-table.ts";
import type { RowState } from "./row-lifecycle.ts";

export type Values = Readonly<Record<string, unknown>>;

/** The values of a new row: its index columns, and the defaults. */
export function initialValues(declaration: ControlTable, index: Oid): Values {
  return { ...declaration.defaults, ...decodeIndex(declaration, index) };
}

/** A removal that no manager has asked for. */
export interface Removal {
  /** For the log. */
  readonly reason: string;
  readonly saved: Exclude<Unsaved, "volatile">;
}

/** What one request asks of one row. It collects the varbinds first, so that their order cannot matter. */
export class RowEdit {
  /** The outcome, once `plan` has run. */
  state: RowState;
  values: Values;
  /** The position of the varbind that an error about the whole row names: the status, if the request sets it. */
  position: number;
  removal: Removal | undefined;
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

  /** If the request gives the row a status too, the removal counts as the manager's. */
  remove(removal: Removal): void {
    this.moveTo("absent");
    if (this.statuses.size === 0) this.removal ??= removal;
  }

  plan(): void {
    const assigned = [...this.assignments].map(([key, { value }]) => [key, value]);
    this.values = { ...this.valuesBefore, ...Object.fromEntries(assigned) };
    this.state = this.forcedState ?? blaming(this.position, () => this.requestedState());
    if (this.stateBefore !== "active" || this.state !== "active") return;
    for (const [key, { value, position }] of this.assignments) {
      if (this.declaration.own[key].isFixedWhileActive && !isDeepStrictEqual(this.valuesBefore[key], value)) {
        const reason = `${objectName(this.declaration, key)} cannot be changed while its row is active`;
        throw new Refusal(ErrorStatus.InconsistentValue, reason, position);
      }
    }
  }

  private requestedState(): RowState {
    const { declaration, stateBefore, statuses, values } = this;
    if (statuses.size > 0)
      return declaration.lifecycle.stateAfter(stateBefore, statuses, isComplete(declaration, values));
    const implied = declaration.lifecycle.stateWithoutStatus?.(stateBefore, isComplete(declaration, values));
    if (implied) return implied;
    if (this.stateBefore !== "absent") return this.stateBefore;
    throw new Refusal(ErrorStatus.InconsistentName, "the row does not exist; create it by setting its status");
  }
}
