// The other thread of table.test.ts: it evicts without pause, and adds to each row only multiples of its key.
import { workerData } from "node:worker_threads";
import { Totals } from "../../src/memory/totals.ts";
import { numberTable } from "./tables.ts";

const table = numberTable(workerData.shared.limit, workerData);
const totals = new Totals(workerData.totals);
const amounts = new Float64Array([2 ** 31, 2 ** 31]);
for (let step = 0; ; step = (step + 1) % 1000) {
  const key = 1_000_000_007 + step;
  for (let i = 0; i < 12; i++) table.count(key, key);
  totals.add(amounts, 0);
}
