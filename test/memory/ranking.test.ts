import fc from "fast-check";
import { expect, test } from "vitest";
import { inSlices } from "../../src/clock/slices.ts";
import { Ranking } from "../../src/memory/ranking.ts";
import { numberTable } from "./tables.ts";

test("ranks by growth since the start, earlier rows first among equals", async () => {
  const traffic = fc.array(fc.tuple(fc.nat(60), fc.constantFrom(1, 2, 2 ** 31 - 1)), { size: "large" });
  await fc.assert(
    fc.asyncProperty(traffic, traffic, fc.nat(20), async (before, during, size) => {
      const table = numberTable(100);
      const ranking = new Ranking(table.reader, { counters: [0] });
      const growth = new Map(before.map(([key]) => [key, 0]));
      for (const [key, amount] of before) table.count(key, amount);
      await inSlices(ranking.markStart());
      for (const [key, amount] of during) {
        table.count(key, amount);
        growth.set(key, (growth.get(key) ?? 0) + amount);
      }
      const top = await inSlices(ranking.top(size));
      const expected = [...growth].sort((a, b) => b[1] - a[1]).slice(0, size);
      expect(top.map(({ row, growth }) => [table.keyOf(row), growth[0]])).toEqual(expected);
    }),
  );
});

test("a row that took another's place is not charged with that one's start", async () => {
  const table = numberTable(1);
  const ranking = new Ranking(table.reader, { counters: [0] });
  table.count(1, 1000);
  await inSlices(ranking.markStart());
  table.count(2, 7);
  expect((await inSlices(ranking.top(1)))[0].growth).toEqual([7]);
});
