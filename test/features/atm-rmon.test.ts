import { describe, expect, test } from "vitest";
import { Total } from "../../src/capture/totals.ts";
import { MessageType as Type } from "../../src/codec/atm/q2931.ts";
import { atmAddress } from "../../src/features/atm/demo/signalling.ts";
import { partyIndex } from "../support/atm.ts";
import { atmRig } from "../support/atm-rig.ts";
import { rig } from "../support/rig.ts";

describe("port select groups", () => {
  test("a port joins only a group that is not active, and only if it is an ATM port", async () => {
    const { set } = await rig({ atmCount: 1 });
    expect(await set({ "portSelStatus.2": "destroy" })).toBe("InconsistentValue at 1");
    expect(await set({ "portSelStatus.2": "notInService", "portSelCollectGroup.2": 9 })).toMatch("InconsistentValue");
    expect(await set({ "portSelStatus.1": "createAndWait" })).toBe("NoCreation at 1");
    expect(await set({ "etherStatsDataSource.9": 2, "etherStatsStatus.9": "valid" })).toBe("InconsistentValue at 1");
    expect(await set({ "portSelStatus.2": "destroy", "portSelGrpStatus.2": "notInService" })).toBe("NoError");
  });

  test("a call that enters on one port of a group and leaves on another counts once", async () => {
    const { set, links, stats, until, byParties } = await atmRig({ atmCount: 2 });
    await set({
      "portSelGrpStatus.1": "notInService",
      "portSelGrpStatus.2": "destroy",
      "portSelStatus.2": "notInService",
    });
    await set({ "portSelCollectGroup.2": 1, "portSelStatus.2": "active", "portSelGrpStatus.1": "active" });
    for (const [i, link] of links.entries()) {
      link.call(40 + i, 1, 2, { origin: i });
      link.data(40 + i, 7, i);
    }
    links[0].call(60, undefined, 3);
    links[1].call(61, 1, 3);
    links[1].call(50, 1, 2);
    links[1].data(50, 100);
    await until(3);
    expect([await stats(), await byParties("atmMatrixSDNumCalls")]).toEqual([[107, 3, 3, 9], { "1 2": 2 }]);
  });

  test.each([
    ["portSelGrpStatus.1", "notInService"],
    ["atmHostControlStatus.1", "notInService"],
    ["atmRmonDataCollectMode.0", "inactive"],
  ])("data goes while %s is %s, and then starts afresh, with only the cells of older calls", async (name, off) => {
    const { set, call, data, walk, until, byParties, get } = await atmRig();
    call(40, 1, 2);
    data(40, 5);
    await set({ [name]: off });
    expect(await walk("atmHostOutCells")).toEqual({});
    await until(1);
    await set({ [name]: "active" });
    data(40, 3);
    await until(9);
    expect([await byParties("atmHostOutCells"), await byParties("atmHostOutConnTime")]).toEqual([{ 1: 3 }, {}]);
    expect(await get(`atmHostCreateTime.1.${partyIndex(1)}.1`)).toBe(100);
  });
});

describe("host and matrix tables", () => {
  const restart = async ({ setRow }, table, group, columns) => {
    await setRow(table, group, { Status: "notInService" });
    await setRow(table, group, { ...columns, Status: "active" });
  };

  test.each([
    ["prefix", 2],
    ["prefixAndEsi", 3],
    ["entireAddr", 4],
  ])("with the scope %s, tell %i hosts apart", async (AddrCollectScope, hosts) => {
    const probe = await atmRig();
    await restart(probe, "atmHostControl", 1, { AddrCollectScope });
    probe.call(40, 1, 1, { calling: atmAddress(1, 1, 1), called: atmAddress(1, 1, 2) });
    probe.call(41, 1, 1, { calling: atmAddress(1, 2, 1), called: atmAddress(2, 1, 1) });
    expect(Object.keys(await probe.walk("atmHostInCells"))).toHaveLength(hosts);
  });

  test("keep to MaxDesiredEntries, and count a conversation's inserts and deletes twice", async () => {
    const probe = await atmRig();
    await restart(probe, "atmMatrixControl", 1, { MaxDesiredEntries: 2 });
    for (const to of [2, 3, 4]) probe.call(40 + to, 1, to);
    await probe.until(5);
    expect(await probe.byParties("atmMatrixSDConnTime")).toEqual({ "1 3": 5, "1 4": 5 });
    expect([await probe.get("atmMatrixControlInserts.1"), await probe.get("atmMatrixControlDeletes.1")]).toEqual([
      6, 2,
    ]);
  });

  test("count their rows as deleted when their group stops, so that no counter falls", async () => {
    const { call, set, get, sources } = await atmRig();
    const counts = () =>
      Promise.all(["Inserts", "Deletes", "DropEvents"].map((name) => get(`atmHostControl${name}.1`)));
    sources[0].output.countLoss(Total.LostInNic, 5);
    call(40, 1, 2);
    await set({ "portSelGrpStatus.1": "notInService" });
    expect(await counts()).toEqual([2, 2, 1]);
    await set({ "portSelGrpStatus.1": "active" });
    call(41, 1, 3);
    expect([await counts(), await get("atmStatsControlDropEvents.1")]).toEqual([[4, 2, 1], 1]);
  });

  test("give up rows to a group of higher priority, and get none back from it", async () => {
    const probe = await atmRig({ atmCount: 2, maxRows: 3 });
    await restart(probe, "atmMatrixControl", 2, { Priority: "highPriority" });
    const rows = async (group) => Object.keys(await probe.byParties("atmMatrixSDNumCalls", group));
    for (const to of [2, 3, 4]) probe.links[0].call(40 + to, 1, to);
    expect(await rows(1)).toHaveLength(3);
    for (const to of [5, 6]) probe.links[1].call(40 + to, 1, to);
    expect([await rows(1), await rows(2)]).toEqual([["1 4"], ["1 5", "1 6"]]);
    probe.links[1].call(47, 1, 7);
    probe.links[0].signal(Type.Setup, 9, { from: 1, to: 9 });
    expect([await rows(1), await probe.get("atmMatrixControlDropEvents.1")]).toEqual([[], 1]);
  });
});

describe("atmMatrixTopN", () => {
  async function reporting(RateBase) {
    const probe = await atmRig();
    await probe.setRow("atmMatrixTopNControl", "1.5", {
      RateBase,
      SClass: "cbrAndVbr",
      TimeRemaining: 10,
      RequestedSize: 1,
      Status: "createAndGo",
    });
    const top = async () => {
      const [from, to, rate, reverse] = await Promise.all(
        ["SrcAddress", "DstAddress", "Rate", "ReverseRate"].map((name) => probe.get(`atmMatrixTopN${name}.1.5.1`)),
      );
      return [from[18], to[18], rate, reverse];
    };
    return { ...probe, top };
  }

  test.each([
    [1, [2, 1, 9, 4]],
    [2, [3, 4, 3, 0]],
    [3, [5, 6, 2, 0]],
    [4, [1, 2, 10, 0]],
  ])("ranks one class by rate base %i, with the reverse rate", async (rateBase, expected) => {
    const { call, signal, data, until, top } = await reporting(rateBase);
    call(40, 1, 2);
    data(40, 4);
    data(40, 9, 1);
    call(41, 7, 8, { isBestEffortOrAbr: true });
    data(41, 500);
    for (const reference of [1, 2, 3]) signal(Type.Setup, reference, { from: 3, to: 4 });
    await until(8);
    for (const vci of [42, 43]) call(vci, 5, 6);
    await until(10);
    expect(await top()).toEqual(expected);
  });

  test("starts again by itself, keeps the last report meanwhile, and takes a jump of years in its stride", async () => {
    const { call, data, until, top, get } = await reporting(1);
    const progress = () =>
      Promise.all(
        ["GeneratedReports", "StartTime", "TimeRemaining"].map((name) => get(`atmMatrixTopNControl${name}.1.5`)),
      );
    call(40, 1, 2);
    data(40, 4);
    await until(13);
    data(40, 1);
    expect([await top(), await progress()]).toEqual([
      [1, 2, 4, 0],
      [1, 1000, 7],
    ]);
    await until(20);
    expect(await top()).toEqual([1, 2, 1, 0]);
    await until(4e7 + 2);
    expect(await progress()).toEqual([4e6, 4e9, 8]);
  });
});
