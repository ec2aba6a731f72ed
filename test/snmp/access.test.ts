import { BlockList } from "node:net";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseObject } from "../../src/app/config/object-names.ts";
import { isInNetwork, parseNetwork } from "../../src/snmp/access/network.ts";
import { View } from "../../src/snmp/access/view.ts";
import { ObjectTree } from "../../src/snmp/tree/object-tree.ts";
import { RowMap } from "../../src/snmp/tree/row-sources.ts";
import { compareOids, startsWith } from "../../src/snmp/wire/oid.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { frame } from "../support/captures.ts";
import { encodeRequest, manager } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const ONE = { tag: Tag.Integer, value: 1 };
const queryOf = (view) => ({ receivedAt: 0, view, sees: () => true });

/** A probe on which the community "narrow" may read and write one view. */
async function withView({ include = ["iso"], exclude = [] }, grant = {}, options = {}) {
  const probe = await rig({
    access: {
      communities: [
        { name: "private", access: "write" },
        { name: "narrow", access: "write", view: "v", ...grant },
      ],
      users: [{ name: "narrow", access: "none", view: "v" }],
      views: { v: { include: include.map(parseObject), exclude: exclude.map(parseObject) } },
    },
    ...options,
  });
  return { ...probe, narrow: manager(probe.agent, { community: "narrow" }) };
}

describe("a view", () => {
  test("shows just what its longest matching subtree includes, to GET and to GETNEXT", () => {
    const arcs = (maxLength, minLength = 0) =>
      fc.array(fc.constantFrom(0, 1, 2, 2 ** 32 - 1), { minLength, maxLength });
    const families = fc.uniqueArray(
      fc.record({ subtree: arcs(3).map((rest) => [1, ...rest]), isIncluded: fc.boolean() }),
      { selector: ({ subtree }) => String(subtree), maxLength: 8 },
    );
    fc.assert(
      fc.property(families, fc.uniqueArray(arcs(3, 1), { selector: String }), arcs(4), (given, indexes, rest) => {
        const [tree, rows, instances] = [new ObjectTree(), new RowMap(), []];
        for (const index of indexes) rows.set(index, ONE);
        for (const oid of [
          [1, 0],
          [1, 1],
          [1, 2 ** 32 - 1],
        ]) {
          tree.add({
            oid,
            get: (index) => rows.get(index),
            next: (index) => rows.next(index) && { index: rows.next(index).index, value: ONE },
          });
          instances.push(...indexes.map((index) => [...oid, ...index]));
        }
        const decides = (oid) =>
          given
            .filter(({ subtree }) => startsWith(oid, subtree))
            .sort((a, b) => b.subtree.length - a.subtree.length)[0];
        const visible = instances.filter((oid) => decides(oid)?.isIncluded).sort(compareOids);
        const query = queryOf(new View("v", given));
        expect(instances.filter((oid) => tree.get(oid, query) === ONE).sort(compareOids)).toEqual(visible);
        for (const asked of [[1, ...rest], ...instances]) {
          const { oid, value } = tree.next(asked, query);
          expect(value === ONE ? oid : undefined).toEqual(visible.find((each) => compareOids(each, asked) > 0));
        }
      }),
      { numRuns: 500 },
    );
  });

  test.each([
    ["a table", [1, 5], [1, 6, 1, 1], 0],
    ["the rows of one control row", [1, 5, 1], [1, 5, 2, 1], 3],
  ])("steps over %s with a million rows without reading them", (_, hidden, expected, expectedLookups) => {
    const tree = new ObjectTree();
    let lookups = 0;
    for (const oid of [
      [1, 5],
      [1, 6],
    ]) {
      const count = (result) => {
        if (oid[1] === 5) lookups++;
        return result;
      };
      const after = ([control = 1, row = 0]) => (row < 1e6 ? [control, row + 1] : [control + 1, 1]);
      tree.add({ oid, get: () => count(undefined), next: (index) => count({ index: after(index), value: ONE }) });
    }
    const view = new View("v", [
      { subtree: [1], isIncluded: true },
      { subtree: hidden, isIncluded: false },
    ]);
    expect([tree.next([1], queryOf(view)).oid, lookups]).toEqual([expected, expectedLookups]);
  });

  test("holds a secret only if it names that very object", async () => {
    for (const [include, expected] of [
      [["iso"], "NoSuchObject"],
      [["eventTable"], "NoSuchObject"],
      [["eventCommunity"], Buffer.from("hush")],
    ]) {
      const { setRow, narrow } = await withView({ include });
      await setRow("event", 1, { Community: "hush", Status: "valid" });
      expect(await narrow.get("eventCommunity.1")).toEqual(expected);
    }
  });

  test("refuses a whole SET that reaches outside it", async () => {
    const { narrow } = await withView(
      { include: ["sysLocation", "ifAlias.2"] },
      { view: "all", writeView: "v" },
      { sourceCount: 2 },
    );
    expect(await narrow.set({ "sysLocation.0": "x", "ifAlias.1": "x" })).toBe("NoAccess at 2");
    expect([String(await narrow.get("sysLocation.0")), String(await narrow.get("ifAlias.1"))]).toEqual(["", ""]);
    expect(await narrow.set({ "sysLocation.0": "x", "ifAlias.2": "x" })).toBe("NoError");
  });
});

describe.each([
  ["alarm", "alarmValue", "valid", "underCreation"],
  ["hcAlarm", "hcAlarmAbsValue", "createAndGo", "notInService"],
])("a hidden object and %sTable", (table, valueColumn, create, pause) => {
  const HIDING = { exclude: ["etherStatsOctets"] };
  const row = (index, variable) =>
    Object.entries({
      Variable: variable,
      Interval: 1,
      SampleType: "absoluteValue",
      RisingEventIndex: 1,
      Status: create,
    }).map(([column, value]) => [`${table}${column}.${index}`, value]);

  test("it cannot be watched, directly, through another alarm, or by starting another's row", async () => {
    const { narrow, set } = await withView(HIDING);
    expect([await set(row(1, "etherStatsOctets.1")), await narrow.set(row(2, "etherStatsPkts.1"))]).toEqual([
      "NoError",
      "NoError",
    ]);
    expect(await narrow.set(row(3, "etherStatsOctets.1"))).toBe("WrongValue at 1");
    expect(await narrow.set(row(3, `${valueColumn}.1`))).toBe("WrongValue at 1");
    await set({ [`${table}Status.1`]: pause });
    expect(await narrow.set({ [`${table}Status.1`]: 1 })).toBe("WrongValue at 1");
    expect(await set({ [`${table}Status.1`]: 1 })).toBe("NoError");
  });

  test("another's alarm does not show it, in its value, in either log, or in a notification", async () => {
    const destinations = [{ to: { address: "127.0.0.1", port: 9 }, kind: "trap", userName: "narrow" }];
    const probe = await withView(HIDING, {}, { destinations });
    const sent = [];
    probe.services.notifier.sender.send = ({ varbinds }) => sent.push(varbinds[0].oid.at(-1));
    await probe.setRow("event", 1, { Type: "logandtrap", Status: "valid" });
    await probe.set([...row(1, "etherStatsOctets.1"), ...row(2, "etherStatsPkts.1")]);
    probe.feed([frame(1, 2)]);
    await probe.dataClock.advanceTo(1500);
    const seenBy = ({ walk }) =>
      Promise.all(
        [valueColumn, "logDescription", "nlmLogNotificationID"].map(async (column) => Object.keys(await walk(column))),
      );
    expect(await seenBy(probe)).toEqual([
      ["1", "2"],
      ["1.1", "1.2"],
      ["0.1", "0.2"],
    ]);
    expect(await seenBy(probe.narrow)).toEqual([["2"], ["1.2"], ["0.2"]]);
    expect(
      Object.keys(await probe.narrow.walk("nlmLogVariableID")).filter((index) => !index.startsWith("0.2.")),
    ).toEqual([]);
    expect(sent).toEqual([2]);
  });
});

test.each([
  ["snmpTargetAddrRowStatus.97"],
  ["snmpTargetParamsRowStatus.97"],
  ["snmpNotifyRowStatus.97"],
  ["snmpNotifyFilterProfileRowStatus.97"],
  ["snmpNotifyFilterRowStatus.1.97.1"],
])("a writer from whom anything is hidden cannot steer notifications by %s", async (status) => {
  const { narrow, set } = await withView({});
  expect([await narrow.set({ [status]: "createAndWait" }), await set({ [status]: "createAndWait" })]).toEqual([
    "NoAccess at 1",
    "NoError",
  ]);
});

describe("a community's networks", () => {
  test("hold the addresses that Node's BlockList says", () => {
    const near = fc.tuple(
      fc.constantFrom(4, 16),
      fc.uint8Array({ minLength: 16, maxLength: 16 }),
      fc.nat(127),
      fc.nat(128),
    );
    fc.assert(
      fc.property(near, ([size, octets, bit, length]) => {
        const [base, other] = [octets.slice(0, size), octets.slice(0, size)];
        other[(bit >> 3) % size] ^= 1 << (bit & 7);
        const text = (each) =>
          size === 4 ? each.join(".") : Buffer.from(each).toString("hex").match(/.{4}/g).join(":");
        const [family, prefix, model] = [size === 4 ? "ipv4" : "ipv6", length % (8 * size + 1), new BlockList()];
        model.addSubnet(text(base), prefix, family);
        expect(isInNetwork(other, parseNetwork(`${text(base)}/${prefix}`))).toBe(model.check(text(other), family));
      }),
      { numRuns: 1000 },
    );
  });

  test("keep it silent elsewhere, with nothing changed", async () => {
    const { agent, exchange, get, logged } = await withView(
      {},
      { from: ["192.0.2.0/25", "fe80::/10"].map(parseNetwork) },
    );
    const change = encodeRequest(PduType.Set, [["sysLocation.0", "x"]], { community: "narrow" });
    const replies = [];
    for (const sender of ["192.0.2.128:1", "[2001:db8::1]:1"])
      agent.receive(change, sender, (reply) => replies.push(reply));
    expect([await get("snmpInBadCommunityNames.0"), String(await get("sysLocation.0")), replies]).toEqual([2, "", []]);
    expect(logged[0]).toBe("authentication failed from 192.0.2.128:1: community-2 is not allowed from there");
    for (const sender of ["192.0.2.127:1", "[fe80::1%eth0]:1"])
      expect((await exchange(change, sender)).status).toBe("NoError");
  });
});

describe("the log", () => {
  test("has each SET, with no secret", async () => {
    const { set, logged } = await rig();
    await set({
      "eventCommunity.1": "hush",
      "eventDescription.1": "a\nb",
      "eventOwner.1": "me",
      "eventStatus.1": "valid",
    });
    await set({ "sysName.0": "x" }, { community: "public" });
    await set({ "1.3.9": { tag: Tag.OctetString, value: Buffer.from("hush") } });
    const from = "from 127.0.0.1:50000:";
    expect(logged).toEqual([
      `SET by community-2 ${from} eventCommunity.1 = (secret), eventDescription.1 = 0x610a62, eventOwner.1 = "me", eventStatus.1 = 1: noError`,
      `SET by community-1 ${from} sysName.0 = "x": noAccess at 1 (the sender may not write this object)`,
      `SET by community-2 ${from} 1.3.9: notWritable at 1 (there is no writable object at this OID)`,
    ]);
  });

  test("has every SET of a writer, but only so many of a reader", async () => {
    const { set, logged } = await rig();
    for (let i = 0; i < 150; i++)
      for (const community of ["public", "private"]) await set({ "sysName.0": "x" }, { community });
    const count = (word) => logged.filter((line) => line.includes(word)).length;
    expect([count("noAccess"), count("noError")]).toEqual([100, 150]);
  });

  test("has failed authentication at a limited rate, and says how much it left out", async () => {
    const { agent, get, logged, protocolClock } = await rig();
    const guess = () =>
      agent.receive(encodeRequest(PduType.Get, ["sysName.0"], { community: "privat" }), "192.0.2.1:9");
    for (let i = 0; i < 100; i++) guess();
    await protocolClock.advanceTo(10_000);
    guess();
    const line = "authentication failed from 192.0.2.1:9: unknown community";
    expect(logged).toEqual([...Array(10).fill(line), `${line} (and 90 more since the last such line)`]);
    expect(await get("snmpInBadCommunityNames.0")).toBe(101);
  });
});
