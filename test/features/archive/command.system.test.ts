import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { KEYS } from "../../../src/features/archive/query/question.ts";
import { installedPath } from "../../../src/installation.ts";
import { asker, flow, linkMinute, MIDNIGHT_US, sorted, sumsOf, writeArchive } from "../../support/archive.ts";
import { runCommand, startProbe } from "../../support/command.ts";
import { timedPcap } from "../../support/flows.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";
import { EPOCH_US, udpFrame } from "../../support/tcp.ts";
import { ask } from "../../support/web.ts";

const library = () => createRequire(import.meta.url)(installedPath("dist/library.cjs"));

/** A datagram each second: every tenth of one long flow, and the others each of a flow of its own. */
function traffic(seconds) {
  return timedPcap(
    Array.from({ length: seconds }, (_, at) => {
      const own = { from: 3 + (at % 7), ports: [20_000 + at, 123], version: at % 3 ? 4 : 6, dscp: at % 2 };
      const fields = at % 10 === 0 ? { from: 1, ports: [30_000, 514], dscp: at < 50 ? 8 : 46 } : own;
      return { time: EPOCH_US + 1e6 * at + 7, bytes: udpFrame({ to: 2, data: Buffer.alloc(500), ...fields }) };
    }),
  );
}

function jsonOf(...call) {
  const { stdout, stderr, status } = runCommand([...call, "--format", "json"]);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

test("a file is in the archive by the ready line, with the records and the sums that `flows` gives", async () => {
  const [path, folder] = [scratchFile(traffic(200)), scratchFolder()];
  const config = scratchFile(
    `rows:
  event: [{ index: 1, type: log }]
  alarm: [{ index: 1, variable: etherStatsPkts.1, interval: 30, sampleType: absoluteValue, risingThreshold: 50, risingEventIndex: 1, fallingThreshold: 0 }]
`,
    "probe.yaml",
  );
  const probe = await startProbe(["-r", path, "--archive", folder, "--config", config]);
  const [whole, records] = [jsonOf("flows", path), jsonOf("query", "--archive", folder)];
  const isShort = ({ serverPort }) => serverPort !== 514;
  expect(records.filter(isShort)).toEqual(
    whole
      .filter(isShort)
      .sort((a, b) => a.start.localeCompare(b.start))
      .map((each) => ({ ...each, endReason: expect.any(String) })),
  );
  expect(records.length).toBeGreaterThan(whole.length + 1);
  const query = asker(folder);
  for (const key of KEYS.filter((each) => each !== "endReason")) {
    expect(sorted((await query("sums", { by: [key] })).rows), key).toEqual(sumsOf(whole, [key]));
  }
  const minutes = (await query("link")).rows.map(({ time, frames }) => [time.slice(11, 16), frames]);
  expect(minutes).toEqual([
    ["00:00", 60],
    ["00:01", 60],
    ["00:02", 60],
    ["00:03", 20],
  ]);
  expect((await query("events", { limit: 9 })).rows).toMatchObject([
    { time: "2026-03-01T00:01:00.000007Z", notification: "risingAlarm" },
  ]);
  expect((await ask(`${probe.url}api/v1/archive`)).json).toMatchObject({
    state: "working",
    writtenRecords: records.length,
    lostRecords: 0,
  });
  expect(String((await ask(`${probe.url}metrics`)).body)).toContain(`\nrmon_archive_records_total ${records.length}\n`);

  const second = runCommand(["run", "-r", path, "--archive", folder, "--listen", "127.0.0.1:0"]);
  expect([second.status, second.stderr]).toEqual([
    1,
    expect.stringContaining("another probe is writing to the archive"),
  ]);
});

test("a file counts once under any name or gzipped, and one that has grown adds what is new", async () => {
  const folder = scratchFolder();
  const query = asker(folder);
  const shortFlows = async (contents) => {
    const probe = await library().startProbe({
      sources: [{ file: scratchFile(contents) }],
      options: { archive: folder },
    });
    await probe.stop();
    return (await query("sums", { by: ["source"], filters: { port: 123 } })).rows[0].flows;
  };
  // The first is shorter than the 64 KiB by which a file is known.
  expect(await shortFlows(traffic(70))).toBe(63);
  expect(await shortFlows(traffic(200))).toBe(180);
  expect(await shortFlows(gzipSync(traffic(200)))).toBe(180);
  expect(await shortFlows(traffic(300))).toBe(270);
  expect((await query("link")).rows[0].frames).toBe(60);
});

test("the demo archives to a folder that goes with it, and a stop keeps a pipe's open flows", async () => {
  const [temporary, folder] = [scratchFolder(), scratchFolder()];
  const demo = await startProbe([], { command: "demo", prefix: ["env", `TMPDIR=${temporary}`] });
  expect(
    existsSync(
      join(
        temporary,
        readdirSync(temporary).find((name) => name.endsWith("-archive")),
        "manifest.json",
      ),
    ),
  ).toBe(true);
  await demo.stop();
  expect(readdirSync(temporary)).toEqual([]);

  const probe = await startProbe(["-r", "-", "--archive", folder]);
  await probe.feed(traffic(5));
  await expect.poll(async () => JSON.stringify((await ask(`${probe.url}api/v1/probe`)).json)).toContain('"frames":5');
  await probe.stop();
  expect(jsonOf("query", "--archive", folder, "--by", "source")).toMatchObject([{ flows: 5 }]);
});

test("`query` prints tables and CSV, and says what is wrong with a call", async () => {
  const folder = await writeArchive(scratchFolder(), {
    flows: [flow(MIDNIGHT_US, { service: "=1" }), flow(MIDNIGHT_US + 60e6, { clientOctets: 9000 })],
  });
  const query = (...flags) => runCommand(["query", "--archive", folder, ...flags]);
  expect(query("--by", "service").stdout).toBe(
    "service  packets  octets  flows\n-              3  10,000      1\n=1             3   1,100      1\n",
  );
  expect(query("--by", "service", "--to", "2026-03-01T00:01:00Z", "--format", "csv").stdout).toBe(
    "service,packets,octets,flows\n'=1,3,1100,1\n",
  );
  expect(query("--limit", "1").stdout).toMatch(/^start \(UTC\).*\n2026-03-01 00:00:00.000 .* 10.0.0.1:40000 .*\n$/);
  expect(query("--from", "soon")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--from: give a time such as"),
  });
  expect(runCommand(["query", "--archive", scratchFolder()])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("there is no archive in"),
  });
});

test("`query` says so if the probe has kept no flows", async () => {
  const folder = await writeArchive(scratchFolder(), { link: [linkMinute(MIDNIGHT_US)] });
  expect(runCommand(["query", "--archive", folder, "--format", "json"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("has no flows (does the probe's --collect have flows?)"),
  });
});

test("the library gives every record once, although pages end amid equal times", async () => {
  const flows = Array.from({ length: 20_500 }, (_, at) => flow(MIDNIGHT_US + Math.floor(at / 300), { clientPort: at }));
  const folder = await writeArchive(scratchFolder(), { flows });
  const { queryArchive } = library();
  const all = async (query) => {
    const rows = [];
    for await (const row of queryArchive(folder, query)) rows.push(row);
    return rows;
  };
  expect((await all()).map(({ clientPort }) => clientPort)).toEqual(flows.map(({ clientPort }) => clientPort));
  expect(await all({ by: ["server"], port: 7, from: new Date(MIDNIGHT_US / 1000) })).toEqual(
    sumsOf([flows[7]], ["server"]),
  );
  await expect(all({ hosts: "a" })).rejects.toThrow("did you mean host?");
});
