// The built entry, by the package's name.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { expect, onTestFinished, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const { startProbe, Failure, UsageFailure } = createRequire(import.meta.url)("rmon-probe");

const capture = (frames = [frame(1, 2, 96), frame(1, 2, 96), frame(2, 1, 196)]) => ({
  file: scratchFile(pcap(frames)),
});

async function started(start) {
  const probe = await startProbe(start);
  onTestFinished(() => probe.stop());
  return probe;
}

test("reads tables and scalars by name, with 64-bit counters as bigints", async () => {
  const probe = await started({ sources: [capture()] });
  expect(await probe.readTable("etherStatsTable")).toMatchObject([
    {
      etherStatsIndex: 1,
      etherStatsPkts: 3,
      etherStatsOctets: 400,
      etherStatsOwner: "monitor",
      etherStatsStatus: "valid",
    },
  ]);
  expect(await probe.readTable("hostHighCapacityTable")).toMatchObject([
    { hostAddress: expect.stringMatching(/:01$/), hostHighCapacityOutPkts: 2n },
    { hostAddress: expect.stringMatching(/:02$/), hostHighCapacityOutPkts: 1n },
  ]);
  expect(probe.url).toBeUndefined();
  expect(await probe.readTable("interfaces")).toEqual([{ ifNumber: 1 }]);
  await expect(probe.readTable("hostsTable")).rejects.toThrow("there is no table hostsTable (did you mean hostTable?)");
});

test("gives a table of several pages whole, and two probes keep apart", async () => {
  const many = capture(Array.from({ length: 2500 }, (_, i) => frame(i + 2, 1)));
  const probes = await Promise.all([started({ sources: [many] }), started({ sources: [capture()] })]);
  const senders = async (probe) => (await probe.readTable("matrixSDTable")).map((row) => row.matrixSDSourceAddress);
  const [large, small] = await Promise.all(probes.map(senders));
  expect([large.length, new Set(large).size, small.length]).toEqual([2500, 2500, 2]);
});

test("takes a config file, over which options win, and logs to the caller", async () => {
  const text = `sources: [{ file: ${capture().file} }]\ncollect: stats\nsnmp: { community: s3cret }\nvalues: { sysName: lab }\n`;
  const logged = [];
  const probe = await started({
    config: scratchFile(text, "probe.yaml"),
    options: { collect: ["hosts"], listen: [] },
    log: (...entry) => logged.push(entry),
  });
  expect(await probe.readTable("system")).toMatchObject([{ sysName: "lab" }]);
  expect([probe.snmp, await probe.readTable("etherStatsTable")]).toEqual([[], []]);
  expect(await probe.readTable("hostTable")).toHaveLength(2);
  expect(logged).toEqual([["warn", expect.stringContaining("every user can read it")]]);
});

test("frees the state folder after a start that failed and after a stop, and then reads no more", async () => {
  const options = { stateDir: scratchFolder() };
  const failure = await startProbe({ sources: [{ file: scratchFile("this is no capture") }], options }).catch(
    (error) => error,
  );
  expect([failure instanceof Failure, failure instanceof UsageFailure]).toEqual([true, false]);
  const probe = await started({ sources: [capture()], options });
  await expect(startProbe({ sources: "demo", options })).rejects.toThrow("another probe is using the state folder");
  await Promise.all([probe.stop(), probe.stop(), probe.stopped]);
  await expect(probe.readTable("hostTable")).rejects.toThrow("the probe has stopped");
  await started({ sources: [capture()], options });
});

test.each([
  [undefined, "startProbe takes an object"],
  [{}, "there is nothing to count"],
  [{ source: [] }, "did you mean sources?"],
  [{ sources: ["eth0"] }, "a list of { interface: NAME }"],
  [{ sources: "demo", maxRows: 5 }, "maxRows belongs under options"],
  [{ sources: "demo", options: "--max-rows 5" }, "options: give an object"],
  [{ sources: "demo", options: { maxRow: 5 } }, "did you mean maxRows?"],
  [{ sources: "demo", options: { maxRows: -1 } }, "options.maxRows: give a whole number"],
  [{ sources: "demo", options: { community: null } }, "options.community: give a string"],
  [{ sources: "demo", options: { user: "nobody" } }, "would change the whole process"],
])("refuses %j as a wrong call", async (start, message) => {
  const failure = await startProbe(start).catch((error) => error);
  expect([failure instanceof UsageFailure, failure.message]).toEqual([true, expect.stringContaining(message)]);
});

function runProgram(program, input) {
  const options = { cwd: installedPath("."), encoding: "utf8", input, timeout: 30_000 };
  const source = `import { startProbe, Failure } from "rmon-probe";\n${program}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", source], options);
  return { status, stdout, stderr };
}

test("a program gets no output and no signal handlers from it, and ends by itself after the stop", () => {
  const result = runProgram(`
    const probe = await startProbe({ sources: "demo", options: { http: "127.0.0.1:0" } });
    const { status } = await fetch(probe.url + "metrics");
    const handlers = process.eventNames().filter((name) => String(name).startsWith("SIG"));
    const interfaces = await probe.readTable("interfaces");
    await probe.stop();
    console.log(handlers.length, interfaces[0].ifNumber > 0, status);`);
  expect(result).toEqual({ status: 0, stdout: "0 true 200\n", stderr: "" });
});

test("a source that fails after the start rejects `stopped`, and every later read", () => {
  const program = `
    const probe = await startProbe({ sources: [{ file: "-" }] });
    const failure = await probe.stopped.catch((error) => error);
    console.log(failure instanceof Failure, failure === (await probe.readTable("system").catch((error) => error)));`;
  expect(runProgram(program, "this is no capture, but it is long enough")).toEqual({
    status: 0,
    stdout: "true true\n",
    stderr: "",
  });
});

describeWith(["snmp"], "a manager", () => {
  test("can restart an embedded probe, which keeps its ports and goes on being read", async () => {
    const probe = await started({ sources: [capture()], options: { writeCommunity: "private", http: "127.0.0.1:0" } });
    const { set, get } = snmpTools({ prefix: [], port: probe.snmp[0].port });
    await set({ "sysName.0": "before" });
    const name = async () => (await probe.readTable("system"))[0].sysName;
    expect(await name()).toBe("before");
    await set({ "probeResetControl.0": "coldBoot" });
    await expect.poll(name).not.toBe("before");
    expect(await get("etherStatsPkts.1")).toBe(3);
    expect((await fetch(probe.url)).status).toBe(200);
  });
});
