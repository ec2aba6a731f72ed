import { describe, expect, test } from "vitest";
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { circuitOf, Oam, PayloadType } from "../../src/codec/atm/cell.ts";
import { managementCell } from "../../src/features/atm/demo/cells.ts";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { atmRig } from "../support/atm-rig.ts";
import { frame } from "../support/captures.ts";
import { rig } from "../support/rig.ts";
import { collector } from "../support/sflow.ts";

const WRAP_MS = 10 * 2 ** 32;
const valid = { Status: "valid" };

async function probeAt(time, options) {
  const probe = await rig(options);
  await probe.dataClock.advanceTo(time);
  return { ...probe, wait: (seconds) => probe.dataClock.advanceTo(probe.dataClock.now() + 1000 * seconds) };
}

describe("after 497 days", () => {
  // The first is where a signed number would turn negative.
  test.each([2 ** 31, 2 ** 32])("every TimeTicks object tells sysUpTime as it was, past %d ticks", async (ticks) => {
    const probe = await probeAt(10 * (ticks + 1000), { collect: COLLECTIONS, atmCount: 1 });
    for (const { default: fill } of Object.values(import.meta.glob("../features/coverage/*.ts", { eager: true })))
      await fill(probe);
    const now = await probe.get("sysUpTime.0");
    expect(now).toBe((probe.dataClock.now() / 10) % 2 ** 32);

    const recent = new Set();
    for (const [name, { syntax }] of OBJECTS) {
      // Histories reach back further, and the last holds what a notification carried.
      if (syntax?.tag !== Tag.TimeTicks || /^etherHistory|TimeTicksVal$/.test(name)) continue;
      const values = await probe.walk(name);
      // So does the last report of ART's default row, which has run since the clock was 0.
      if (name === "artControlRptStartTime") delete values[1];
      for (const value of Object.values(values).filter((value) => value !== 0)) {
        expect([name, value >= (ticks + 1000) % 2 ** 32 && value <= now]).toEqual([name, true]);
        recent.add(name);
      }
    }
    expect(recent.size).toBeGreaterThan(20);
  });

  test("history, alarms, reports and captures go on across the wrap", async () => {
    const { setRow, set, feed, wait, walk, get } = await probeAt(WRAP_MS - 2960);
    const sampling = { Interval: 1, SampleType: "deltaValue", StartupAlarm: "risingAlarm", RisingEventIndex: 1 };
    await setRow("event", 1, { Type: "log", ...valid });
    await setRow("alarm", 1, { ...sampling, Variable: "sysUpTime.0", RisingThreshold: 101, ...valid });
    await setRow("alarm", 2, { ...sampling, Variable: "etherStatsPkts.1", RisingThreshold: 5, ...valid });
    await setRow("historyControl", 1, { DataSource: "ifIndex.1", Interval: 1, ...valid });
    await setRow("hostTopN", 1, { HostIndex: 1, RateBase: "hostTopNOutPkts", TimeRemaining: 5, ...valid });
    await setRow("filter", 1, { ChannelIndex: 1, ...valid });
    await setRow("channel", 1, { IfIndex: 1, DataControl: "on", ...valid });
    await setRow("bufferControl", 1, { ChannelIndex: 1, ...valid });
    await set({
      "usrHistoryControlObjects.1": 1,
      "usrHistoryControlInterval.1": 1,
      "usrHistoryObjectVariable.1.1": "sysUpTime.0",
      "usrHistoryObjectSampleType.1.1": "deltaValue",
      "usrHistoryControlStatus.1": "createAndGo",
    });
    await wait(0);
    for (const count of [1, 2, 3, 4, 5]) {
      feed(Array(count).fill(frame(1, 2)));
      await wait(1);
    }
    const column = async (name) => Object.values(await walk(name));
    expect(await column("etherHistoryIntervalStart")).toEqual([2 ** 32 - 296, 2 ** 32 - 196, 2 ** 32 - 96, 4, 104]);
    expect(await column("etherHistoryPkts")).toEqual([1, 2, 3, 4, 5]);
    expect(await column("usrHistoryAbsValue")).toEqual([100, 100, 100, 100, 100]);
    // A change is sampled every half interval, so the fifth second's frames are seen after 4.5 s.
    expect([await get("alarmValue.1"), await column("logTime")]).toEqual([100, [154]]);
    // A TimeStamp from before the wrap stays as it is (RFC 2579).
    expect([await get("hostTopNRate.1.1"), await get("hostTopNStartTime.1")]).toEqual([15, 2 ** 32 - 296]);
    expect([...new Set(await column("captureBufferPacketTime"))]).toEqual([0, 1000, 2000, 3000, 4000]);
  });

  test("a full table still gives up its idle rows, and says when", async () => {
    const { feed, wait, walk, get } = await probeAt(WRAP_MS - 1000, { maxRows: 8 });
    for (let other = 2; other < 40; other++) {
      feed([frame(1, other)]);
      await wait(0.1);
    }
    expect(Math.max(...Object.values(await walk("hostOutPkts")))).toBe(38);
    expect(await get("hostControlLastDeleteTime.1")).toBe(270);
  });

  test("snmpEngineTime, which counts seconds, goes on", async () => {
    const { protocolClock, get } = await rig();
    await protocolClock.advanceTo(WRAP_MS + 40);
    expect([await get("snmpEngineTime.0"), await get("snmpEngineBoots.0")]).toEqual([42_949_673, 1]);
  });
});

test("a circuit's alarm that has cleared stays clear after 248 days", async () => {
  const { send, get, until } = await atmRig();
  send([managementCell(circuitOf(3, 77), PayloadType.EndToEndOam, Oam.Ais)]);
  expect(await get("rmonProbeCircuitOamState.1.3.77")).toBe(2);
  await until(250 * 86_400);
  expect(await get("rmonProbeCircuitOamState.1.3.77")).toBe(1);
});

test("sFlow's uptime wraps after 49 days, and its sequence goes on", async () => {
  const { endpoint, datagrams, drain } = await collector();
  const sflow = { ...NO_SFLOW, collectors: [endpoint], rate: 1, intervalSeconds: 0 };
  const { features, protocolClock, feed } = await rig({ sflow, collect: [] });
  await features.start();
  await protocolClock.advanceTo(2 ** 32 - 5000);
  for (const _ of [1, 2]) {
    feed([frame(1, 2)]);
    await protocolClock.advanceTo(protocolClock.now() + 5000);
    await drain();
  }
  const [before, after] = datagrams;
  expect([after.sequence - before.sequence, after.uptime - before.uptime]).toEqual([1, 5000 - 2 ** 32]);
});
