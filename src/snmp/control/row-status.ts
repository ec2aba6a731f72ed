import { convention, enumeration, restricted } from "../smi/syntax.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { RowLifecycle, RowState } from "./row-lifecycle.ts";

const NUMBERS = { active: 1, notInService: 2, notReady: 3, createAndGo: 4, createAndWait: 5, destroy: 6 };
type RowStatus = keyof typeof NUMBERS;

const STATES: Record<RowStatus, RowState> = {
  active: "active",
  notInService: "inactive",
  notReady: "inactive",
  createAndGo: "active",
  createAndWait: "inactive",
  destroy: "absent",
};

function complaint(state: RowState, [wanted, ...others]: RowStatus[], isComplete: boolean): string | undefined {
  if (others.length > 0) return "the request gives the row two different statuses";
  if (wanted === "destroy") return undefined;
  if (wanted.startsWith("create")) return state === "absent" ? undefined : "the row exists already";
  if (state === "absent") return "the row does not exist";
  return wanted === "notInService" && !isComplete ? "the row still lacks a value" : undefined;
}

/** RowStatus of RFC 2579. */
export const rowStatus: RowLifecycle<RowStatus> = {
  syntax: restricted(
    convention(
      "SNMPv2-TC",
      "RowStatus",
      enumeration(NUMBERS),
      "The life of a row. createAndGo makes it active at once. After createAndWait it is notReady until it has all " +
        "its values, then notInService until it is set active. destroy removes it.",
    ),
    (status) => status !== "notReady",
    "notReady cannot be set",
  ),

  statusOf: (isActive, isComplete) => (isActive ? "active" : isComplete ? "notInService" : "notReady"),

  stateAfter(state, [...requested], isComplete) {
    const reason = complaint(state, requested, isComplete);
    if (reason) throw new Refusal(ErrorStatus.InconsistentValue, reason);
    return STATES[requested[0]];
  },
};
