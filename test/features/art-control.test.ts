import { describe, expect, test } from "vitest";
import { MIB } from "../../src/snmp/control/memory-budget.ts";
import { answered, artIndex, artRig, HTTPS, withArt } from "../support/art.ts";
import { childOf, IP_TCP } from "../support/ip.ts";
import { restarts } from "../support/restarts.ts";

const PAIR = artIndex(HTTPS, [2, 1]);
const NEW_ROW = { DataSource: "ifIndex.1", Status: "createAndGo" };

/** Indexes of protocolDirTable. */
const TCP = "12.1.0.0.1.0.0.8.0.0.0.0.6.3.0.0.0";
const portRow = (protocol, port) => `16.1.0.0.1.0.0.8.0.0.0.0.${protocol}.0.0.${port >> 8}.${port & 255}.4.0.0.0.0`;

const progress = async (probe) =>
  Object.values(await probe.read("artControl", 1, ["TimeRemaining", "Duration", "GeneratedRpts", "RptStartTime"]));

describe("a control row", () => {
  test("is there by default for each Ethernet source", async () => {
    const { walk } = await artRig({ sourceCount: 2, atmCount: 1 });
    expect(await walk("artControlDataSource")).toEqual({ 1: "ifIndex.1", 2: "ifIndex.2" });
    expect(await walk("artControlDuration")).toEqual({ 1: 60, 2: 60 });
  });

  test("counts down, and replaces its report at the end of each interval", async () => {
    const probe = await artRig();
    expect(await progress(probe)).toEqual([60, 60, 0, 0]);
    await probe.see(answered(1, [1000]));
    await probe.until(45.5);
    expect(await progress(probe)).toEqual([15, 60, 0, 0]);
    await probe.see(answered(61, [1000, 1000], { client: 3 }));
    expect(await probe.walk("artTotalResponses")).toEqual({ [PAIR]: 1 });
    await probe.until(120);
    expect(await progress(probe)).toEqual([60, 60, 2, 6000]);
    expect(await probe.walk("artTotalResponses")).toEqual({ [artIndex(HTTPS, [2, 3])]: 2 });
  });

  test("abandons its interval when the time is set, and stops at 0 with its last report", async () => {
    const probe = await artRig();
    await probe.see(answered(1, [1000]));
    await probe.until(20);
    await probe.setRow("artControl", 1, { TimeRemaining: 10 });
    await probe.see(answered(21, [7000], { ports: [40_001, 443] }));
    await probe.until(30);
    const report = { TotalResponses: 1, MinRspTime: 7, ServerOctets: 1058 };
    expect(await probe.read("art", PAIR, Object.keys(report))).toEqual(report);
    expect(await progress(probe)).toEqual([10, 10, 1, 2000]);
    await probe.setRow("artControl", 1, { TimeRemaining: 0 });
    await probe.until(500);
    expect(await progress(probe)).toEqual([0, 0, 1, 2000]);
    expect(await probe.read("art", PAIR, Object.keys(report))).toEqual(report);
  });

  test("on a port, holds its countdown until it is in step with midnight UTC", async () => {
    const probe = await artRig({ collect: [] });
    Object.assign(probe.sources[0], { kind: "live", timeOfDayAtZero: Date.parse("2026-03-01T22:58:20Z") });
    await probe.setRow("artControl", 1, { ...NEW_ROW, TimeRemaining: 300 });
    await probe.see(answered(1, [1000]));
    await probe.until(100);
    expect(await progress(probe)).toEqual([300, 300, 0, 0]);
    await probe.until(399);
    expect(await progress(probe)).toEqual([1, 300, 0, 0]);
    await probe.until(400);
    expect(await probe.walk("artTotalResponses")).toEqual({ [PAIR]: 1 });
    await probe.until(700);
    expect(await progress(probe)).toEqual([300, 300, 2, 40_000]);
  });

  test("needs thresholds in order, which are then fixed", async () => {
    const { set, setRow } = await artRig({ collect: [] });
    await setRow("artControl", 1, { ...NEW_ROW, RspTime2: 24, Status: "createAndWait" });
    expect(await set({ "artControlStatus.1": "active" })).toBe("InconsistentValue at 1");
    await setRow("artControl", 1, { RspTime2: 25, RspTimeout: 799 });
    expect(await set({ "artControlStatus.1": "active" })).toBe("InconsistentValue at 1");
    await setRow("artControl", 1, { RspTimeout: 800, Status: "active" });
    expect(await set({ "artControlRspTime1.1": 5 })).toBe("InconsistentValue at 1");
    expect(await set({ "artControlTimeRemaining.1": 86_401 })).toBe("WrongValue at 1");
  });

  test("holds a flow table, memory and a report only while it is active", async () => {
    const probe = await artRig({ collect: [] });
    const before = probe.memory.reserved;
    await probe.setRow("artControl", 1, NEW_ROW);
    expect(await probe.walk("rmonProbeFlowLimit")).toEqual({ 1: 1000 });
    expect(probe.memory.reserved).toBeGreaterThan(before);
    await probe.see(answered(1, [1000]));
    await probe.until(60);
    await probe.setRow("artControl", 1, { Status: "notInService" });
    for (const column of ["artTotalResponses", "artSummaryClients", "rmonProbeFlowLimit"]) {
      expect(await probe.walk(column)).toEqual({});
    }
    expect(probe.memory.reserved).toBe(before);
    expect(probe.dataClock.nextDeadline).toBe(Number.POSITIVE_INFINITY);
  });

  test("is refused if the memory budget has no room for it", async () => {
    const { setRow } = await artRig({ collect: [], maxRows: 65_536, memoryLimit: 64 * MIB });
    await expect(setRow("artControl", 1, NEW_ROW)).rejects.toThrow("ResourceUnavailable");
  });
});

describe("when a file's clock stops", () => {
  test("the report under way ends there", async () => {
    const probe = await artRig();
    await probe.see(answered(1, [1000]), answered(70, [1000, 1000], { ports: [40_001, 443] }));
    await probe.endFile();
    expect(await probe.walk("artTotalResponses")).toEqual({ [PAIR]: 2 });
    expect(await progress(probe)).toEqual([0, 60, 2, 6000]);
  });

  test("neither a remainder without requests nor a later SET replaces the last report", async () => {
    const probe = await artRig();
    await probe.see(answered(1, [1000]), answered(70, [], { client: 3 }));
    await probe.endFile();
    await probe.setRow("artControl", 1, { TimeRemaining: 5 });
    expect(await probe.walk("artTotalResponses")).toEqual({ [PAIR]: 1 });
    expect(await progress(probe)).toEqual([0, 5, 1, 0]);
  });

  test("ten years of silence have counted as reports, without being made", async () => {
    const probe = await artRig();
    const minutes = 10 * 365 * 1440;
    await probe.see(answered(1, [1000]), answered(60 * minutes + 5, [1000, 1000]));
    await probe.endFile();
    expect(await probe.walk("artTotalResponses")).toEqual({ [PAIR]: 2 });
    expect(await progress(probe)).toEqual([0, 60, (minutes + 1) % 65_536, (6000 * minutes) % 2 ** 32]);
  });
});

describe("protocolDir2ArtConfig", () => {
  test("is on for TCP, its ports and DNS, and only the probe says what is supported", async () => {
    const { get, set } = await artRig();
    const rows = [TCP, portRow(6, 443), portRow(17, 53), portRow(17, 123), "8.1.0.0.1.0.0.8.0.2.0.0"];
    expect(await Promise.all(rows.map((row) => get(`protocolDir2ArtConfig.${row}`)))).toEqual([3, 3, 3, 1, 1]);
    expect(await set({ [`protocolDir2ArtConfig.${rows[1]}`]: 1 })).toBe("InconsistentValue at 1");
    expect(await set({ [`protocolDir2ArtConfig.${rows[3]}`]: 3 })).toBe("InconsistentValue at 1");
  });

  test("when turned off, deletes the protocol's rows and what was collected for the next report", async () => {
    const probe = await artRig();
    const both = (second) => [443, 80].map((port) => answered(second, [1000], { ports: [30_000 + second, port] }));
    const turn = (value) => probe.setRow("protocolDir2", portRow(6, 443), { ArtConfig: value });
    const http = artIndex(childOf(IP_TCP, 80), [2, 1]);
    await probe.see(...both(1), ...both(61));
    await turn("supportedOff");
    expect(await probe.walk("artTotalResponses")).toEqual({ [http]: 1 });
    expect(await probe.walk("artSummaryClients")).toEqual({ [artIndex(childOf(IP_TCP, 80), [2])]: 1 });
    await probe.see(...both(70));
    await turn("supportedOn");
    await probe.see(...both(80));
    await probe.until(120);
    expect(await probe.walk("artTotalResponses")).toEqual({ [http]: 3, [PAIR]: 1 });
  });
});

test("a saved row and a saved switch come back, and work", async () => {
  const start = restarts({}, { collect: [] });
  const first = await start();
  await first.setRow("artControl", 1, { ...NEW_ROW, TimeRemaining: 10, RspTime1: 2 });
  await first.setRow("protocolDir2", portRow(6, 80), { ArtConfig: "supportedOff" });
  await first.pass(4);
  await first.setRow("artControl", 1, { Owner: "noc" });

  const probe = withArt(await start());
  expect(await progress(probe)).toEqual([10, 10, 0, 0]);
  await probe.see(answered(1, [3000]), answered(1, [3000], { ports: [40_000, 80] }));
  await probe.until(10);
  expect(await probe.walk("artRsps2")).toEqual({ [PAIR]: 1 });
});
