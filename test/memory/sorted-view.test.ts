import fc from "fast-check";
import { expect, test } from "vitest";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { END } from "../../src/memory/row-list.ts";
import { SortedView } from "../../src/memory/sorted-view.ts";
import { createTable, JOURNAL_ENTRIES } from "../../src/memory/table-layout.ts";
import { INSERTION_ORDER, keyField, TableReader } from "../../src/memory/table-reader.ts";
import { tableWriter } from "../../src/memory/table-writer.ts";
import { Random } from "../../src/random.ts";
import { KeyedRows } from "../../src/snmp/tree/keyed-rows.ts";
import { ownQuery, whenReady } from "../../src/snmp/tree/query.ts";
import { numberTable } from "./tables.ts";

const ascending = (keys) => [...keys].sort((a, b) => a - b);
const viewOf = (table, fields = [table.field]) => new SortedView(table.reader, fields, new VirtualClock());

function after(table, view, key) {
  for (let at = view.seek((keys, at) => keys[at] <= key); at !== END; at = view.order.after(at)) {
    const row = view.rowAt(at);
    if (row) return table.keyOf(row);
  }
  return undefined;
}

function walk(table, view) {
  const keys = [];
  for (let key = after(table, view, -1); key !== undefined; key = after(table, view, key)) keys.push(key);
  return keys;
}

const bursts = fc.array(fc.nat(1500), { minLength: 1, maxLength: 6 });

test("lists what sorting the table would, with ranks, as rows come and go", async () => {
  await fc.assert(
    fc.asyncProperty(bursts, fc.integer({ min: 1, max: 2000 }), fc.integer(), async (bursts, limit, seed) => {
      const [table, random] = [numberTable(limit), new Random(seed)];
      const view = viewOf(table);
      for (const burst of bursts) {
        // Few enough keys that evicted ones come back, and some above 2^31.
        for (let i = 0; i < burst; i++) table.count(random.below(3000) * 1_400_000);
        await view.refresh(0);
        const expected = ascending(table.contents().keys());
        expect(walk(table, view)).toEqual(expected);
        const rows = expected.map((_, rank) => view.atRank(rank));
        expect(rows.map(table.keyOf)).toEqual(expected);
        expect(rows.map((row) => view.rankOf(row))).toEqual([...expected.keys()]);
        expect(view.atRank(expected.length)).toBeUndefined();
      }
    }),
    { numRuns: 25 },
  );
});

test("keeps the order of insertion through evictions", async () => {
  const table = numberTable(1200);
  const view = viewOf(table, INSERTION_ORDER);
  for (let key = 1; key <= 20_000; key++) {
    table.count(key);
    table.count(1 + 100 * (key % 10));
    if (key % 700 === 0) await view.refresh(0);
  }
  await view.refresh(0);
  const serials = Array.from({ length: view.size }, (_, rank) => view.atRank(rank).serial);
  expect(serials).toHaveLength(1200);
  expect(serials).toEqual(ascending(new Set(serials)));
});

test("a walk meets each lasting row once and in order, while others come and go", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer(), async (seed) => {
      const [table, random] = [numberTable(300), new Random(seed)];
      const lasting = Array.from({ length: 30 }, (_, i) => i * 1000);
      const churn = () => {
        for (const key of lasting) table.count(key);
        for (let i = 0; i < 20; i++) table.count(random.below(30_000));
      };
      const view = viewOf(table);
      churn();
      await view.refresh(0);
      const met = [];
      for (let key = after(table, view, -1); key !== undefined; key = after(table, view, key)) {
        expect(table.has(key)).toBe(true);
        met.push(key);
        churn();
        if (random.below(3) === 0) await view.refresh(0);
      }
      expect(met).toEqual(ascending(new Set(met)));
      expect(met.filter((key) => lasting.includes(key))).toEqual(lasting);
    }),
    { numRuns: 10 },
  );
});

test("catches up, in slices, when more has changed than the journal holds", async () => {
  const table = numberTable(40_000);
  const view = viewOf(table);
  table.count(0);
  await view.refresh(0);
  for (let i = 0; i < JOURNAL_ENTRIES + 10; i++) table.count(Math.imul(i, 0x9e3779b1));
  const refreshing = view.refresh(0);
  expect(refreshing).toBeInstanceOf(Promise);
  await refreshing;
  expect(walk(table, view)).toEqual(ascending(table.contents().keys()));
});

test("sorts by any fields of a key, however they lie in its words", async () => {
  const field = fc.tuple(fc.nat(11), fc.integer({ min: 1, max: 5 })).map(([at, length]) => keyField(at, length));
  await fc.assert(
    fc.asyncProperty(fc.array(field, { minLength: 1, maxLength: 3 }), fc.integer(), async (fields, seed) => {
      const [shared, key, random] = [
        createTable({ keyWords: 4, counters: 0 }, 3000),
        new Int32Array(4),
        new Random(seed),
      ];
      const writer = tableWriter(shared, key);
      const view = new SortedView(new TableReader(shared), fields, new VirtualClock());
      for (const count of [2500, 1500]) {
        for (let i = 0; i < count; i++) {
          key.set(Array.from(key, () => random.below(2 ** 32) & 0x8103_ff01));
          writer.findOrAdd(0, -1);
        }
        await view.refresh(0);
        const sortKeyOf = (row) => Buffer.concat(fields.map((each) => row.octets(each))).toString("hex");
        const listed = Array.from({ length: view.size }, (_, rank) => sortKeyOf(view.atRank(rank)));
        expect(listed).toHaveLength(new TableReader(shared).size);
        expect(listed).toEqual(listed.toSorted());
      }
    }),
    { numRuns: 15 },
  );
});

test.each([
  ["a request", 0],
  ["a walk", 4],
])("%s steps over a long run of evicted rows in several turns, and finds the row beyond", async (_, before) => {
  const table = numberTable(30_000);
  const rows = new KeyedRows(table.reader, [keyField(0, 4)], new VirtualClock());
  const indexOf = (key) => [4, 0, 0, key >> 8, key & 0xff];
  for (let key = 0; key < 30_000; key++) table.count(key);
  const [first, second] = [ownQuery(-1), ownQuery(1)];
  await whenReady(() => rows.next(indexOf(before), first));
  table.writer.removeWhere(0, (key) => key > 5 && key < 29_000);
  let attempts = 0;
  const found = await whenReady(() => {
    if (++attempts > 1000) throw new Error("it makes no headway");
    return rows.next(indexOf(5), second);
  });
  expect(found.index).toEqual(indexOf(29_000));
  expect(attempts).toBeGreaterThan(5);
});
