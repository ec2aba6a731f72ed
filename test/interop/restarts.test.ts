import { existsSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { pcap, records } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const FRAMES = officeFrames(6000);
const sum = (column) => Object.values(column).reduce((total, each) => total + each, 0);

function saboteur() {
  const folder = scratchFolder();
  return {
    prefix: ["env", `SABOTAGE=${folder}`, `NODE_OPTIONS=--require ${installedPath("test/support/sabotage.cjs")}`],
    order(kind, order) {
      // A thread must not find the file empty.
      writeFileSync(join(folder, "draft"), order);
      renameSync(join(folder, "draft"), join(folder, kind));
    },
    isPending: (kind) => existsSync(join(folder, kind)),
  };
}

async function piped(...options) {
  const { prefix, ...sabotage } = saboteur();
  const probe = await startProbe(["-r", "-", ...options], { prefix });
  const snmp = snmpTools(probe);
  await probe.feed(pcap(FRAMES));
  await expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(FRAMES.length);
  return { probe, ...snmp, ...sabotage };
}

async function mirrored(...options) {
  const [network, { prefix, ...sabotage }] = [namespace(), saboteur()];
  network.addCable();
  const probe = await startProbe(["-i", "mirror", ...options], { prefix: [...network.prefix, ...prefix] });
  const snmp = snmpTools(probe);
  await network.send(pcap(FRAMES));
  await expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(FRAMES.length);
  return { probe, ...network, ...snmp, ...sabotage };
}

describeWith(["snmp"], "a thread that fails", () => {
  test.each(["1", "3"])(
    "an aggregator of %s is replaced; rows stay, and counts lack one batch at most",
    async (workers) => {
      const { probe, get, walk, set, order } = await piped(
        "--workers",
        workers,
        "--collect",
        "stats,hosts,matrix,addresses,applications",
      );
      const columns = ["hostOutPkts", "matrixSDPkts", "nlMatrixSDPkts", "alMatrixSDPkts", "alHostInPkts"];
      const before = await Promise.all(columns.map(walk));
      order("aggregator", "die");
      await probe.feed(records(FRAMES));
      await expect.poll(() => get("rmonProbeSourceRestarts.1")).toBeGreaterThan(0);
      await expect.poll(() => get("etherStatsPkts.1")).toBe(2 * FRAMES.length);

      const lost = await get("rmonProbeSourceLostInTables.1");
      expect(lost).toBeGreaterThan(0);
      expect(lost).toBeLessThanOrEqual(256 * (await get("rmonProbeSourceRestarts.1")));
      expect(await get("etherStatsDropEvents.1")).toBeGreaterThan(0);
      for (const [place, after] of (await Promise.all(columns.map(walk))).entries()) {
        expect(Object.keys(after)).toEqual(Object.keys(before[place]));
        expect(sum(after)).toBeLessThanOrEqual(2 * sum(before[place]));
        // A frame counts at up to three layers.
        expect(sum(after)).toBeGreaterThanOrEqual(2 * sum(before[place]) - 3 * lost);
      }
      expect(probe.log).toMatch(/aggregator thread failed \(sabotaged\); restarting/);
      expect(await set({ "matrixControlDataSource.2": "ifIndex.1", "matrixControlStatus.2": "valid" })).toBe("noError");
    },
  );

  test("one that fails again and again ends the probe", async () => {
    const { probe, order } = await piped();
    order("aggregator", "die always");
    for (let i = 0; i < 5; i++) void probe.feed(records(FRAMES));
    expect(await probe.closed).toBe(1);
    expect(probe.log).toMatch(/rmon-probe: aggregator thread failed \(sabotaged\); giving up after 5 restarts/);
  });

  test("one that is reading a file or a pipe ends the probe, since it cannot go on from there", async () => {
    const { probe, order } = await piped();
    order("capture", "die idle");
    expect(await probe.closed).toBe(1);
    expect(probe.log).toMatch(/capture thread of stdin failed \(sabotaged\); its read position is lost/);

    const sabotage = saboteur();
    sabotage.order("capture", "die");
    const { status, stdout } = runCommand(["report", scratchFile(pcap(FRAMES))], sabotage);
    expect([status, stdout]).toEqual([1, ""]);
  });

  test("one that has read its file is replaced, and reads nothing twice", async () => {
    const { prefix, order } = saboteur();
    const { get, set, walk } = snmpTools(await startProbe(["-r", scratchFile(pcap(FRAMES))], { prefix }));
    order("capture", "die idle");
    await expect.poll(() => get("rmonProbeSourceRestarts.1")).toBe(1);
    expect(await set({ "etherStatsDataSource.2": "ifIndex.1", "etherStatsStatus.2": "valid" })).toBe("noError");
    expect(await walk("etherStatsPkts")).toEqual({ 1: FRAMES.length, 2: 0 });
  });
});

describeWith(["namespaces", "snmp", "tcpreplay"], "a thread that fails on a mirror port", () => {
  test("a capture worker that dies is replaced, and frames counted and lost add up to frames sent", async () => {
    const { send, get, walk, order, shell } = await mirrored();
    const ipFrames = sum(await walk("nlHostOutPkts"));
    order("capture", "die");
    await send(pcap(FRAMES));
    await expect.poll(() => get("rmonProbeSourceRestarts.1")).toBe(1);
    await expect
      .poll(async () => (await get("etherStatsPkts.1")) + (await get("ifInDiscards.1")))
      .toBe(2 * FRAMES.length);
    expect(await get("rmonProbeSourceLostInProbe.1")).toBeGreaterThan(0);

    const [counted, ipCounted] = [await get("etherStatsPkts.1"), sum(await walk("nlHostOutPkts"))];
    await send(pcap(FRAMES));
    await expect.poll(() => get("etherStatsPkts.1")).toBe(counted + FRAMES.length);
    expect(sum(await walk("nlHostOutPkts"))).toBe(ipCounted + ipFrames);
    expect(shell("ip -d link show mirror")).toContain("promiscuity 1");
  });

  test("threads that hang are replaced, and a SET that waited for them is carried out", async () => {
    const { probe, send, get, walk, order, isPending } = await mirrored();
    order("aggregator", "hang");
    await send(pcap(FRAMES));
    await expect.poll(() => isPending("aggregator")).toBe(false);
    order("capture", "hang idle");
    await expect.poll(() => isPending("capture")).toBe(false);
    const patient = snmpTools(probe, { extra: ["-t40"] });
    expect(await patient.set({ "etherStatsDataSource.2": "ifIndex.1", "etherStatsStatus.2": "valid" })).toBe("noError");

    await send(pcap(FRAMES));
    await expect.poll(() => walk("etherStatsPkts")).toEqual({ 1: 3 * FRAMES.length, 2: FRAMES.length });
    expect(await get("rmonProbeSourceRestarts.1")).toBe(2);
    expect(probe.log.match(/failed \(it hung\); restarting/g)).toHaveLength(2);
  });
});
