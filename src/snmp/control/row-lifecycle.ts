import type { Syntax } from "../smi/syntax.ts";

export type RowState = "absent" | "inactive" | "active";

/** The rules of a status column. `Status` is the type of its values. */
export interface RowLifecycle<Status = unknown> {
  readonly syntax: Syntax<Status>;
  /** What the column reads. A complete row has a value in every column. */
  statusOf(isActive: boolean, isComplete: boolean): Status;
  /** The row's state after one request has set the status column to these values. May throw a Refusal. */
  stateAfter(state: RowState, requested: ReadonlySet<Status>, isComplete: boolean): RowState;
  /** For a status with a default: the state of a row whose request sets only other columns. */
  stateWithoutStatus?(state: RowState, isComplete: boolean): RowState;
}
