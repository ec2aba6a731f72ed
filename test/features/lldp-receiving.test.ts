import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeLldpdu } from "../../src/codec/lldp.ts";
import { lldpFrame } from "../../src/codec/lldp-encoder.ts";
import { station } from "../support/captures.ts";
import { END, hello, lldp, mandatory, OPTIONAL_TLVS, tlv } from "../support/lldp.ts";
import { rig } from "../support/rig.ts";

async function listening(options = {}) {
  const probe = await rig({ collect: [], ...options });
  await probe.features.start();
  const read = (prefix, names, index) => Promise.all(names.map((name) => probe.get(`${prefix}${name}.${index}`)));
  return {
    ...probe,
    wait: (seconds) => probe.dataClock.advanceTo(probe.dataClock.now() + 1000 * seconds),
    tables: () => read("lldpStatsRemTables", ["Inserts", "Deletes", "Ageouts", "Drops", "LastChangeTime"], 0),
    frames: () =>
      read("lldpStatsRxPort", ["FramesTotal", "FramesErrors", "FramesDiscardedTotal", "TLVsDiscardedTotal"], 1),
    rows: async () => Object.keys(await probe.walk("lldpRemChassisId")),
  };
}

test("a neighbour fills all four remote tables, under its source's ifIndex", async () => {
  const { sources, walk, get } = await listening({ sourceCount: 2 });
  sources[1].feed([hello(1, {}, ...OPTIONAL_TLVS)]);
  const expected = {
    ChassisIdSubtype: { "0.2.1": 4 },
    ChassisId: { "0.2.1": station(1) },
    PortIdSubtype: { "0.2.1": 5 },
    PortId: { "0.2.1": Buffer.from("ge1") },
    PortDesc: { "0.2.1": Buffer.from("uplink") },
    SysName: { "0.2.1": Buffer.from("core-1") },
    SysDesc: { "0.2.1": Buffer.from("a switch") },
    SysCapSupported: { "0.2.1": Buffer.of(0x28) },
    SysCapEnabled: { "0.2.1": Buffer.of(0x20) },
    ManAddrIfSubtype: { "0.2.1.1.4.192.0.2.1": 2 },
    ManAddrIfId: { "0.2.1.1.4.192.0.2.1": 258 },
    ManAddrOID: { "0.2.1.1.4.192.0.2.1": "1.3.6.1" },
    UnknownTLVInfo: { "0.2.1.9": Buffer.of(1, 2) },
    OrgDefInfo: { "0.2.1.0.128.194.3.1": Buffer.from("one"), "0.2.1.0.128.194.3.2": Buffer.from("two") },
  };
  for (const [column, rows] of Object.entries(expected)) expect(await walk(`lldpRem${column}`), column).toEqual(rows);
  expect(await get("lldpStatsRxPortTLVsUnrecognizedTotal.2")).toBe(1);
});

describe("validation", () => {
  const [chassis, port, ttl] = mandatory(1);
  const INVALID = [0, 1, 1, 0];
  const FAULTY_TLV = [1, 1, 0, 1];
  test.each([
    ["no TLVs", lldp([END]), INVALID],
    ["the mandatory TLVs out of order", lldp([port, chassis, ttl]), INVALID],
    ["no time to live", lldp([chassis, port, END]), INVALID],
    ["a time to live of one octet", lldp([chassis, port, tlv(3, [9])]), INVALID],
    ["an empty chassis ID", lldp([tlv(1, [7]), port, ttl]), INVALID],
    ["a port ID of 256 octets", lldp([chassis, tlv(2, [7], "x".repeat(256)), ttl]), INVALID],
    ["a reserved subtype", lldp([tlv(1, [8], "x"), port, ttl]), INVALID],
    ["a second time to live", hello(1, {}, ttl), INVALID],
    ["a TLV too short for its fields", hello(1, {}, tlv(8, [5, 1, 192, 0, 2, 1])), INVALID],
    ["a name of 256 octets", hello(1, {}, tlv(5, "x".repeat(256))), FAULTY_TLV],
    ["two names", hello(1, {}, tlv(5, "a"), tlv(5, "b")), FAULTY_TLV],
    ["a capability that is enabled but not supported", hello(1, {}, tlv(7, [0, 4, 0, 16])), FAULTY_TLV],
    ["a TLV that runs past the end", lldp([chassis, port, ttl, tlv(6, "x".repeat(200))]).subarray(0, 99), FAULTY_TLV],
    ["more TLVs than the limit", hello(1, {}, ...Array(70).fill(tlv(127, [1, 2, 3, 4]))), [1, 0, 0, 6]],
    ["rubbish after the end", lldp([chassis, port, ttl, END, chassis]), [1, 0, 0, 0]],
    ["no end TLV", lldp([chassis, port, ttl, tlv(5, "x".repeat(60))]), [1, 0, 0, 0]],
    ["a VLAN tag", lldp([chassis, port, ttl], { tags: [{ tci: 9 }] }), [1, 0, 0, 0]],
  ])("of a frame with %s", async (_, bytes, counts) => {
    const { feed, frames, rows } = await listening();
    feed([bytes]);
    expect(await frames()).toEqual(counts);
    expect(await rows()).toHaveLength(counts[0]);
  });

  test("whatever is accepted of a damaged LLDPDU can be written and read again", () => {
    const sound = hello(1, {}, ...OPTIONAL_TLVS).subarray(14);
    const damage = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { maxLength: 4 });
    let accepted = 0;
    const run = (changes, cut) => {
      const pdu = Buffer.from(sound);
      for (const [at, octet] of changes) pdu[at] = octet;
      const first = decodeLldpdu(pdu.subarray(0, sound.length - cut));
      if (!first) return;
      accepted++;
      const again = decodeLldpdu(lldpFrame(station(1), first.advertisement, first.timeToLive).subarray(14));
      expect([again.advertisement, again.faultyTlvs]).toEqual([first.advertisement, 0]);
    };
    fc.assert(fc.property(damage, fc.nat(sound.length), run), { numRuns: 2000 });
    expect(accepted).toBeGreaterThan(500);
  });
});

test("inserts, changes, shutdowns, ageing and the limit agree with a model", async () => {
  const step = fc.record({
    chassis: fc.nat(2),
    port: fc.constantFrom("a", "b"),
    ttl: fc.constantFrom(0, 2, 5, 30),
    name: fc.constantFrom("x", "y"),
    pause: fc.nat(3),
  });
  const run = async (steps) => {
    const { feed, wait, tables, walk } = await listening({ maxRows: 3 });
    const model = new Map();
    let [now, inserts, deletes, ageouts, drops, changedAt] = [0, 0, 0, 0, 0, 0];
    for (const { chassis, port, ttl, name, pause } of steps) {
      feed([hello(chassis, { port, ttl }, tlv(5, name))]);
      const known = model.get(chassis + port);
      if (ttl === 0) {
        if (model.delete(chassis + port)) [deletes, changedAt] = [deletes + 1, now];
      } else if (!known && model.size === 3) drops++;
      else {
        if (known?.name !== name) changedAt = now;
        model.set(chassis + port, { index: known?.index ?? ++inserts, name, end: now + ttl });
      }
      await wait(pause);
      now += pause;
      for (const [key, { end }] of model) {
        if (end > now) continue;
        model.delete(key);
        [deletes, ageouts, changedAt] = [deletes + 1, ageouts + 1, Math.max(changedAt, end)];
      }
      expect(await tables()).toEqual([inserts, deletes, ageouts, drops, 100 * changedAt]);
      const rows = [...model.values()].map((row) => [`0.1.${row.index}`, Buffer.from(row.name)]);
      expect(await walk("lldpRemSysName")).toEqual(Object.fromEntries(rows));
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), run), { numRuns: 15 });
});

test("a time mark hides what has not changed since, until sysUpTime wraps", async () => {
  const { feed, wait, next, get } = await listening();
  feed([hello(1, {}, tlv(9, "a"))]);
  await wait(10);
  feed([hello(1, {}, tlv(9, "a")), hello(2, {}, tlv(9, "b"))]);
  expect((await next("lldpRemPortId.500"))[0]).toBe("lldpRemPortId.500.1.2");
  expect((await next("lldpRemUnknownTLVInfo.500"))[0]).toBe("lldpRemUnknownTLVInfo.500.1.2.9");
  expect((await next("lldpRemPortId.500.1.2"))[0]).toBe("lldpRemPortDesc.0.1.1");
  expect([await get("lldpRemPortIdSubtype.1000.1.2"), await get("lldpRemPortIdSubtype.1001.1.2")]).toEqual([
    5,
    "NoSuchInstance",
  ]);

  await wait(2 ** 32 / 100 - 20);
  feed([hello(3)]);
  await wait(20);
  expect([await get("lldpRemPortIdSubtype.0.1.3"), await get("lldpRemPortIdSubtype.1.1.3")]).toEqual([
    5,
    "NoSuchInstance",
  ]);
});

test("a disabled port hears nothing, lets neighbours age with its own counters frozen, and is flushed when it is enabled", async () => {
  const { feed, wait, set, get, rows, frames } = await listening();
  feed([hello(1, { ttl: 5 }), hello(2), hello(4, { ttl: 1 })]);
  await wait(1);
  await set({ "lldpPortConfigAdminStatus.1": "disabled" });
  feed([hello(1), hello(3)]);
  await wait(5);
  expect([await rows(), await frames(), await get("lldpStatsRxPortAgeoutsTotal.1")]).toEqual([
    ["0.1.2"],
    [3, 0, 0, 0],
    1,
  ]);
  expect(await get("lldpStatsRemTablesAgeouts.0")).toBe(2);
  await set({ "lldpPortConfigAdminStatus.1": "rxOnly" });
  expect([await rows(), await get("lldpStatsRxPortAgeoutsTotal.1"), await get("lldpStatsRemTablesDeletes.0")]).toEqual([
    [],
    0,
    3,
  ]);
});

test("lldpRemTablesChange is off at first, and then comes at most once in its interval", async () => {
  const { feed, wait, set, services } = await listening();
  const raised = [];
  services.notifier.addLog(({ oid, ticks, varbinds }) =>
    raised.push([oid.join("."), ticks, varbinds.map(({ value }) => value.value)]),
  );
  feed([hello(100)]);
  await set({ "lldpPortConfigNotificationEnable.1": "true", "lldpNotificationInterval.0": 10 });
  for (let second = 0; second < 12; second++) {
    feed([hello(second)]);
    await wait(1);
  }
  expect(raised).toEqual([
    ["1.0.8802.1.1.2.0.0.1", 0, [2, 0, 0, 0]],
    ["1.0.8802.1.1.2.0.0.1", 1000, [12, 0, 0, 0]],
  ]);
});
