import { expect, test } from "vitest";
import { nextMerge } from "../../../src/features/archive/child/merge-plan.ts";
import { nextToGo, sizeOnDisk } from "../../../src/features/archive/store/limits.ts";
import { DAY_US } from "../../../src/features/archive/store/tables.ts";
import { MIDNIGHT_US, USUAL_LIMITS } from "../../support/archive.ts";

const [MIB, GIB] = [2 ** 20, 2 ** 30];

function file(table, day, octets = 1000) {
  const firstUs = MIDNIGHT_US + day * DAY_US;
  return { table, path: `${table} ${day}`, firstUs, lastUs: firstUs + DAY_US - 1, rows: 1, octets };
}

const days = (table, count, octets) => Array.from({ length: count }, (_, day) => file(table, day, octets));

test("records go when they are older than their age, counted from the newest row", () => {
  expect(nextToGo(days("flows", 30), USUAL_LIMITS)).toBeUndefined();
  expect(nextToGo(days("flows", 31), USUAL_LIMITS).path).toBe("flows 0");
});

test.each([20 * 365, -20 * 365])("a clock that is wrong by %i days deletes nothing", (day) => {
  expect(nextToGo([...days("flows", 28), file("flows", day), file("link", day)], USUAL_LIMITS)).toBeUndefined();
});

test("over the size, the oldest records go first, unless a roll-up has more than its share", () => {
  const limits = { ...USUAL_LIMITS, octets: 100 * MIB };
  const firstToGo = (records, minutes, hours) =>
    nextToGo(
      [...days("flows", 10, records * MIB), ...days("minutes", 10, minutes * MIB), ...days("hours", 10, hours * MIB)],
      limits,
    )?.path;
  expect([firstToGo(5, 1, 1), firstToGo(6, 1, 1), firstToGo(4, 3, 1), firstToGo(4, 1, 3)]).toEqual([
    undefined,
    "flows 0",
    "minutes 0",
    "hours 0",
  ]);
});

test("the size leaves a gibibyte of the disk free, and a full disk does not take all", () => {
  const total = 100 * GIB;
  expect(sizeOnDisk(2 * GIB, 0, { free: 50 * GIB, total })).toBe(2 * GIB);
  expect(sizeOnDisk(2 * GIB, GIB, { free: 1.5 * GIB, total })).toBe(1.5 * GIB);
  expect(sizeOnDisk(2 * GIB, GIB, { free: 0, total })).toBe(GIB / 2);
});

test("a week of files every five minutes ends as about a file a day", () => {
  let files = [];
  for (let at = 0; at < 7 * 288; at++) {
    const firstUs = MIDNIGHT_US + at * 300e6;
    files.push({ table: "flows", firstUs, lastUs: firstUs, rows: 100, octets: 5000 });
    for (let group = nextMerge(files, 2 * GIB); group; group = nextMerge(files, 2 * GIB)) {
      const rows = group.reduce((sum, each) => sum + each.rows, 0);
      files = [...files.filter((each) => !group.includes(each)), { ...group[0], rows, octets: 50 * rows }];
    }
  }
  expect(files.length).toBeLessThan(6 + 12);
  expect(files.reduce((sum, { rows }) => sum + rows, 0)).toBe(7 * 28_800);
});
