import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DAY_US, MINUTE_US } from "../../../src/features/archive/store/tables.ts";
import { installedPath } from "../../../src/installation.ts";
import { Random } from "../../../src/random.ts";
import { blocksIn, textOf } from "../../docs/pages.ts";
import { asker, flow, MIDNIGHT_US, openWriter, writeArchive } from "../../support/archive.ts";
import { scratchFolder } from "../../support/scratch.ts";

const flowsIn = async (ask) => (await ask("sums", { by: ["source"] })).rows[0]?.flows ?? 0;
const pathsIn = (folder, table) =>
  readdirSync(join(folder, table))
    .sort()
    .map((name) => join(folder, table, name));

async function writerOn(folder, limits) {
  const open = await openWriter(folder, limits);
  onTestFinished(() => open.writer.close());
  return open;
}

// The sample is never edited. It has a flow of 1,100 octets at 03:00 on each of five days: the first only in the hours,
// two in the minutes too, one as a record, and one still in the journal.
test("an archive of format 1 opens whole, and can be written on", async () => {
  const folder = scratchFolder();
  cpSync(installedPath("test/features/archive/format-1"), folder, { recursive: true });
  const ask = asker(folder);
  const { writer, add, warnings } = await writerOn(folder);
  for (const flows of [5, 6]) {
    const { levels } = await ask("coverage");
    expect([levels.hours.from, levels.minutes.from, levels.records.from]).toEqual(
      [1, 2, 4].map((day) => `2026-03-0${day}T03:00:00.000000Z`),
    );
    expect((await ask("sums", { by: ["application"] })).rows).toEqual([
      { application: "tls", packets: 3 * flows, octets: 1100 * flows, flows },
    ]);
    expect((await ask("records", { order: "start", limit: 1 })).rows).toMatchObject([
      { client: "10.0.0.1", clientName: "nas", rttUs: 700 },
    ]);
    expect((await ask("link", { stepUs: DAY_US })).rows.map(({ frames }) => frames)).toEqual([3, 3, 3, 3, 3]);
    expect((await ask("events", { limit: 9 })).rows).toMatchObject([{ event: 1, notification: "risingAlarm" }]);
    await add({ flows: [flow(MIDNIGHT_US + 4 * DAY_US, { application: "tls" })] });
    await writer.settle();
  }
  expect(warnings).toEqual([]);
});

test("the manual's own queries run", async () => {
  const parent = scratchFolder();
  cpSync(installedPath("test/features/archive/format-1"), join(parent, "lab"), { recursive: true });
  const [one, several] = blocksIn(textOf("docs/archive.md")).filter(({ language }) => language === "sql");
  const script = `require(process.argv[1]).DuckDBConnection.create().then((db) => db.runAndReadAll(process.argv[2]))
    .then((result) => console.log(result.getRows().join()))`;
  const duckdb = installedPath("node_modules/@duckdb/node-api");
  const rowsOf = ({ body }, cwd) =>
    execFileSync(process.execPath, ["-e", script, duckdb, body], { cwd, encoding: "utf8" });
  expect([rowsOf(one, join(parent, "lab")), rowsOf(several, parent)]).toEqual(["10.0.0.1,1100\n", "lab,tls,1100\n"]);
});

test("a damaged or missing file costs its own rows, which are counted", async () => {
  const folder = await writeArchive(scratchFolder(), {
    flows: [0, 1, 2].map((day) => flow(MIDNIGHT_US + day * DAY_US)),
  });
  const { writer, add, warnings } = await writerOn(folder);
  await add({ flows: [flow(MIDNIGHT_US), flow(MIDNIGHT_US)] });
  const [cut, missing] = pathsIn(folder, "flows");
  truncateSync(cut, 100);
  rmSync(missing);
  writeFileSync(pathsIn(folder, "journal")[0], "garbage\n");
  const ask = asker(folder);
  const { rows, damaged, notes } = await ask("sums", { by: ["source"] });
  expect([rows[0].flows, damaged.length, notes[0]]).toEqual([1, 3, expect.stringContaining("is damaged")]);
  writer.suspect(damaged);
  await writer.settle();
  expect([writer.counts, warnings.length]).toMatchObject([{ lostRecords: 4, damagedFiles: 3 }, 3]);
  expect(await ask("sums", { by: ["source"] })).toMatchObject({ rows: [{ flows: 1 }], notes: [] });
});

test.each([
  ["{", "is damaged"],
  ['{"format":2}', "needs a later release"],
  [undefined, "is missing"],
])("with the manifest %s nothing is deleted, and records are counted as lost", async (text, message) => {
  const folder = await writeArchive(scratchFolder(), { flows: [flow(MIDNIGHT_US)] });
  if (text) writeFileSync(join(folder, "manifest.json"), text);
  else rmSync(join(folder, "manifest.json"));
  const { writer } = await writerOn(folder);
  await writer.settle();
  expect([writer.admits({ table: "flows" }), writer.counts.lostRecords, pathsIn(folder, "flows").length]).toEqual([
    false,
    1,
    1,
  ]);
  expect(writer.fault).toContain(message);
});

test("what a crash leaves on either side of a commit does not count, and is swept away", async () => {
  const folder = scratchFolder();
  const { writer, add } = await writerOn(folder);
  await add({ flows: [flow(MIDNIGHT_US)] });
  const [journal] = pathsIn(folder, "journal");
  const text = readFileSync(journal);
  await writer.settle();
  writeFileSync(journal, text);
  cpSync(pathsIn(folder, "flows")[0], join(folder, "flows/2026-03-01-2.parquet"));
  expect(await flowsIn(asker(folder))).toBe(1);
  await writer.settle();
  expect([pathsIn(folder, "journal").length, pathsIn(folder, "flows").length]).toEqual([0, 1]);
});

test("a reader sees each record once while files are converted, merged and rolled up to fit the size", async () => {
  const folder = scratchFolder();
  const { writer, add, warnings } = await writerOn(folder, { octets: 2 ** 20 });
  const [ask, random] = [asker(folder), new Random(1)];
  const some = (round) =>
    Array.from({ length: 2000 }, () =>
      flow(MIDNIGHT_US + round * MINUTE_US + random.below(MINUTE_US), {
        serverName: `${random.below(1e9).toString(36)}${random.below(1e9).toString(36)}${random.below(1e9).toString(36)}`,
        clientOctets: random.below(1e9),
      }),
    );
  for (let round = 1; round <= 20; round++) {
    await add({ flows: some(round) });
    let isSettled = false;
    void writer.settle().then(() => {
      isSettled = true;
    });
    while (!isSettled) expect(await flowsIn(ask)).toBe(2000 * round);
  }
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(2 ** 20);
  expect(files.filter(({ mode }) => mode & 0o077)).toEqual([]);
  expect([(await ask("coverage")).levels.hours === null, warnings]).toEqual([false, []]);
}, 300_000);
