import fc from "fast-check";
import { expect, test } from "vitest";
import { COLLECTIONS, SERVED_MODULES } from "../../src/features/catalogue.ts";
import { View } from "../../src/snmp/access/view.ts";
import { isTimeMark, readableTables } from "../../src/snmp/smi/readable.ts";
import { parseCursor, readTable } from "../../src/snmp/tree/read-table.ts";
import { station } from "../support/captures.ts";
import { ipFrame } from "../support/ip.ts";
import { oidOf } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const TABLES = readableTables(SERVED_MODULES);
const senders = (count) => Array.from({ length: count }, (_, i) => ipFrame({ source: station(i + 3), from: i + 3 }));

async function allRows(probe, name, request) {
  const rows = [];
  let after = [];
  do {
    const page = await readTable(probe, TABLES.get(name), { ...request, after });
    expect(page.rows.length).toBeLessThanOrEqual(request.limit);
    rows.push(...page.rows);
    after = page.next;
  } while (after);
  return rows;
}

test("every table has the cells that a walk finds, and every part of its index by name", async () => {
  // The exporter is not started, so it sends nothing.
  const flowExport = { ipfix: [{ address: "127.0.0.1", port: 4739 }] };
  const probe = await rig({ collect: COLLECTIONS, atmCount: 1, flowExport });
  for (const { default: fill } of Object.values(import.meta.glob("../features/coverage/*.ts", { eager: true }))) {
    await fill(probe);
  }
  expect(TABLES.size).toBeGreaterThan(100);
  for (const { name, index, columns } of TABLES.values()) {
    const rows = await allRows(probe, name, { limit: 7 });
    const parts = index.filter((field) => !isTimeMark(field)).map((field) => field.name);
    expect(Object.keys(rows[0].values), name).toEqual(expect.arrayContaining(parts));
    for (const column of new Set([columns[0].name, columns.at(-1).name])) {
      const filled = rows.filter(({ values }) => column in values).map((row) => row.index.join("."));
      expect(filled.toSorted(), column).toEqual(Object.keys(await probe.walk(column)).sort());
    }
  }
});

test("pages of any size give each row of a TimeFilter table once, for each source", async () => {
  const probe = await rig({ collect: COLLECTIONS, sourceCount: 2 });
  await probe.dataClock.advanceTo(5000);
  for (const source of probe.sources) source.feed(senders(10));
  const expected = [1, 2].flatMap((source) => Array.from({ length: 11 }, (_, i) => `${source} 10.0.0.${i + 2}`));
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 25 }), async (limit) => {
      const rows = await allRows(probe, "nlHostTable", { limit });
      expect(rows.map(({ values }) => `${values.hlHostControlIndex} ${values.nlHostAddress}`)).toEqual(expected);
      expect(rows[0].values).not.toHaveProperty("nlHostTimeMark");
    }),
    { numRuns: 15 },
  );
  const second = await allRows(probe, "nlHostTable", { limit: 4, under: [2] });
  expect(second.map(({ index }) => index[0])).toEqual(Array(11).fill(2));
});

test("a view hides columns and rows", async () => {
  const probe = await rig({ sourceCount: 2 });
  const view = new View("some", [
    { subtree: oidOf("etherStatsOwner"), isIncluded: true },
    { subtree: oidOf("etherStatsOwner.1"), isIncluded: false },
  ]);
  expect(await allRows(probe, "etherStatsTable", { limit: 5, view })).toEqual([
    { index: [2], values: { etherStatsIndex: 2, etherStatsOwner: "monitor" } },
  ]);
});

test("a large table is waited for while it is sorted, and requests are answered while it is read", async () => {
  const probe = await rig();
  probe.feed(senders(20_000));
  const reading = readTable(probe, TABLES.get("matrixSDTable"), { limit: 3000 });
  expect(await Promise.race([reading, new Promise(setImmediate).then(() => probe.get("ifNumber.0"))])).toBe(1);
  const { rows, next } = await reading;
  expect(rows.map(({ values }) => values.matrixSDSourceAddress.replaceAll(":", ""))).toEqual(
    Array.from({ length: 3000 }, (_, i) => station(i + 3).toString("hex")),
  );
  expect(next).toEqual(rows.at(-1).index);
});

test("a cursor is dotted sub-identifiers, and nothing else", () => {
  expect(parseCursor("1.0.4294967295")).toEqual([1, 0, 4294967295]);
  for (const text of ["", "1..2", "-1", "4294967296", "1.".repeat(128) + 1]) expect(parseCursor(text)).toBeUndefined();
});
