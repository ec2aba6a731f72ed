import { describe, expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { inSlices } from "../../src/clock/slices.ts";
import { formatNames, restoreNames } from "../../src/features/names/names-file.ts";
import { MIB } from "../../src/snmp/control/memory-budget.ts";
import { station } from "../support/captures.ts";
import { configFile } from "../support/config.ts";
import { flowRig } from "../support/flows.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipOf } from "../support/ip.ts";
import { announced, lease, lookup, namesRig, registration, sent } from "../support/naming.ts";
import { rig } from "../support/rig.ts";
import { Connection, EPOCH_US, merged, play } from "../support/tcp.ts";

const DAY = 86_400;

/** A port, whose time of day `at` sets in seconds. */
async function port(settings = {}) {
  const probe = await flowRig({ collect: ["names"], ...settings });
  const [source] = probe.sources;
  const { names } = probe.services;
  source.kind = "live";
  const at = (seconds) => {
    source.timeOfDayAtZero = EPOCH_US / 1000 + 1000 * seconds - probe.dataClock.now();
  };
  at(0);
  await names.start();
  const hear = (...frames) => probe.feed(frames.flat().map(({ bytes, time }) => frameOf(bytes, { time })));
  return { ...probe, names, at, hear, nameOf: (host) => names.hostOf(source, ipOf(host))?.name };
}

describe("a learned name", () => {
  test.each([
    ["ann", 8, (at) => lease(at, 1, 1, "ann")],
    ["ann.local", 4, (at) => announced(at, 1, "ann.local")],
    ["ann", 4, (at) => sent(at, 1, 255, [137, 137], registration("ANN", ipOf(1)))],
    ["ann.test", 1, (at) => lookup(at, 2, "ann.test", 1)],
  ])("such as %s lasts %i days from when it was last heard", async (name, days, heardAt) => {
    const { at, hear, nameOf } = await port();
    hear(heardAt(0), heardAt(DAY / 2));
    at((days + 0.49) * DAY);
    expect(nameOf(1)).toBe(name);
    at((days + 0.51) * DAY);
    expect(nameOf(1)).toBeUndefined();
    hear(heardAt((days + 0.51) * DAY));
    expect(nameOf(1)).toBe(name);
  });

  test("that has expired gives way to a worse source, and a MAC address keeps its own for longer", async () => {
    const { at, hear, nameOf, names, sources } = await port();
    const nameOfMac = () => names.nameOfMac(sources[0], station(1).readUIntBE(0, 6));
    hear(lease(0, 1, 1, "ann"), announced(20 * DAY, 1, "bob.local", 7));
    at(20 * DAY);
    expect([nameOf(1), nameOfMac()]).toEqual(["bob.local", "ann"]);
    at(31 * DAY);
    expect(nameOfMac()).toBeNull();
  });

  test("in a file names the flows of its days only, and the host's totals", async () => {
    const probe = await flowRig({ collect: ["flows", "names"] });
    const { names } = probe.services;
    probe.sources[0].kind = "file";
    await names.start();
    const visit = (days) => new Connection({ client: 1, server: 9, time: EPOCH_US + 1e6 * days * DAY }).open().close();
    const frames = merged([lookup(0, 1, "a.test", 9)], visit(0.9), visit(1.1), [lookup(2 * DAY, 1, "b.test", 8)]);
    await play(probe, frames);
    probe.sources[0].end();
    const visits = probe.records.filter(({ protocol }) => protocol === 6);
    expect([...visits.map(({ serverName }) => serverName), names.hostOf(probe.sources[0], ipOf(9)).name]).toEqual([
      "a.test",
      null,
      "a.test",
    ]);
  });

  test("ages on across a restart, and is not saved once it has expired", async () => {
    const [first, second] = [await port(), await port()];
    first.hear(lookup(0, 1, "old.test", 9), announced(0, 1, "ann.local"), announced(DAY, 1, "ann.local"));
    first.at(2 * DAY);
    const text = await inSlices(formatNames(first.names.stores));
    expect(text).not.toContain("old.test");
    second.at(4.9 * DAY);
    restoreNames(text, second.names.stores);
    expect(second.nameOf(1)).toBe("ann.local");
    second.at(5.1 * DAY);
    expect(second.nameOf(1)).toBeUndefined();
  });
});

describe("rmonProbeHostNameTable", () => {
  const indexOf = (octets) => [1, octets.length, ...octets].join(".");
  const texts = async (probe, column = "Text") =>
    Object.entries(await probe.walk(`rmonProbeHostName${column}`)).map(([index, value]) => [index, String(value)]);

  test("has each address once, with its best name and that name's origin", async () => {
    const yaml = `hosts: [{ name: Till, address: [10.0.0.200, ${station(7).toString("hex")}] }]`;
    const probe = await port({ options: { names: readConfig(configFile(yaml)).names } });
    probe.hear(announced(0, 1, "ann.local"), lease(1, 1, 1, "ann"), lease(1, 3, 3), lookup(2, 1, "a.test", 9, 6));
    probe.hear(announced(3, 2, "tv.local"));
    const indexes = [ipOf(1), ipOf(2), ipOf(200), station(1), station(7), ipOf(9, 6)].map(indexOf);
    const rows = (...values) => indexes.map((index, i) => [index, values[i]]);
    expect(await texts(probe)).toEqual(rows("ann", "tv.local", "till", "ann", "till", "a.test"));
    const [config, dhcp, mdns, dns] = ["1", "2", "3", "6"];
    expect(await texts(probe, "Origin")).toEqual(rows(dhcp, mdns, config, dhcp, config, dns));
  });

  test("stays in order through evictions and expiry", async () => {
    const probe = await port({ maxRows: 700 });
    const hostAt = (i) => 1000 + ((i * 7919) % 5003);
    for (let round = 0; round < 4; round++) {
      const [time, count] = [round * 0.6 * DAY, round < 2 ? 600 : 50];
      probe.hear(Array.from({ length: count }, (_, i) => lookup(time, 1, `r${round}.test`, hostAt(500 * round + i))));
      probe.at(time);
      const named = Array.from({ length: 5003 }, (_, i) => 1000 + i).filter(probe.nameOf);
      expect(named.length).toBeGreaterThanOrEqual(count);
      expect(await texts(probe)).toEqual(named.map((host) => [indexOf(ipOf(host)), probe.nameOf(host)]));
    }
  });
});

test("the name tables have a share of the memory budget, which shrinks with the row limit", async () => {
  const reserved = async (settings) => (await rig({ maxRows: 1e6, ...settings })).memory.reserved;
  const without = await reserved({ collect: [] });
  const entries = 1.5 * (3 * 32_768 + 16_384 + 65_536 + 131_072);
  expect((await reserved({ collect: ["names"] })) - without).toBeGreaterThan(253 * entries);
  const small = await namesRig({ collect: ["names"], maxRows: 1e6, memoryLimit: 100 * MIB });
  expect(small.memory.reserved).toBeLessThanOrEqual(75 * MIB);
  expect(small.names.storeOf(small.sources[0]).tables.lookups.fill.limit).toBeLessThan(131_072);
});
