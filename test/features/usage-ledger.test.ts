// The orders in which the main thread can meet a worker's rows and its records.
import { expect, test } from "vitest";
import { FlowRecord } from "../../src/features/flows/flow-record.ts";
import { RecordWord, State, Word } from "../../src/features/flows/worker/flow-layout.ts";
import { FlowLedger } from "../../src/features/usage/flow-ledger.ts";

function flow(port, packets, { tick = 0, state = 0 } = {}) {
  const words = new Int32Array(RecordWord.Count);
  const row = words.subarray(RecordWord.Row);
  row[Word.State] = State.InUse | 17 | state;
  row[Word.Ports] = port;
  row[Word.Packets] = packets;
  row[Word.RecordTick] = tick;
  new Float64Array(words.buffer)[(RecordWord.Row + Word.Octets) / 2] = 100 * packets;
  return new FlowRecord().moveTo(words, 0, 1);
}

const NEXT = { tick: 6000, state: State.Continued };
const row = (...given) => ["row", flow(...given)];
const record = (...given) => ["record", flow(...given)];

// biome-ignore format: a case a line
test.each([
  ["a row that is still there after its record", [row(1, 2), row(1, 3), record(1, 5), row(1, 5), row(1, 5)], 5, 1],
  ["a row that is being cleared", [row(1, 4), row(1, 4), row(1, 0), row(1, 4), record(1, 5)], 5, 1],
  ["a row that has gone on before its record came", [row(1, 2), row(1, 3), row(1, 1, NEXT), record(1, 5), row(1, 2, NEXT), record(1, 4, NEXT)], 9, 1],
  ["a new flow before the record of a counted one", [row(1, 2), row(1, 3), row(2, 7), row(2, 7), row(2, 7), row(2, 7), record(1, 5), record(2, 8)], 13, 2],
  ["a counted flow before the record of an older one", [row(2, 7), row(2, 7), record(1, 5), row(2, 8), record(2, 8)], 13, 2],
])("%s counts once", (_, steps, packets, flows) => {
  expect(totalOf(steps, false)).toEqual({ packets, sent: 100 * packets, flows });
});

test("a slot whose record was lost counts its next flow", () => {
  const steps = [row(1, 2), row(1, 3), ...Array.from({ length: 4 }, () => row(2, 7))];
  expect(totalOf(steps, true)).toEqual({ packets: 3 + 7, sent: 1000, flows: 2 });
});

function totalOf(steps, hasLostRecords) {
  const ledger = new FlowLedger(1);
  const total = { packets: 0, sent: 0, flows: 0 };
  for (const [kind, each] of steps) {
    const growth = {};
    if (kind === "record") ledger.close(each, growth);
    else if (!ledger.advance(each, growth, hasLostRecords)) continue;
    for (const key of Object.keys(total)) total[key] += growth[key];
  }
  return total;
}
