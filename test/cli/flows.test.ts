import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { pcap } from "../support/captures.ts";
import { COMMAND, reportOf, runCommand } from "../support/command.ts";
import { timedPcap } from "../support/flows.ts";
import { scratchFile } from "../support/scratch.ts";
import { Connection, dnsFrame, EPOCH_US, merged, udpFrame } from "../support/tcp.ts";

const udp = (from, seconds) => ({
  time: EPOCH_US + seconds * 1e6,
  bytes: udpFrame({ from, to: 2, ports: [40_000, 41_000] }),
});
const web = new Connection({ version: 6 }).open(20_000, 300).exchange(200_000).exchange(100_000).close();
const OFFICE = timedPcap(
  merged(
    web,
    [0, 25, 50, 75, 100, 200].map((seconds) => udp(7, seconds)),
  ),
);
/** More records than the event queue and the pipes hold together. */
const MANY = 40_000;
const manyFlows = () => scratchFile(timedPcap(Array.from({ length: MANY }, (_, i) => udp(10 + i, i / 100))));

function flowsOf(parameters, options = {}) {
  const { status, stdout, stderr } = runCommand(["flows", "--format", "json", ...parameters], options);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout.split("\n").flatMap((line) => (line ? JSON.parse(line) : []));
}

test("json, csv and the table have a record for each whole flow, and a pipe gives the same as a file", () => {
  const path = scratchFile(OFFICE);
  const flows = flowsOf([path]);
  expect(flows).toMatchObject([
    { client: "2001:db8::1", rttUs: 20_300, responses: 2, responseTimeUs: 300_000, endReason: "fin" },
    { client: "10.0.0.7", clientPackets: 5, end: "2026-03-01T00:01:40.000000Z", endReason: "idle" },
    { client: "10.0.0.7", clientPackets: 1, endReason: "end" },
  ]);
  expect(flowsOf(["-"], { input: OFFICE })).toEqual(flows);
  const lines = [Object.keys(flows[0]), ...flows.map(Object.values)].map((cells) => `${cells.join()}\n`);
  expect(runCommand(["flows", path, "--format", "csv"]).stdout).toBe(lines.join(""));
  expect(runCommand(["flows", path]).stdout.split("\n")[1]).toMatch(
    /^2026-03-01 00:00:00.000 +321.0 ms +tcp +\[2001:db8::1]:40000 +\[2001:db8::2]:443 +12 +680 +2,240 +20.3 ms +0 +150.0 ms +fin +-$/,
  );
  expect(reportOf(path, "--top", "2").flows).toEqual({ count: 3, evicted: 0, top: flows.slice(0, 2) });
});

test("the counting flags apply", () => {
  const flows = flowsOf([scratchFile(OFFICE), "--filter", "udp", "--flow-timeout", "2m"]);
  expect(flows).toMatchObject([{ clientPackets: 6 }]);
});

test("after a file's clock has stepped back, records have the frames' own timestamps", () => {
  const frames = [1000, 0].flatMap((start) => Array.from({ length: 12 }, (_, i) => udp(7, start + i)));
  const { stdout } = runCommand(["flows", scratchFile(timedPcap(frames)), "--format", "csv"]);
  expect(stdout.match(/^2026\S{47}/gm)).toEqual([
    "2026-03-01T00:16:40.000000Z,2026-03-01T00:16:51.000",
    "2026-03-01T00:00:00.000000Z,2026-03-01T00:00:11.000",
  ]);
});

test("a file without flows gives only the header, and one that cannot be read gives only an error", () => {
  expect(runCommand(["flows", scratchFile(pcap([])), "--format", "csv"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^start,\S+,endReason\n$/),
  });
  expect(runCommand(["flows", scratchFile("this is no capture at all"), "--format", "csv"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^rmon-probe: cannot read/),
  });
  expect(runCommand(["flows", "-", "--format", "xml"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/table, csv/),
  });
});

test("a stray timestamp stays the frame's own, and so gives no delay that never was", () => {
  const around = (start) => Array.from({ length: 12 }, (_, i) => udp(7, start + i));
  const lookUp = [undefined, 0].map((code, i) => ({
    time: EPOCH_US + 9e13 + 700 * i,
    bytes: dnsFrame({ id: 1, code }),
  }));
  const { stdout } = runCommand([
    "flows",
    scratchFile(timedPcap([...around(0), ...lookUp, ...around(12)])),
    "--format",
    "json",
  ]);
  expect(JSON.parse(stdout.split("\n").find((line) => line.includes(":53,")))).toMatchObject({
    start: expect.stringMatching(/^2029/),
    responseTimeUs: 700,
  });
});

test("a signal ends a pipe, and its open flows are printed", async () => {
  const child = spawn(COMMAND[0], [COMMAND[1], "flows", "-", "--format", "json"]);
  let printed = "";
  child.stdout.on("data", (chunk) => {
    printed += chunk;
  });
  child.stdin.write(OFFICE);
  await expect.poll(() => printed).toContain('"idle"');
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(printed.match(/"endReason":"\w+"/g).join()).toMatch(/"fin".*"idle".*"end"$/);
});

test("--decap on a file without tunnels says why there are no flows", () => {
  expect(runCommand(["flows", scratchFile(OFFICE), "--decap"]).stderr).toMatch(
    /none of the 18 frames .* is in a tunnel/,
  );
});

test("a slow reader loses nothing, and one that leaves ends the command quietly", async () => {
  const path = manyFlows();
  const [slow, leaving] = [0, 1].map(() => spawn(COMMAND[0], [COMMAND[1], "flows", path, "--format", "csv"]));
  const left = Promise.all([once(leaving, "exit"), text(leaving.stderr)]);
  await Promise.all([once(slow.stdout, "readable"), once(leaving.stdout, "readable")]);
  leaving.stdout.destroy();
  await sleep(500);
  expect(new Set((await text(slow.stdout)).trimEnd().split("\n")).size).toBe(1 + MANY);
  expect(await left).toEqual([[0, null], ""]);
});

test("the library gives the same records, may be left early, and throws what the command prints", async () => {
  const { readFlows, Failure } = createRequire(import.meta.url)(installedPath("dist/library.cjs"));
  const all = async (...parameters) => {
    const flows = [];
    for await (const flow of readFlows(...parameters)) flows.push(flow);
    return flows;
  };
  const path = scratchFile(OFFICE);
  expect(await all(path, { flowTimeout: "20s" })).toEqual(flowsOf([path, "--flow-timeout", "20"]));
  const many = manyFlows();
  expect(await all([many])).toHaveLength(MANY);
  for await (const flow of readFlows(many)) {
    expect(flow.client).toBe("10.0.0.10");
    break;
  }
  await expect(all(`${path}.absent`)).rejects.toThrow(Failure);
  await expect(all(path, { listen: "127.0.0.1:0" })).rejects.toThrow(/no counting option listen/);
});
