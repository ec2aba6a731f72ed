// Tells a counter that was restarted from one that wrapped. Its epoch is the identity of everything that it starts
// from zero with: its control row's activity, its table, and its row in that table.
import type { Query } from "./query.ts";

/** Numbers stand for the objects, so that a reading does not keep the memory of a table that was removed. */
const numbers = new WeakMap<object, number>();
let lastNumber = 0;

/** Called on the way to a value, with something that is replaced whenever the value's counters start again. */
export function noteEpoch({ epoch }: Query, owner: object | number | undefined): void {
  if (!epoch) return;
  if (typeof owner === "object" && !numbers.has(owner)) numbers.set(owner, ++lastNumber);
  epoch.push((typeof owner === "object" ? numbers.get(owner) : owner) ?? 0);
}

/** A served row may name such a thing itself, in a property `epoch`. */
export function noteEpochOfRow(query: Query, row: unknown): void {
  if (!query.epoch || typeof row !== "object" || row === null || !("epoch" in row)) return;
  if (typeof row.epoch === "object" && row.epoch !== null) noteEpoch(query, row.epoch);
}
