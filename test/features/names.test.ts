import { describe, expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { inSlices } from "../../src/clock/slices.ts";
import { scanOf } from "../../src/engine/dataset/scan.ts";
import { KNOWN_SERVICES } from "../../src/features/names/known-services.ts";
import { NameCounter } from "../../src/features/names/name-event.ts";
import { NameTable } from "../../src/features/names/name-table.ts";
import { Services } from "../../src/features/names/services.ts";
import { addressOctets } from "../../src/snmp/wire/endpoint.ts";
import { pcap, station } from "../support/captures.ts";
import { runCommand } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { flowRig } from "../support/flows.ts";
import { ipOf } from "../support/ip.ts";
import {
  ACK,
  announced,
  answer,
  clientId,
  dhcp,
  dhcpv6,
  lease,
  leased6,
  lookup,
  namesRig,
  option,
  option6,
  pointer,
  RESOLVER,
  registration,
  sent,
} from "../support/naming.ts";
import { scratchFile } from "../support/scratch.ts";
import { Connection, EPOCH_US, merged, play } from "../support/tcp.ts";

/** A connection that is left open, so that its record comes minutes later. Its client's port tells it from others. */
const visit = (seconds, client, server, port = 40_000, version = 4) =>
  new Connection({ client, server, version, ports: [port, 443], time: EPOCH_US + 1e6 * seconds }).open();

async function after(parts, settings = {}) {
  const probe = await namesRig(settings);
  await play(probe, merged(...parts.map((part) => (part.bytes ? [part] : part))));
  probe.sources[0].end();
  const visits = probe.records.filter(({ serverPort, endReason }) => serverPort === 443 && endReason !== "active");
  visits.sort((a, b) => a.clientPort - b.clientPort);
  return { ...probe, fields: (key) => visits.map((each) => each[key]) };
}

const configured = (yaml) => ({ options: { names: readConfig(configFile(yaml)).names } });

async function listed({ features, sources: [source], names }, search) {
  const dataset = features.datasets.find(({ name }) => name === "names");
  const scan = scanOf(dataset, dataset.rows(source), { search, count: 10 }, names.labelsOf(source));
  return (await inSlices(scan.work)).rows;
}

describe("a server's name", () => {
  test.each([4, 6])("is the one that each client asked for, over IPv%i", async (version) => {
    const { fields } = await after([
      lookup(0, 1, "www.youtube.com", 9, version),
      lookup(1, 2, "shop.example.co.uk", 9, version),
      ...[1, 2, 3].map((client) => visit(2, client, 9, 40_000 + client, version)),
    ]);
    expect(fields("serverName")).toEqual(["www.youtube.com", "shop.example.co.uk", "shop.example.co.uk"]);
    expect(fields("service")).toEqual(["YouTube", "example.co.uk", "example.co.uk"]);
  });

  test("is the one that the client had asked for last when the flow began", async () => {
    const asked = Array.from({ length: 20 }, (_, i) => `site${i % 7}.test`);
    const { fields } = await after(
      asked.flatMap((name, i) => [lookup(i, 1, name, 9), visit(i + 0.5, 1, 9, 40_000 + i)]),
    );
    expect(fields("serverName")).toEqual(asked);
  });
});

describe("a host's name", () => {
  const SOURCES = [
    (at) => [lookup(at, 2, "by-dns.test", 1)],
    (at) => [sent(at, 1, 255, [137, 137], registration("BY-NETBIOS", ipOf(1)))],
    (at) => [announced(at, 1, "by-mdns.local")],
    (at) => lease(at, 1, 1, "by-dhcp"),
  ];

  test.each(["by-dns.test", "by-netbios", "by-mdns.local", "by-dhcp"].map((name, rank) => [name, rank]))(
    "is %s whether worse sources come before or after",
    async (name, rank) => {
      for (const step of [1, -1]) {
        const frames = SOURCES.slice(0, rank + 1).map((source, i) => source(10 + step * i));
        expect((await after([...frames, visit(20, 1, 9)])).fields("clientName")).toEqual([name]);
      }
    },
  );

  test("comes from LLMNR and DHCPv6 too", async () => {
    const { nameOf } = await after([
      sent(0, 1, 2, [5355, 50_000], answer("PC1", ipOf(1))),
      sent(1, 3, 255, [546, 547], dhcpv6(3, clientId(3), option6(39, [0, 3], "pc3")), 6),
      sent(2, RESOLVER, 3, [547, 546], dhcpv6(7, clientId(3), leased6(ipOf(5, 6))), 6),
    ]);
    expect([nameOf(1), nameOf(5, 6), nameOf(5)]).toEqual(["pc1", "pc3", undefined]);
  });

  test("follows a lease to its new holder, and a late record keeps the name of its time", async () => {
    const { fields, names, sources } = await after([
      lease(0, 101, 1, "ann"),
      visit(1, 1, 9, 40_001),
      lease(10, 102, 1, "bob"),
      visit(11, 1, 9, 40_002),
    ]);
    expect(fields("clientName")).toEqual(["ann", "bob"]);
    expect(names.nameOfMac(sources[0], station(101).readUIntBE(0, 6))).toBe("ann");
  });

  test("of any source ends when a nameless client gets the address, but not at a renewal", async () => {
    const { fields } = await after([
      lease(0, 101, 1),
      announced(1, 1, "ann.local", 101),
      lookup(1, 2, "ann.corp.test", 1),
      lease(2, 101, 1),
      visit(3, 1, 9, 40_001),
      lease(10, 102, 1),
      visit(11, 1, 9, 40_002),
    ]);
    expect(fields("clientName")).toEqual(["ann.local", null]);
  });

  test("names a flow of the minute before it was learned, unless the address was another's then", async () => {
    const { fields } = await after([
      visit(0, 1, 9, 40_001),
      visit(50, 1, 9, 40_002),
      announced(100, 1, "ann.local"),
      lease(0, 101, 2),
      visit(50, 2, 9, 40_003),
      lease(60, 102, 2, "bob"),
    ]);
    expect(fields("clientName")).toEqual([null, "ann.local", null]);
  });

  test("is the client's own rather than the DHCP server's, even if its request comes second", async () => {
    const ack = (at, host) =>
      sent(at, RESOLVER, host, [67, 68], dhcp(ACK, host, { yours: ipOf(host), options: [option(12, "given")] }));
    const request = (at, host) => lease(at, host, host, "own")[0];
    const { nameOf } = await after([request(0, 1), ack(1, 1), ack(2, 2), request(3, 2), ack(4, 3), request(5, 4)]);
    expect([1, 2, 3, 4].map((host) => nameOf(host))).toEqual(["own", "own", "given", undefined]);
  });

  test("is never localhost, or the UUID behind which a browser hides", async () => {
    const uuid = "0f8fad5b-d9cb-469f-a165-70867728950e.local";
    const { nameOf } = await after([lease(0, 1, 1, "localhost"), announced(1, 1, "ann.local"), announced(2, 1, uuid)]);
    expect(nameOf(1)).toBe("ann.local");
  });

  test("is shared by ports, and not by captures", async () => {
    const probe = await namesRig({ sourceCount: 2 });
    await play(probe, lease(0, 1, 1, "ann"));
    expect(probe.sources.map((source) => probe.nameOf(1, 4, source))).toEqual(["ann", undefined]);
    const ports = await flowRig({ sourceCount: 2, collect: ["names"] });
    for (const source of ports.sources) source.kind = "live";
    await ports.services.names.start();
    await play(ports, lease(0, 1, 1, "ann"));
    expect(ports.services.names.hostOf(ports.sources[1], ipOf(1)).name).toBe("ann");
  });

  test("is listed once, with its source and its time, and can be searched for", async () => {
    const probe = await after([announced(0, 1, "ann.local"), lease(1, 1, 1, "ann"), lookup(2, 1, "a.test", 300)]);
    const common = { network: null, asn: null, asName: null, country: null, isLocal: true };
    expect(await listed(probe)).toEqual([
      { address: "10.0.0.1", name: "ann", source: "dhcp", since: "2026-03-01T00:00:01.010000Z", ...common },
      { address: "10.0.1.44", name: "a.test", source: "dns", since: "2026-03-01T00:00:02.000000Z", ...common },
    ]);
    for (const search of ["a.te", "10.0.1.0/24", "dns"])
      expect(await listed(probe, search)).toMatchObject([{ name: "a.test" }]);
  });

  test("is neither learned nor loaded unless names are collected", async () => {
    const stateFile = () => expect.unreachable();
    const frames = [lease(0, 1, 1, "ann"), lookup(1, 1, "a.test", 9), visit(2, 1, 9)];
    const { fields, names } = await after(frames, { collect: ["flows"], stateFile });
    expect([...fields("clientName"), ...fields("serverName"), names.stores.size]).toEqual([null, null, 0]);
  });
});

describe("the name tables", () => {
  test("keep DHCP's names through a flood of DNS answers, and count evictions and damage", async () => {
    const flood = Array.from({ length: 300 }, (_, i) => lookup(1 + i / 1000, 2, `n${i}.test`, 1000 + i));
    const loop = sent(2, RESOLVER, 2, [53, 40_000], answer(pointer(12), ipOf(7)));
    const { nameOf, names, features } = await after([lease(0, 1, 1, "ann"), flood, loop], { maxRows: 100 });
    expect([nameOf(1), nameOf(1000), nameOf(1299)]).toEqual(["ann", undefined, "n299.test"]);
    const limits = features.datasets.find(({ name }) => name === "names").limits();
    expect(Object.fromEntries(limits.map(({ table, fill }) => [table, fill]))).toMatchObject({
      dhcp_names: { size: 1, evictions: 0 },
      dns_names: { size: 100, limit: 100, evictions: 200 },
      dns_lookups: { size: 100, limit: 100, evictions: 200 },
    });
    expect(names.count(NameCounter.Malformed)).toBe(1);
  });

  const nameAt = (table, key, time) => table.name(table.heldAt(table.find(Int32Array.of(key)), time));

  test("evict what is not in use, and give a new key nothing of the old one's past", () => {
    const table = new NameTable(1, 4);
    for (let key = 0; key < 50; key++) {
      table.set(Int32Array.of(key), `n${key}`, 0, key, 0);
      expect(nameAt(table, 0, 99)).toBe("n0");
    }
    expect([nameAt(table, 1, 99), nameAt(table, 49, 48), nameAt(table, 49, 49)]).toEqual([null, null, "n49"]);
  });

  test("forget a past name rather than give another key's", () => {
    const table = new NameTable(1, 4);
    for (const time of [0, 1]) table.set(Int32Array.of(1), `one${time}`, 0, time, 0);
    for (let time = 0; time < 200; time++) table.set(Int32Array.of(2), `two${time}`, 0, time, 0);
    expect([nameAt(table, 1, 0), nameAt(table, 1, 1), nameAt(table, 2, 190)]).toEqual([null, "one1", "two190"]);
  });

  test("put what another capture worker sends late in its place", () => {
    const table = new NameTable(1, 4);
    for (const time of [10, 30, 20]) table.set(Int32Array.of(1), `at${time}`, 0, time, 0);
    expect([15, 25, 35].map((time) => nameAt(table, 1, time))).toEqual(["at10", "at20", "at30"]);
  });
});

describe("a service", () => {
  test.each([
    ["rr1---sn-a.googlevideo.com", "YouTube"],
    ["meet.google.com", "Google Meet"],
    ["www.google.com", "Google"],
    ["eu.teams.microsoft.com", "Microsoft Teams"],
    ["notyoutube.com", "notyoutube.com"],
    ["youtube.com.example.org.", "example.org"],
    ...["192.0.2.1", "2001:db8::1", "[2001:db8::1]", "nas", "nas.local", "co.uk", "till no. 2", ""].map((name) => [
      name,
      null,
    ]),
  ])("at %j is %j", (name, service) => {
    const services = new Services([]);
    expect([services.of(name), services.of(name)]).toEqual([service, service]);
  });

  test("of the table has its category, and shares no domain with another", () => {
    const services = new Services([]);
    for (const [category, table] of Object.entries(KNOWN_SERVICES)) {
      for (const [name, domains] of Object.entries(table)) {
        expect(services.categoryOf(name)).toBe(category);
        for (const domain of domains.split(" ")) expect(services.of(`www.${domain}`)).toBe(name);
      }
    }
  });
});

describe("the config file", () => {
  const CONFIG = `
hosts:
  - { name: Front Desk, address: [10.0.0.1, "2001:db8::1"] }
  - { name: till, address: ${station(102).toString("hex")} }
networks:
  - { name: Partner, prefix: 10.8.0.0/13, local: false }
  - { name: Guest Wi-Fi, prefix: [10.9.0.0/16, "2001:db8:9::/48"] }
services:
  - { name: Training, domain: ["*.YouTube.com", lms.local], category: work }
`;
  const FRAMES = [
    lease(0, 101, 1, "ann"),
    lease(0, 102, 2, "bob"),
    [lookup(1, 1, "m.youtube.com", 9)],
    visit(2, 1, 9, 40_001),
    visit(2, 2, 8, 40_002),
  ];

  test("names hosts by IP or MAC address, and services, before all that is learned or built in", async () => {
    const { fields, names, nameOf } = await after(FRAMES, configured(CONFIG));
    expect([...fields("clientName"), nameOf(1, 6)]).toEqual(["front desk", "till", "front desk"]);
    expect([fields("service")[0], names.serviceOf("lms.local"), names.categoryOf("Training")]).toEqual([
      "Training",
      "Training",
      "work",
    ]);
  });

  test.each([
    ["10.9.1.1", "Guest Wi-Fi", true],
    ["2001:db8:9::1", "Guest Wi-Fi", true],
    ["10.15.255.255", "Partner", false],
    ["10.16.0.0", null, true],
    ["172.32.0.1", null, false],
    ["fd00::1", null, true],
  ])("puts %s in the network %j", async (address, name, isLocal) => {
    const { names } = await namesRig(configured(CONFIG));
    expect(names.networkOf(addressOctets(address))).toMatchObject({ name, isLocal });
  });

  test.each([
    ["hosts: [{ name: a, address: 10.0.0.0/8 }]", /hosts.address: .*belongs under networks/],
    ["hosts: [{ name: a }]", /hosts.address: this is missing/],
    ["hosts: [{ name: =1+1, address: 10.0.0.1 }]", /hosts.name: .*starts with a letter/],
    [
      "hosts:\n- { name: a, address: 10.0.0.1 }\n- { name: b, address: 10.0.0.1 }",
      /:3: hosts.address: an earlier entry/,
    ],
    ["networks: [{ prefix: 10.0.0.0/33 }]", /networks.prefix: give a network/],
    ["services: [{ name: a, domain: 'https://a.test/' }]", /services.domain: give a domain/],
    ["services: [{ name: a, domain: [] }]", /services.domain: give at least one/],
  ])("is refused with %j", (yaml, message) => {
    expect(() => readConfig(configFile(yaml))).toThrow(message);
  });

  test("gives its names to the flows command", () => {
    const file = scratchFile(pcap(merged(...FRAMES).map(({ bytes, time }) => [bytes, (time - EPOCH_US) / 1e6])));
    const { stdout } = runCommand(["flows", file, "--format", "json", "--config", configFile(CONFIG)]);
    const records = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(records.find(({ clientPort }) => clientPort === 40_001)).toMatchObject({
      clientName: "front desk",
      serverName: "m.youtube.com",
      service: "Training",
    });
  });
});
