import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareOids } from "../../src/snmp/wire/oid.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { frame } from "../support/captures.ts";
import { encodeRequest, oidOf } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const V1 = { version: 0 };
const names = ({ varbinds }) => varbinds.map(([name]) => name);
const manyHosts = (count) => Array.from({ length: count }, (_, i) => frame(i, i + 1));

describe("GET", () => {
  test("tells a missing object from a missing instance", async () => {
    const { request } = await rig();
    const { varbinds } = await request(PduType.Get, ["1.3.6.1.2.1.99.0", "sysName.1", "sysName", "etherStatsPkts.2"]);
    expect(varbinds.map(([, value]) => value)).toEqual(["NoSuchObject", ...Array(3).fill("NoSuchInstance")]);
  });

  test("answers 128 varbinds at once", async () => {
    const { request } = await rig();
    expect((await request(PduType.Get, Array(128).fill("sysDescr.0"))).varbinds).toHaveLength(128);
  });

  test("gives tooBig, with no varbinds, for what no datagram could hold", async () => {
    const { request } = await rig();
    const response = await request(PduType.Get, Array(2000).fill("sysDescr.0"));
    expect(response).toMatchObject({ status: "TooBig", index: 0, varbinds: [] });
  });
});

describe("GETNEXT", () => {
  test("finds the successor of any OID, well-formed index or not", async () => {
    const { feed, walk, next } = await rig();
    feed(manyHosts(4));
    const column = oidOf("matrixSDPkts");
    const indexes = Object.keys(await walk("matrixSDPkts")).map((index) => index.split(".").map(Number));
    const arc = fc.constantFrom(0, 1, 2, 5, 6, 7, 255, 256, 2 ** 31, 2 ** 32 - 1);
    const near = fc.tuple(fc.constantFrom(...indexes), fc.nat(15), fc.array(arc, { maxLength: 3 }));
    await fc.assert(
      fc.asyncProperty(near, async ([index, kept, tail]) => {
        const asked = [...index.slice(0, kept), ...tail];
        const expected = indexes.find((other) => compareOids(other, asked) > 0);
        const [name] = await next([...column, ...asked].join("."));
        expect(name).toBe(expected ? `matrixSDPkts.${expected.join(".")}` : `matrixSDOctets.${indexes[0].join(".")}`);
      }),
      { numRuns: 400 },
    );
  });

  test("steps over a hole in a column", async () => {
    const { set, walk } = await rig();
    await set({ "etherStatsStatus.2": 2, "etherStatsStatus.3": 2, "etherStatsDataSource.3": 1 });
    expect(await walk("etherStatsDataSource")).toEqual({ 1: "ifIndex.1", 3: "ifIndex.1" });
  });

  test("ends with endOfMibView", async () => {
    expect(await (await rig()).next("1.4")).toEqual(["1.4", "EndOfMibView"]);
  });
});

describe("GETBULK", () => {
  test("takes the non-repeaters once and interleaves the rest", async () => {
    const { request } = await rig({ sourceCount: 2 });
    const response = await request(PduType.GetBulk, ["sysUpTime", "ifDescr", "ifMtu"], {
      nonRepeaters: 1,
      repetitions: 2,
    });
    expect(names(response)).toEqual(["sysUpTime.0", "ifDescr.1", "ifMtu.1", "ifDescr.2", "ifMtu.2"]);
  });

  test("takes negative counts as 0, and too many non-repeaters as all", async () => {
    const { request } = await rig();
    expect(names(await request(PduType.GetBulk, ["ifMtu"], { nonRepeaters: -1, repetitions: -1 }))).toEqual([]);
    expect(names(await request(PduType.GetBulk, ["ifMtu"], { nonRepeaters: 9, repetitions: 9 }))).toEqual(["ifMtu.1"]);
  });

  test("is shortened to 1472 octets, never refused", async () => {
    const { feed, request } = await rig();
    feed(manyHosts(500));
    const { status, size } = await request(PduType.GetBulk, ["matrixSDPkts"], { repetitions: 2 ** 31 - 1 });
    expect(status).toBe("NoError");
    expect(size).toBeGreaterThan(1400);
    expect(size).toBeLessThanOrEqual(1472);
  });

  test("has one varbind even if that is over the size", async () => {
    const { request } = await rig({ maxBulkSize: 50 });
    expect(names(await request(PduType.GetBulk, ["sysDescr"], { repetitions: 10 }))).toEqual(["sysDescr.0"]);
  });

  test("stops at the end of the tree", async () => {
    const { request } = await rig();
    expect((await request(PduType.GetBulk, ["1.4"], { repetitions: 50 })).varbinds).toEqual([["1.4", "EndOfMibView"]]);
  });
});

describe("SNMPv1", () => {
  test("never sees a Counter64", async () => {
    const { request } = await rig();
    expect(await request(PduType.Get, ["ifName.1", "ifHCInOctets.1"], V1)).toMatchObject({
      status: "NoSuchName",
      index: 2,
    });
    expect(names(await request(PduType.GetNext, ["ifOutBroadcastPkts.1"], V1))).toEqual(["ifLinkUpDownTrapEnable.1"]);
  });

  test("gets noSuchName at the end, with its own varbinds", async () => {
    const { request } = await rig();
    const response = await request(PduType.GetNext, ["sysName", "1.4"], V1);
    expect(response).toMatchObject({ status: "NoSuchName", index: 2 });
    expect(names(response)).toEqual(["sysName", "1.4"]);
  });

  test("gets the statuses of RFC 3584 for a SET", async () => {
    const { set } = await rig({ maxControlRows: 1 });
    expect(await set({ "sysDescr.0": "x" }, V1)).toBe("NoSuchName at 1");
    expect(await set({ "etherStatsStatus.1": 9 }, V1)).toBe("BadValue at 1");
    expect(await set({ "etherStatsStatus.2": 2 }, V1)).toBe("GenErr at 1");
  });
});

describe("SET", () => {
  test.each([
    ["NotWritable", "sysDescr.0", "x"],
    ["NotWritable", "etherStatsPkts.1", 5],
    ["NotWritable", "1.3.6.1.2.1.99.0", { tag: Tag.Integer, value: 1 }],
    ["WrongType", "sysName.0", { tag: Tag.Integer, value: 1 }],
    ["WrongType", "etherStatsStatus.1", { tag: Tag.Gauge32, value: 1 }],
    ["WrongLength", "etherStatsOwner.1", "x".repeat(128)],
    ["WrongValue", "etherStatsStatus.1", 5],
    ["WrongValue", "etherStatsDataSource.1", "sysName.0"],
    ["NoCreation", "sysName.1", "x"],
    ["NoCreation", "ifAlias.9", "x"],
    ["NoCreation", "etherStatsStatus.0", 2],
    ["NoCreation", "etherStatsStatus.65536", 2],
    ["NoCreation", "etherStatsStatus.2.1", 2],
    ["InconsistentName", "etherStatsOwner.2", "x"],
    ["InconsistentValue", "etherStatsDataSource.1", "ifIndex.9"],
  ])("gives %s for %s, and applies nothing", async (status, name, value) => {
    const { set, get } = await rig();
    expect(await set({ "sysLocation.0": "lab", [name]: value })).toBe(`${status} at 2`);
    expect(String(await get("sysLocation.0"))).toBe("");
  });

  test("gives wrongEncoding for an integer of no octets", async () => {
    const { agent } = await rig();
    const datagram = encodeRequest(PduType.Set, [["etherStatsStatus.1", { tag: Tag.Null }]]);
    datagram[datagram.length - 2] = Tag.Integer;
    const reply = await new Promise((resolve) => agent.receive(datagram, "127.0.0.1:1", resolve));
    // The status and the index, as two INTEGERs.
    expect(Buffer.from(reply).toString("hex")).toContain("020109020101");
  });

  test("needs the write community", async () => {
    const { set, get } = await rig();
    expect(await set({ "sysLocation.0": "lab" }, { community: "public" })).toBe("NoAccess at 1");
    expect(await get("snmpInBadCommunityUses.0")).toBe(1);
  });

  test("refuses two values for one object", async () => {
    const { set } = await rig();
    const twice = ["a", "b"].map((value) => ["sysName.0", value]);
    expect(await set(twice)).toBe("InconsistentValue at 2");
  });

  test("honours snmpSetSerialNo", async () => {
    const { set, get } = await rig();
    const serial = await get("snmpSetSerialNo.0");
    expect(await set({ "snmpSetSerialNo.0": serial, "sysContact.0": "first" })).toBe("NoError");
    expect(await set({ "snmpSetSerialNo.0": serial, "sysContact.0": "second" })).toBe("InconsistentValue at 1");
    expect([await get("snmpSetSerialNo.0"), String(await get("sysContact.0"))]).toEqual([serial + 1, "first"]);
  });

  test("gives a retransmission its first answer, but not another manager or a much later copy", async () => {
    const { exchange, protocolClock } = await rig();
    const datagram = encodeRequest(PduType.Set, [["etherStatsStatus.2", 2]]);
    const statuses = [...(await Promise.all([exchange(datagram), exchange(datagram)])), await exchange(datagram)];
    expect(statuses.map(({ status }) => status)).toEqual(["NoError", "NoError", "NoError"]);
    expect((await exchange(datagram, "127.0.0.1:50001")).status).toBe("InconsistentValue");
    await protocolClock.advanceTo(60_000);
    expect((await exchange(datagram)).status).toBe("InconsistentValue");
  });
});

describe("a datagram that is dropped", () => {
  test.each([
    ["snmpInASNParseErrs.0", Buffer.from("hello")],
    ["snmpInASNParseErrs.0", encodeRequest(PduType.Get, ["sysName.0"]).subarray(0, 30)],
    ["snmpInASNParseErrs.0", encodeRequest(PduType.GetBulk, ["sysName"], V1)],
    ["snmpInASNParseErrs.0", encodeRequest(PduType.Set, [["ifHCInOctets.1", 1n]], V1)],
    ["snmpInBadVersions.0", encodeRequest(PduType.Get, ["sysName.0"], { version: 2 })],
    ["snmpInBadCommunityNames.0", encodeRequest(PduType.Get, ["sysName.0"], { community: "privat" })],
  ])("is counted in %s", async (counter, datagram) => {
    const { agent, get } = await rig();
    const replies = [];
    agent.receive(datagram, "127.0.0.1:1", (reply) => replies.push(reply));
    expect([await get(counter), await get("snmpInPkts.0"), replies]).toEqual([1, 3, []]);
  });

  test("is counted as busy when too many requests wait", async () => {
    const { agent, statistics } = await rig();
    for (let i = 0; i < 300; i++)
      agent.receive(encodeRequest(PduType.Set, [["sysName.0", "x"]]), "127.0.0.1:1", () => {});
    expect(statistics.busyDrops).toBe(300 - 256);
  });

  test("does no harm, whatever is wrong with it", async () => {
    const { agent, get } = await rig();
    const good = [PduType.Get, PduType.GetNext, PduType.GetBulk, PduType.Set].map((type) =>
      encodeRequest(
        type,
        [
          ["etherStatsOwner.1", "x"],
          ["etherStatsDataSource.1", 1],
        ],
        { repetitions: 5 },
      ),
    );
    const changes = fc.array(fc.tuple(fc.nat(good[0].length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    for (const [original, edits] of fc.sample(fc.tuple(fc.constantFrom(...good), changes), 5000)) {
      const datagram = Buffer.from(original);
      for (const [place, octet] of edits) datagram[place] = octet;
      agent.receive(datagram, "127.0.0.1:1", () => {});
      await Promise.resolve();
    }
    expect(await get("snmpInPkts.0")).toBe(5001);
  });
});
