import { describe, expect, test } from "vitest";
import { linkUp } from "../../src/features/interfaces/interfaces-mib.ts";
import { passes } from "../../src/features/notifications/filter-profiles.ts";
import { coldStart } from "../../src/features/system/system-mib.ts";
import { addressOctets, fromTransport, toTransport } from "../../src/snmp/wire/endpoint.ts";
import { oid } from "../../src/snmp/wire/oid.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { encodeRequest, manager } from "../support/manager.ts";
import { rig } from "../support/rig.ts";
import { loopbackSocket } from "../support/udp.ts";

describe("a filter profile (RFC 3413, section 6)", () => {
  const filter = (type, subtree, ...mask) => ({ type, subtree: oid(subtree), mask: Uint8Array.from(mask) });
  const notification = { oid: oid("1.3.6.5.3"), varbinds: [{ oid: oid("1.3.2.7.42") }] };
  test.each([
    ["does not mention it", [filter("included", "1.3.6.5.4")], false],
    ["includes it", [filter("included", "1.3.6")], true],
    ["excludes it by a longer subtree", [filter("included", "1.3"), filter("excluded", "1.3.6.5")], false],
    [
      "includes it by a longer subtree",
      [filter("included", "1.3.6.5.3"), filter("excluded", "1.3.6.5.3.1"), filter("excluded", "1.3.6")],
      true,
    ],
    [
      "excludes one of its variables by a mask",
      [filter("included", "1"), filter("excluded", "1.3.2.0.42", 0b1110_1000)],
      false,
    ],
    [
      "has two as long, of which the later includes",
      [filter("excluded", "1.3.6.0", 0b1110_0000), filter("included", "1.3.6.5")],
      true,
    ],
  ])("that %s", (_, filters, expected) => {
    expect(passes(filters, notification)).toBe(expected);
  });
});

test.each([
  ["2001:db8::1:0", "20010db8000000000000000000010000"],
  ["::1", "00000000000000000000000000000001"],
  ["::ffff:192.0.2.1", "00000000000000000000ffffc0000201"],
  ["192.0.2.1", "c0000201"],
])("%s is a transport address and back", (address, hex) => {
  const transport = toTransport({ address, port: 162 });
  expect(Buffer.from(addressOctets(address)).toString("hex")).toBe(hex);
  expect(fromTransport(transport.domain, transport.address)).toEqual({ address, port: 162 });
});

describe("sending", () => {
  async function receiverRig(kind, options) {
    const socket = await loopbackSocket();
    const datagrams = [];
    socket.on("message", (datagram, from) => datagrams.push({ datagram, from }));
    const destination = { to: socket.address(), kind, community: Buffer.from("c"), timeoutMs: 1000, retries: 2 };
    const warnings = [];
    const probe = await rig({ destinations: [destination], warn: (message) => warnings.push(message), ...options });
    const counts = () =>
      Promise.all(["Delivered", "Failed", "Throttled"].map((name) => probe.get(`rmonProbeNotify${name}.0`)));
    return { ...probe, socket, datagrams, warnings, counts, notifier: probe.services.notifier };
  }

  test("an inform is sent again until its retries run out", async () => {
    const { notifier, protocolClock, datagrams, counts, warnings } = await receiverRig("inform");
    notifier.raise(coldStart);
    for (const count of [1, 2, 3]) {
      await expect.poll(() => datagrams.length).toBe(count);
      await protocolClock.advanceTo(1000 * count);
    }
    expect(datagrams[2].datagram).toEqual(datagrams[0].datagram);
    expect([await counts(), warnings]).toEqual([[0, 1, 0], [expect.stringContaining("not acknowledged")]]);
  });

  test("an inform ends with its own acknowledgement, and with no other datagram", async () => {
    const { notifier, protocolClock, socket, datagrams, counts } = await receiverRig("inform");
    notifier.raise(coldStart);
    await expect.poll(() => datagrams.length).toBe(1);
    const { datagram, from } = datagrams[0];
    for (const other of [Buffer.from("junk"), datagram, encodeRequest(PduType.Response, [])])
      socket.send(other, from.port, from.address);
    await protocolClock.advanceTo(1000);
    await expect.poll(() => datagrams.length).toBe(2);
    const answer = Buffer.from(datagram);
    answer[answer.indexOf(PduType.Inform)] = PduType.Response;
    socket.send(answer, from.port, from.address);
    await expect.poll(counts).toEqual([1, 0, 0]);
  });

  test("a flood of one kind is throttled and counted, is still logged, and does not hold up another", async () => {
    const { notifier, protocolClock, counts, get } = await receiverRig("trap", { maxNotifications: 2 });
    for (let i = 0; i < 25; i++) notifier.raise(coldStart);
    notifier.raise(linkUp, { index: [1] });
    await protocolClock.advanceTo(1000);
    for (let i = 0; i < 3; i++) notifier.raise(coldStart);
    await expect.poll(counts).toEqual([10 + 1 + 2, 0, 15 + 1]);
    expect(await get("nlmStatsGlobalNotificationsLogged.0")).toBe(29);
  });

  test("a target that is not UDP, or not a community's, cannot be active", async () => {
    const { set } = await rig();
    const address = {
      "snmpTargetAddrRowStatus.97": "createAndGo",
      "snmpTargetAddrParams.97": "p",
      "snmpTargetAddrTDomain.97": "1.3.6.1.6.1.1",
    };
    expect(await set({ ...address, "snmpTargetAddrTAddress.97": [127, 0, 0, 1] })).toBe("InconsistentValue at 1");
    expect(await set({ "snmpTargetAddrTagList.97": "a  b" })).toBe("WrongValue at 1");
    const v3 = { RowStatus: "createAndGo", MPModel: 3, SecurityModel: 3, SecurityName: "u", SecurityLevel: "authPriv" };
    expect(await set(Object.entries(v3).map(([column, value]) => [`snmpTargetParams${column}.97`, value]))).toBe(
      "InconsistentValue at 1",
    );
  });
});

test("read access sees no community", async () => {
  const { agent, setRow, get } = await rig();
  await setRow("event", 1, { Community: "secret", Status: "valid" });
  await setRow("snmpTargetParams", 97, { SecurityName: "secret", RowStatus: "createAndWait" });
  for (const name of ["eventCommunity.1", "snmpTargetParamsSecurityName.97"]) {
    expect([String(await get(name)), await manager(agent, { community: "public" }).get(name)]).toEqual([
      "secret",
      "NoSuchObject",
    ]);
  }
});

test("authenticationFailure is raised only when it is enabled, and only so often", async () => {
  const { agent, set, get } = await rig();
  const askWrongly = () =>
    agent.receive(encodeRequest(PduType.Get, [], { community: "guess" }), "127.0.0.1:1", () => {});
  askWrongly();
  await set({ "snmpEnableAuthenTraps.0": "enabled" });
  for (let i = 0; i < 100; i++) askWrongly();
  expect([await get("nlmStatsGlobalNotificationsLogged.0"), await get("nlmLogNotificationID.0.1")]).toEqual([
    10,
    "1.3.6.1.6.3.1.1.5.5",
  ]);
});

describe("the notification log", () => {
  const LINKS = "1.108";

  /** Beside the default log, one named "l" that takes only linkUp. */
  async function logRig() {
    const probe = await rig();
    await probe.setRow("snmpNotifyFilter", `1.102.${linkUp.oid.join(".")}`, { RowStatus: "createAndGo" });
    await probe.setRow("nlmConfigLog", LINKS, { FilterName: "f", EntryStatus: "createAndGo" });
    const raise = (...types) => {
      for (const type of types) probe.services.notifier.raise(type, { index: [1] });
    };
    return { ...probe, raise, entries: async () => Object.keys(await probe.walk("nlmLogTime")) };
  }

  test("keeps each notification with its objects, in the logs whose filter takes it", async () => {
    const { raise, entries, walk, get, dataClock } = await logRig();
    await dataClock.advanceTo(1230);
    raise(coldStart, linkUp);
    expect(await entries()).toEqual(["0.1", "0.2", `${LINKS}.1`]);
    expect(Object.values(await walk("nlmLogVariableID")).slice(0, 3)).toEqual([
      "ifIndex.1",
      "ifAdminStatus.1",
      "ifOperStatus.1",
    ]);
    const names = [
      "nlmLogTime.0.2",
      "nlmLogVariableValueType.0.2.3",
      "nlmLogVariableInteger32Val.0.2.3",
      "nlmLogVariableOidVal.0.2.3",
    ];
    expect(await Promise.all(names.map(get))).toEqual([123, 4, 1, "NoSuchInstance"]);
    expect((await get("nlmLogDateAndTime.0.1")).readUInt16BE()).toBe(new Date().getFullYear());
  });

  test("takes nothing while it is disabled or has no filter, and says so", async () => {
    const { raise, entries, walk, setRow } = await logRig();
    await setRow("nlmConfigLog", 0, { AdminStatus: "disabled" });
    await setRow("nlmConfigLog", LINKS, { FilterName: "missing" });
    raise(linkUp);
    expect([await entries(), await walk("nlmConfigLogOperStatus")]).toEqual([[], { 0: 1, [LINKS]: 3 }]);
  });

  test("bumps the oldest entry of a full log, and of all logs at the global limit", async () => {
    const { raise, entries, set, walk, get } = await logRig();
    await set({ [`nlmConfigLogEntryLimit.${LINKS}`]: 2 });
    raise(linkUp, linkUp, linkUp, coldStart);
    await set({ "nlmConfigGlobalEntryLimit.0": 3 });
    expect(await entries()).toEqual(["0.3", "0.4", `${LINKS}.3`]);
    expect(await walk("nlmStatsLogNotificationsBumped")).toEqual({ 0: 2, [LINKS]: 2 });
    expect([
      await get("nlmStatsGlobalNotificationsLogged.0"),
      await get("nlmStatsGlobalNotificationsBumped.0"),
    ]).toEqual([7, 4]);
  });

  test("has a limit even when none is set", async () => {
    const { raise, get } = await logRig();
    raise(...Array(10_005).fill(coldStart));
    expect(await get("nlmStatsGlobalNotificationsBumped.0")).toBe(5);
  });

  test("ages entries out, which is no bump", async () => {
    const { raise, entries, set, get, dataClock } = await logRig();
    await set({ "nlmConfigGlobalAgeOut.0": 2 });
    raise(coldStart);
    await dataClock.advanceTo(60_000);
    raise(coldStart);
    await dataClock.advanceTo(120_000);
    expect([await entries(), await get("nlmStatsGlobalNotificationsBumped.0")]).toEqual([["0.2"], 0]);
  });

  test("keeps its default log from managers", async () => {
    expect(await (await rig()).set({ "nlmConfigLogEntryStatus.0": "destroy" })).toBe("InconsistentValue at 1");
  });
});
