import { describe, expect, test } from "vitest";
import { Tag } from "../../src/snmp/wire/value.ts";
import { frame, indexOf } from "../support/captures.ts";
import { restarts } from "../support/restarts.ts";

const HOST = `hostOutPkts.1.${indexOf(1)}`;
const ALARM = { Variable: HOST, Interval: 1, SampleType: "absoluteValue", Status: "valid" };
const WATCHED = { rows: { alarm: [{ index: 1, variable: HOST, interval: 1, sampleType: "absoluteValue" }] } };
const containing = (...texts) => texts.map((text) => expect.stringContaining(text));

async function loseHost({ feed, pass, set }, how = "toggle") {
  feed([frame(1, 2)]);
  await pass(1);
  if (how === "evict") feed(Array.from({ length: 2000 }, (_, i) => frame(10 + i, 2)));
  else for (const status of ["underCreation", "valid"]) await set({ "hostControlStatus.1": status });
  await pass(1);
}

describe("an alarm whose variable goes", () => {
  test.each(["evict", "toggle"])("is removed with a warning, and back at the next start: %s", async (how) => {
    const start = restarts();
    const probe = await start(WATCHED);
    await loseHost(probe, how);
    expect(await probe.walk("alarmStatus")).toEqual({});
    expect(probe.warnings).toEqual(containing(`removed alarmTable.1: its variable ${HOST} is gone`));
    const { walk, warnings } = await start(WATCHED);
    expect([await walk("alarmStatus"), warnings]).toEqual([{ 1: 1 }, []]);
  });

  test("comes back as a manager made it, unless the manager has removed it too", async () => {
    const start = restarts();
    const probe = await start();
    probe.feed([frame(1, 2)]);
    for (const index of [1, 2]) await probe.setRow("alarm", index, ALARM);
    await loseHost(probe);
    await probe.setRow("alarm", 2, { Status: "invalid" });
    expect(await (await start()).walk("alarmStatus")).toEqual({ 1: 1 });
  });

  test("does not take the place of a newer one in a full table", async () => {
    const start = restarts({}, { maxControlRows: 2 });
    const probe = await start();
    probe.feed([frame(1, 2)]);
    for (const index of [1, 2]) await probe.setRow("alarm", index, ALARM);
    await loseHost(probe);
    await probe.setRow("alarm", 3, { ...ALARM, Variable: "sysUpTime.0" });
    expect(probe.warnings.at(-1)).toContain("the removed alarmTable.1 is dropped");
    expect(await (await start()).walk("alarmStatus")).toEqual({ 2: 1, 3: 1 });
  });
});

describe("a row that is reclaimed", () => {
  test("is back and active at the next start if it is a default row, and gone if it was never finished", async () => {
    const start = restarts();
    const { set, reclaim, warnings } = await start();
    await set({ "etherStatsStatus.1": "underCreation", "etherStatsStatus.2": "createRequest" });
    await reclaim();
    expect(warnings).toEqual(
      containing(...[1, 2].map((row) => `removed etherStatsTable.${row}: it was left inactive`)),
    );
    expect(await (await start()).walk("etherStatsStatus")).toEqual({ 1: 1 });
  });

  test("gets all of its configured objects back, if it is a user history", async () => {
    const config = {
      rows: { usrHistoryControl: [{ index: 1, objects: 2 }] },
      values: { "usrHistoryObjectVariable.1.1": "sysUpTime.0", "usrHistoryObjectVariable.1.2": "ifInOctets.1" },
    };
    const start = restarts();
    const { setRow, reclaim } = await start(config);
    await setRow("usrHistoryControl", 1, { Status: "notInService", Objects: 1 });
    await reclaim();
    expect(await (await start(config)).walk("usrHistoryObjectVariable.1")).toEqual({
      1: "sysUpTime.0",
      2: "ifInOctets.1",
    });
  });
});

describe("the index of a row that the probe removed", () => {
  const OTHER = { ...ALARM, Variable: "sysUpTime.0" };

  async function withLostAlarm(isConfigured) {
    const start = restarts();
    const config = isConfigured ? WATCHED : {};
    const probe = await start(config);
    probe.feed([frame(1, 2)]);
    if (!isConfigured) await probe.setRow("alarm", 1, ALARM);
    await loseHost(probe);
    return { ...probe, variablesAfterRestart: async () => (await start(config)).walk("alarmVariable") };
  }

  describe.each([true, false])("(configured: %s)", (isConfigured) => {
    test.each(["removed", "reclaimed"])("can be used by an alarm that is then %s", async (end) => {
      const { setRow, reclaim, variablesAfterRestart } = await withLostAlarm(isConfigured);
      await setRow("alarm", 1, OTHER);
      await setRow("alarm", 1, { Status: end === "removed" ? "invalid" : "underCreation" });
      await reclaim();
      expect(await variablesAfterRestart()).toEqual({ 1: HOST });
    });

    test("goes to an alarm that stays, with a warning", async () => {
      const { setRow, warnings, variablesAfterRestart } = await withLostAlarm(isConfigured);
      await setRow("alarm", 1, OTHER);
      await setRow("alarm", 1, { Owner: "me" });
      expect(warnings.slice(1)).toEqual(containing("the new alarmTable.1 replaces a row that was due back"));
      expect(await variablesAfterRestart()).toEqual({ 1: "sysUpTime.0" });
    });
  });

  test("can be borrowed after a default row was reclaimed", async () => {
    const start = restarts();
    const { setRow, reclaim } = await start();
    await setRow("hostControl", 1, { Status: "underCreation" });
    await reclaim();
    for (let round = 0; round < 2; round++) {
      await setRow("hostControl", 1, { DataSource: "ifIndex.1", Status: "valid" });
      await setRow("hostControl", 1, { Status: "invalid" });
    }
    const { walk, warnings } = await start();
    expect([await walk("hostControlStatus"), warnings]).toEqual([{ 1: 1 }, []]);
  });
});

describe("a configured, volatile template", () => {
  const config = {
    rows: {
      cdtTemplate: [{ name: "a", type: "ppp", commonDescr: "configured", pppPeerDefIpAddrSrc: "pool" }],
      cdtPppPeerIpAddrPool: [{ cdtTemplateName: "a", priority: 1, name: "pool" }],
    },
  };

  test("is as configured again after a SET and a restart", async () => {
    const start = restarts();
    expect(await (await start(config)).set({ "cdtCommonDescr.1.97": "set" })).toBe("NoError");
    expect(String(await (await start(config)).get("cdtCommonDescr.1.97"))).toBe("configured");
  });

  test("has its pools again, which went with a change that was not saved", async () => {
    const start = restarts();
    const { set, walk, warnings } = await start(config);
    expect(await set({ "cdtPppPeerDefIpAddrSrc.1.97": "dhcp" })).toBe("NoError");
    expect(await walk("cdtPppPeerIpAddrPoolStatus")).toEqual({});
    expect(warnings).toEqual(containing("removed cdtPppPeerIpAddrPoolTable.1.97.1: its template takes no"));
    expect(await (await start(config)).walk("cdtPppPeerIpAddrPoolStatus")).toEqual({ "1.97.1": 1 });
  });

  test("stays away, with its pools, once a manager has destroyed it", async () => {
    const start = restarts();
    await (await start(config)).set({ "cdtTemplateStatus.1.97": "destroy" });
    const { walk } = await start(config);
    expect([await walk("cdtTemplateStatus"), await walk("cdtPppPeerIpAddrPoolStatus")]).toEqual([{}, {}]);
  });
});

test("a configured target and its binding are back after either was reclaimed", async () => {
  const config = {
    rows: {
      cdtTemplateTarget: [{ type: "interface", id: "00 00 00 01" }],
      rmonProbeTemplateBinding: [{ ifIndex: 1, template: "a" }],
    },
  };
  const start = restarts();
  const statuses = async ({ walk }) =>
    [await walk("cdtTemplateTargetStatus"), await walk("rmonProbeTemplateBindingStatus")].flatMap(Object.values);
  for (const column of ["cdtTemplateTargetStatus", "rmonProbeTemplateBindingStatus"]) {
    const probe = await start(config);
    expect(await statuses(probe)).toEqual([1, 1]);
    const [index] = Object.keys(await probe.walk(column));
    expect(await probe.set({ [`${column}.${index}`]: "notInService" })).toBe("NoError");
    await probe.reclaim();
    expect([await statuses(probe), probe.warnings]).toEqual([[], containing("removed ", "removed ")]);
  }
  expect(await statuses(await start(config))).toEqual([1, 1]);
});

describe("the default log", () => {
  test("is permanent(4), which cannot be written (RFC 2579), and its other settings are saved", async () => {
    const start = restarts();
    const { set } = await start();
    for (const value of [2, 3, 4]) {
      const varbinds = { "nlmConfigLogEntryLimit.0": 9, "nlmConfigLogStorageType.0": { tag: Tag.Integer, value } };
      expect(await set(varbinds)).toBe("WrongValue at 2");
    }
    await set({ "nlmConfigLogEntryLimit.0": 7 });
    const { get } = await start();
    expect([await get("nlmConfigLogStorageType.0"), await get("nlmConfigLogEntryLimit.0")]).toEqual([4, 7]);
  });

  test("is there although a state file has it as removed", async () => {
    const { get, warnings } = await restarts({ "nlmConfigLogTable.0": {} })();
    expect([await get("nlmConfigLogEntryStatus.0"), warnings]).toEqual([1, []]);
  });
});

test("each start names the rows that saved state hides, and the fix works", async () => {
  const config = { rows: { event: [{ index: 1 }, { index: 2 }] } };
  const start = restarts({ "hostControlTable.1": {} });
  await (await start(config)).set({ "eventStatus.1": "invalid", "eventStatus.2": "underCreation" });
  const { warnings, set } = await start(config);
  expect(warnings).toEqual(
    containing(
      "hides the default hostControlTable.1: it is saved as removed",
      "hides the configured eventTable.1: it is saved as removed",
      "hides the configured eventTable.2: it is saved as inactive",
    ),
  );
  expect(warnings[1]).toContain('set it again over SNMP, or stop the probe and delete "eventTable.1" from /state/');
  await set({
    "hostControlDataSource.1": "ifIndex.1",
    "hostControlStatus.1": "valid",
    "eventStatus.1": "valid",
    "eventStatus.2": "valid",
  });
  expect((await start(config)).warnings).toEqual([]);
});

test("a saved row that cannot be used is named if it stands in the place of a default one", async () => {
  const setting = { active: true, columns: { etherStatsDataSource: "1.3.6.1.2.1.2.2.1.1.9" } };
  const { warnings } = await restarts({ "etherStatsTable.1": { setting } })();
  expect(warnings).toEqual(containing("kept but not in use", "hides the default etherStatsTable.1"));
});
