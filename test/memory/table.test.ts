import fc from "fast-check";
import { expect, test } from "vitest";
import { Counters } from "../../src/memory/counters.ts";
import { createTable, Status } from "../../src/memory/table-layout.ts";
import { Totals } from "../../src/memory/totals.ts";
import { startThread } from "../support/thread.ts";
import { numberTable } from "./tables.ts";

const amount = fc.oneof(fc.nat(1518), fc.nat(2 ** 31 - 1));

test.each([
  ["a seeded hash", false],
  ["a hash on which every key collides", true],
])("behaves as a map that drops one row for each new key past its limit, with %s", (_, collides) => {
  const steps = fc.array(fc.tuple(fc.nat(40), amount, fc.option(fc.nat())), { size: "large" });
  fc.assert(
    fc.property(steps, fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 6 }), (steps, limit, keyWords) => {
      const shared = createTable({ keyWords, counters: 2 }, limit);
      if (collides) shared.hashSeeds.fill(0);
      const table = numberTable(limit, { keyWords, shared });
      const model = new Map();
      let evictions = 0n;
      for (const [key, amount, badGuess] of steps) {
        table.count(key, amount, badGuess !== null && model.size > 0 ? badGuess % model.size : undefined);
        if (!model.has(key) && model.size === limit) {
          const gone = [...model.keys()].filter((old) => !table.has(old));
          expect(gone).toHaveLength(1);
          model.delete(gone[0]);
          evictions++;
        }
        model.set(key, (model.get(key) ?? 0n) + BigInt(amount));
      }
      expect(table.contents()).toEqual(model);
      expect(table.reader.evictions).toBe(evictions);
    }),
  );
});

test("shrinks by its idlest rows, and fills their places again", () => {
  const table = numberTable(100);
  for (const key of [1, 2, 3, 4]) table.count(key);
  table.writer.setTime(1);
  for (const key of [2, 1]) table.count(key);
  table.writer.shrink();
  table.writer.shrink();
  expect([1, 2, 3, 4].map(table.has)).toEqual([true, true, false, false]);
  for (const key of [5, 6, 7]) table.count(key);
  expect(table.contents()).toEqual(
    new Map([
      [1, 2n],
      [2, 2n],
      [5, 1n],
      [6, 1n],
      [7, 1n],
    ]),
  );
});

// Rows with a key of three words are padded, and are pulled into the cache by a store.
test.each([1, 3])("finds every key of %i words again after its index has grown", (keyWords) => {
  const table = numberTable(50_000, { keyWords });
  for (let pass = 0; pass < 2; pass++) for (let key = 0; key < 50_000; key++) table.count(key * 65_537);
  expect(table.reader.size).toBe(50_000);
  expect(new Set(table.contents().values())).toEqual(new Set([2n]));
});

test("keeps busy rows through a flood of new keys", () => {
  const table = numberTable(1000);
  for (let round = 0; round < 500; round++) {
    for (let busy = 0; busy < 200; busy++) table.count(busy);
    for (let i = 0; i < 100; i++) table.count(1000 + round * 100 + i);
  }
  const contents = table.contents();
  expect(Array.from({ length: 200 }, (_, busy) => contents.get(busy))).toEqual(Array(200).fill(500n));
});

test("after a flood and a calm, a new key takes the place of a dead row, not of one in slow use", () => {
  const table = numberTable(100);
  for (let key = 0; key < 1005; key++) table.count(key);
  const living = [...table.contents().keys()].filter((key) => key % 3 === 0);
  for (let round = 1; round <= 30; round++) {
    for (let tick = 0; tick < 400; tick++) {
      table.writer.setTime(400 * round + tick);
      if (tick === 0) for (const key of living) table.count(key);
    }
    if (round > 5) table.count(2000 + round);
  }
  const contents = table.contents();
  expect(living.map((key) => contents.get(key))).toEqual(living.map(() => 31n));
});

test("evicts the same rows whatever its seed", () => {
  const [first, second] = [numberTable(100), numberTable(100)];
  for (const key of fc.sample(fc.nat(300), 5000)) for (const table of [first, second]) table.count(key);
  expect(first.contents()).toEqual(second.contents());
});

test("notes the time of the last eviction", () => {
  const table = numberTable(1);
  table.writer.setTime(500);
  table.count(1);
  expect(table.reader.lastDeleteTime).toBe(0);
  table.writer.setTime(700);
  table.count(2);
  expect(table.reader.lastDeleteTime).toBe(700);
});

test("a counter is exact across 2^32 and 2^53, and wraps at 2^64", () => {
  const start = fc.tuple(fc.constantFrom(31n, 32n, 53n, 64n), fc.bigInt(1n, 2n ** 31n));
  fc.assert(
    fc.property(start, fc.array(amount), ([power, before], amounts) => {
      const buffer = new SharedArrayBuffer(16);
      new BigUint64Array(buffer).set([BigInt.asUintN(32, 2n ** power - before), (2n ** power - before) >> 31n]);
      const counters = new Counters(buffer);
      for (const each of amounts) counters.add(0, each);
      expect(counters.read(0)).toBe(
        amounts.reduce((sum, each) => sum + BigInt(each), 2n ** power - before) % 2n ** 64n,
      );
    }),
  );
});

test("so is a counter of a row, and the row that takes its place starts at 0", () => {
  const start = fc.tuple(fc.constantFrom(31n, 32n, 53n, 63n, 64n), fc.bigInt(1n, 2n ** 31n));
  fc.assert(
    fc.property(start, fc.array(amount), ([power, before], amounts) => {
      const table = numberTable(1);
      const row = table.count(7, 0);
      const first = 2n ** power - before;
      table.writer.set(row, 0, Number(BigInt.asIntN(32, first)));
      new BigUint64Array(table.shared.highWords)[0] = first >> 31n;
      new Int32Array(table.shared.status)[Status.HasHighWords] = Number(first >> 31n > 0n);
      for (const each of amounts) table.count(7, each);
      expect(table.contents().get(7)).toBe(amounts.reduce((sum, each) => sum + BigInt(each), first) % 2n ** 64n);
      table.count(8, 5);
      expect(table.contents()).toEqual(new Map([[8, 5n]]));
    }),
  );
});

test("a second writer goes on where the first stopped, free rows and all", () => {
  const first = numberTable(3000);
  for (let key = 0; key < 2500; key++) first.count(key);
  first.writer.removeWhere(0, (key) => key % 5 === 0);
  const second = numberTable(3000, { shared: first.shared });
  for (let key = 0; key < 3000; key++) second.count(key);
  const expected = Array.from({ length: 3000 }, (_, key) => [key, key < 2500 && key % 5 !== 0 ? 2n : 1n]);
  expect(second.contents()).toEqual(new Map(expected));
  const row = second.reader.newRow();
  expect(new Set(expected.map((_, i) => second.reader.read(i, row) && row.serial)).size).toBe(3000);
});

test("a reader sees no torn counter, no key with another's counts and no half-updated totals", async () => {
  const { shared, reader, keyOf } = numberTable(4);
  const totals = new Totals(Totals.allocate(2));
  startThread(new URL("table-churner.ts", import.meta.url), { shared, totals: totals.buffer });
  await expect.poll(() => reader.evictions).toBeGreaterThan(0n);
  const row = reader.newRow();
  const seen = { wrongRows: 0, wrongTotals: 0, carried: 0 };
  for (let i = 0, until = reader.evictions + 200_000n; reader.evictions < until; i++) {
    const [first, second] = totals.read();
    if (first !== second) seen.wrongTotals++;
    if (!reader.read(i & 3, row)) continue;
    if (row.counter(0) % BigInt(keyOf(row)) !== 0n) seen.wrongRows++;
    if (row.high(0) > 0) seen.carried++;
  }
  expect(seen).toMatchObject({ wrongRows: 0, wrongTotals: 0 });
  expect(seen.carried).toBeGreaterThan(0);
});
