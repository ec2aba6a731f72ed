import { convention, enumeration } from "../smi/syntax.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { RowLifecycle, RowState } from "./row-lifecycle.ts";

const NUMBERS = { valid: 1, createRequest: 2, underCreation: 3, invalid: 4 };
type EntryStatus = keyof typeof NUMBERS;

const STATES: Record<EntryStatus, RowState> = {
  valid: "active",
  createRequest: "inactive",
  underCreation: "inactive",
  invalid: "absent",
};

function inconsistent(reason: string): Refusal {
  return new Refusal(ErrorStatus.InconsistentValue, reason);
}

/**
 * EntryStatus of RFC 2819. Beyond its table of transitions, one request can create a row and make it valid: by
 * `valid` alone, or by `createRequest` and `valid` together. The RFC lets an agent allow that.
 */
export const entryStatus: RowLifecycle<EntryStatus> = {
  syntax: convention(
    "RMON-MIB",
    "EntryStatus",
    enumeration(NUMBERS),
    "The life of a control row. createRequest makes a row, which is underCreation until it is set valid; " +
      "invalid removes it. A request that fills a new row may also set it valid at once.",
  ),

  statusOf: (isActive) => (isActive ? "valid" : "underCreation"),

  stateAfter(state, requested) {
    const creates = requested.has("createRequest");
    if (creates && state !== "absent") throw inconsistent("the row exists already");
    const [wanted = "createRequest", ...others] = [...requested].filter((status) => status !== "createRequest");
    if (others.length > 0) throw inconsistent("the request gives the row two different statuses");
    if (wanted === "underCreation" && state === "absent" && !creates) throw inconsistent("the row does not exist");
    return STATES[wanted];
  },
};
