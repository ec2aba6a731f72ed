import { describe, expect, test } from "vitest";
import { counted, marked } from "../support/dscp.ts";
import { restarts } from "../support/restarts.ts";

const [LOCK, UNLOCK] = ["true", "false"].map((value) => ({ "dsmonAggControlLocked.0": value }));
const [ACTIVE, NOT_IN_SERVICE, NOT_READY] = [1, 2, 3];
const REFUSED = "InconsistentValue at 1";

const runs = () => restarts({}, { collect: ["dscp"] });

/** Profile 2 has EF in group 1, and row 5 counts by it. The profiles are left unlocked. */
async function withVoiceProfile(start = runs()) {
  const probe = await start();
  await probe.set(UNLOCK);
  await probe.setRow("dsmonAggControl", 2, { Descr: "voice or not", Status: "createAndGo" });
  await probe.setRow("dsmonAggGroup", "2.1", { Descr: "voice", Status: "createAndGo" });
  expect(await probe.set({ "dsmonAggGroupIndex.2.46": 1 })).toBe("NoError");
  await probe.setRow("dsmonStatsControl", 5, { DataSource: 1, AggProfile: 2, Status: "createAndGo" });
  return probe;
}

async function expectVoiceProfile({ feed, walk, get }) {
  feed([marked(46), marked(10), marked(0)]);
  expect(counted(await walk("dsmonStatsInPkts"))).toEqual({ "1.0": 1, "1.10": 1, "1.46": 1, "5.0": 2, "5.1": 1 });
  expect(String(await get("dsmonAggGroupDescr.2.1"))).toBe("voice");
}

test("dsmonCapabilities has bits 0 to 3 and 10, and a profile can have 64 groups", async () => {
  const { get } = await runs()();
  expect([await get("dsmonCapabilities.0"), await get("dsmonMaxAggGroups.0")]).toEqual([Buffer.of(0xf0, 0x20), 64]);
});

describe("dsmonAggControlLocked", () => {
  test("false deletes the counts and stops counting; true starts from zero, with a new CreateTime", async () => {
    const { feed, set, get, walk, pass } = await runs()();
    feed([marked(46)]);
    await set(UNLOCK);
    feed([marked(46)]);
    expect([await walk("dsmonStatsInPkts"), await get("dsmonStatsControlStatus.1")]).toEqual([{}, ACTIVE]);
    await pass(3);
    await set(LOCK);
    feed([marked(10)]);
    expect(counted(await walk("dsmonStatsInPkts"))).toEqual({ "1.10": 1 });
    expect(await get("dsmonStatsControlCreateTime.1")).toBe(300);
  });

  test("only a change of its value is counted and timed, or touches the counts", async () => {
    const { feed, set, get, pass } = await runs()();
    const after = async (values) => {
      await pass(1);
      await set(values);
      return [await get("dsmonAggControlChanges.0"), await get("dsmonAggControlLastChangeTime.0")];
    };
    feed([marked(46)]);
    expect([await after(LOCK), await get("dsmonStatsInPkts.1.46")]).toEqual([[0, 0], 1]);
    expect([await after(UNLOCK), await after(UNLOCK), await after(LOCK)].flat()).toEqual([1, 200, 1, 200, 2, 400]);
  });

  test.each([
    ["dsmonAggControlStatus.4", "createAndWait"],
    ["dsmonAggControlStatus.2", "notInService"],
    ["dsmonAggControlStatus.2", "destroy"],
    ["dsmonAggControlDescr.3", "other"],
    ["dsmonAggGroupIndex.2.10", 1],
    ["dsmonAggGroupStatus.9.0", "createAndGo"],
    ["dsmonAggGroupStatus.2.1", "destroy"],
  ])("%s can be set to %s only while it is false", async (name, value) => {
    const { set } = await withVoiceProfile();
    await set({ "dsmonAggControlStatus.3": "createAndWait", ...LOCK });
    expect(await set({ [name]: value })).toBe(REFUSED);
    expect(await set({ [name]: value, ...UNLOCK })).toBe(REFUSED);
    await set(UNLOCK);
    expect(await set({ [name]: value })).toBe("NoError");
  });

  test("does not hold back a profile's owner, nor the rows that count", async () => {
    const { set, setRow, get, feed, pass } = await runs()();
    expect(await set({ "dsmonAggControlOwner.1": "me" })).toBe("NoError");
    feed([marked(46)]);
    await pass(2);
    await setRow("dsmonStatsControl", 5, { DataSource: 1, AggProfile: 1, Status: "createAndGo" });
    feed([marked(46)]);
    const names = ["dsmonStatsInPkts.1.46", "dsmonStatsInPkts.5.46", "dsmonStatsControlCreateTime.5"];
    expect(await Promise.all(names.map(get))).toEqual([2, 1, 200]);
  });

  test.each([
    ["first", (varbinds) => varbinds],
    ["last", (varbinds) => varbinds.toReversed()],
  ])("one SET can make a profile, use it and lock, with the lock %s", async (_, ordered) => {
    const probe = await runs()();
    await probe.set(UNLOCK);
    const all = {
      ...LOCK,
      "dsmonStatsControlDataSource.5": 1,
      "dsmonStatsControlAggProfile.5": 2,
      "dsmonStatsControlStatus.5": "createAndGo",
      "dsmonAggGroupIndex.2.46": 1,
      "dsmonAggGroupDescr.2.1": "voice",
      "dsmonAggGroupStatus.2.1": "createAndGo",
      "dsmonAggControlStatus.2": "createAndGo",
    };
    expect(await probe.set(ordered(Object.entries(all)))).toBe("NoError");
    await expectVoiceProfile(probe);
  });
});

describe("a profile", () => {
  test("has 64 DSCPs while it is active, all in group 0 at first", async () => {
    const { set, walk } = await withVoiceProfile();
    const groups = async () =>
      Object.entries(await walk("dsmonAggGroupIndex")).flatMap(([at, group]) => (at.startsWith("2.") ? group : []));
    expect(await groups()).toEqual(Array(64).fill(0).with(46, 1));
    await set({ "dsmonAggControlStatus.2": "notInService" });
    expect(await groups()).toEqual([]);
    await set({ "dsmonAggControlStatus.2": "active" });
    expect(await groups()).toEqual(Array(64).fill(0));
  });

  test.each([
    ["dsmonAggGroupIndex.2.0", 64, "WrongValue at 1"],
    ["dsmonAggGroupIndex.2.64", 0, "NoCreation at 1"],
    ["dsmonAggGroupIndex.3.0", 0, "InconsistentName at 1"],
    ["dsmonAggGroupStatus.2.64", "createAndGo", "NoCreation at 1"],
    ["dsmonAggControlDescr.2", "while active", REFUSED],
    ["dsmonAggGroupDescr.2.1", "while active", REFUSED],
    ["dsmonAggControlDescr.2", "x".repeat(65), "WrongLength at 1"],
    ["dsmonAggControlStatus.1", "destroy", REFUSED],
    ["dsmonStatsControlAggProfile.5", 1, REFUSED],
    ["dsmonAggControlLocked.1", "true", "NoCreation at 1"],
  ])("%s = %s is refused", async (name, value, answer) => {
    const { set } = await withVoiceProfile();
    expect(await set({ [name]: value })).toBe(answer);
  });

  test("that is gone at the locking leaves its rows notReady, until they have another", async () => {
    const { set, get, walk } = await withVoiceProfile();
    expect(await set({ ...LOCK, "dsmonAggControlStatus.2": "destroy" })).toBe("NoError");
    expect(await walk("dsmonStatsControlStatus")).toEqual({ 1: ACTIVE, 5: NOT_READY });
    expect(await get("dsmonStatsInPkts.5.0")).toBe("NoSuchInstance");
    expect(await set({ "dsmonStatsControlStatus.5": "active" })).toBe(REFUSED);
    await set({ "dsmonStatsControlAggProfile.5": 1 });
    expect(await get("dsmonStatsControlStatus.5")).toBe(NOT_IN_SERVICE);
    await set({ "dsmonStatsControlStatus.5": "active" });
    expect(await get("dsmonStatsInPkts.5.0")).toBe(0);
  });

  test("that is made anew before the locking keeps its rows active", async () => {
    const { set, get, feed } = await withVoiceProfile();
    for (const status of ["destroy", "createAndGo"]) await set({ "dsmonAggControlStatus.2": status });
    await set(LOCK);
    feed([marked(46)]);
    expect([await get("dsmonStatsInPkts.5.0"), await get("dsmonStatsInPkts.5.1")]).toEqual([1, "NoSuchInstance"]);
  });
});

describe("after a restart", () => {
  test("profiles and rows are back and locked, although they were left unlocked", async () => {
    const start = runs();
    await withVoiceProfile(start);
    const probe = await start();
    await expectVoiceProfile(probe);
    expect([await probe.get("dsmonAggControlChanges.0"), probe.warnings]).toEqual([0, []]);
  });

  test("a default row has the saved profile that it was given, and profile 1 its changes", async () => {
    const start = runs();
    const { set } = await withVoiceProfile(start);
    await set({ "dsmonStatsControlStatus.1": "notInService", "dsmonAggGroupIndex.1.10": 8 });
    await set({ "dsmonStatsControlStatus.1": "active", "dsmonStatsControlAggProfile.1": 2 });
    await set({ "dsmonAggControlOwner.1": "me" });
    const { services, feed, get, warnings } = await start();
    await services.dsmon.start();
    feed([marked(46)]);
    expect([await get("dsmonStatsInPkts.1.1"), await get("dsmonAggGroupIndex.1.10"), warnings]).toEqual([1, 8, []]);
  });

  test("a profile that was made anew has none of its old groups", async () => {
    const start = runs();
    const { set } = await withVoiceProfile(start);
    for (const status of ["destroy", "createAndGo"]) await set({ "dsmonAggControlStatus.2": status });
    const { get, warnings } = await start();
    expect([await get("dsmonAggGroupIndex.2.46"), warnings]).toEqual([0, []]);
  });
});

describe("the config file", () => {
  const counting = { dsmonStatsControl: [{ index: 5, dataSource: 1, aggProfile: 2 }] };
  const config = {
    values: { "dsmonAggGroupIndex.2.46": 1 },
    rows: {
      ...counting,
      dsmonAggGroup: [{ dsmonAggControlIndex: 2, dsmonAggGroupIndex: 1, descr: "voice" }],
      dsmonAggControl: [{ index: 2 }],
    },
  };

  test("gives profiles and rows without unlocking", async () => {
    await expectVoiceProfile(await runs()(config));
  });

  test("a row whose profile is missing is notReady with a warning, and works once the file has the profile", async () => {
    const start = runs();
    const { services, get, warnings } = await start({ rows: counting });
    await services.dsmon.start();
    expect(await get("dsmonStatsControlStatus.5")).toBe(NOT_READY);
    expect(warnings).toEqual(["dsmonStatsControlTable.5 is not ready: dsmonAggControlTable has no active row 2"]);
    await expectVoiceProfile(await start(config));
  });

  test("a group in a missing profile is an error", async () => {
    await expect(runs()({ values: config.values })).rejects.toThrow("dsmonAggControlTable has no active row 2");
  });

  test("a profile of it that a manager has destroyed stays away, and the probe starts", async () => {
    const start = runs();
    const { set } = await start(config);
    await set(UNLOCK);
    await set({ "dsmonAggControlStatus.2": "destroy", ...LOCK });
    const { walk } = await start(config);
    expect(await walk("dsmonAggControlStatus")).toEqual({ 1: ACTIVE });
    expect(await walk("dsmonStatsControlStatus")).toEqual({ 1: ACTIVE, 5: NOT_READY });
  });
});
