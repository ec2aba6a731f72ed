import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Side } from "../../src/features/flows/worker/flow-layout.ts";
import { CLIENT_HELLO, DNS_QUERY, noise } from "../support/applications.ts";
import { lookup, sent } from "../support/naming.ts";
import { Connection, EPOCH_US, merged } from "../support/tcp.ts";
import { indexOf, usageRig } from "../support/usage.ts";

const UDP_HEADERS = 28;
const DTLS_HELLO = Buffer.concat([
  Buffer.from("16fefd0000000000000000004c010000400000000000000040fefd", "hex"),
  noise(62),
]);
const ERP = { options: { protocol: [{ name: "erp", over: "udp", number: 3200 }] } };

const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
const by = (rows, key, value = "octets") => Object.fromEntries(rows.map((row) => [row[key], row[value]]));
const ipOctets = (frames) => frames.reduce((total, { bytes }) => total + bytes.readUint16BE(16), 0);

/** Packets of 1,000 octets to port 3200, ten a second. */
const stream = (from, seconds, client = 1) =>
  Array.from({ length: 10 * seconds }, (_, i) =>
    sent(from + 0.05 + i / 10, client, 2, [40_000, 3200], Buffer.alloc(1000 - UDP_HEADERS)),
  );

describe("open flows", () => {
  test("are counted within seconds, with their rate, and not again by their records", async () => {
    const probe = await usageRig(ERP);
    await probe.play(stream(0, 20));
    await probe.wait(1);
    expect(probe.records).toEqual([]);
    expect(await probe.list("applications")).toMatchObject([
      { application: "erp", flows: 1, packets: 200, octets: 200_000, bitsPerSecond: 80_000 },
    ]);
    expect(await probe.get(`rmonProbeApplicationRate.${indexOf("erp")}`)).toBe(80);
    await probe.play(stream(22, 110));
    await probe.wait(40);
    expect(probe.records.length).toBeGreaterThan(2);
    expect(await probe.list("applications")).toMatchObject([{ flows: 1, octets: 1_300_000, bitsPerSecond: 0 }]);
  });

  test("of one packet are counted too, if that shows all there is to know", async () => {
    const probe = await usageRig();
    await probe.play([sent(0, 1, 2, [40_000, 53], DNS_QUERY.bytes)]);
    await probe.wait(4);
    expect(await probe.list("applications")).toMatchObject([{ application: "dns", packets: 1 }]);
  });

  test("wait until their application is known", async () => {
    const probe = await usageRig();
    const connection = new Connection({ ports: [40_000, 22] }).open();
    await probe.play(connection.frames);
    await probe.wait(10);
    const { bytes } = connection.send(0, 11e6, "PA", CLIENT_HELLO.bytes.length).frames.at(-1);
    bytes.set(CLIENT_HELLO.bytes, bytes.length - CLIENT_HELLO.bytes.length);
    await probe.play(connection.frames.slice(-1));
    probe.source.end();
    expect(by(await probe.list("applications"), "application")).toEqual({ tls: ipOctets(connection.frames) });
  });

  test("that were counted under one application keep those counts, and add the rest to the next", async () => {
    const probe = await usageRig();
    const connection = new Connection({ ports: [40_000, 22] }).open();
    for (let i = 0; i < 97; i++) connection.send(0, 100, "A");
    await probe.play(connection.frames);
    await probe.wait(10);
    const { bytes } = connection.send(0, 11e6, "PA", CLIENT_HELLO.bytes.length).frames.at(-1);
    bytes.set(CLIENT_HELLO.bytes, bytes.length - CLIENT_HELLO.bytes.length);
    await probe.play(connection.frames.slice(-1));
    probe.source.end();
    const rows = await probe.list("applications");
    expect(by(rows, "application")).toEqual({ ssh: 100 * 40, tls: 40 + CLIENT_HELLO.bytes.length });
    expect(sum(rows, "flows")).toBe(1);
  });

  test("never take a counter back or ahead, and in the end all tables equal the records", async () => {
    const packet = fc.record({
      gap: fc.oneof({ weight: 8, arbitrary: fc.constant(0.7) }, fc.constantFrom(0, 5, 35)),
      client: fc.integer({ min: 3, max: 7 }),
      isReply: fc.boolean(),
    });
    const holds = async (packets, maxRows) => {
      const probe = await usageRig({ maxRows });
      let seconds = 0;
      const frames = packets.map(({ gap, client, isReply }) => {
        seconds += gap;
        const data = client % 2 ? DTLS_HELLO : Buffer.alloc(client);
        return isReply ? sent(seconds, 2, client, [443, 40_000], data) : sent(seconds, client, 2, [40_000, 443], data);
      });
      let [played, before] = [0, {}];
      await probe.play(frames, async () => {
        const rows = await probe.list("applications");
        const now = by(rows, "application");
        for (const [name, octets] of Object.entries(before)) expect(now[name]).toBeGreaterThanOrEqual(octets);
        expect(sum(rows, "octets")).toBeLessThanOrEqual(ipOctets(frames.slice(0, ++played)));
        before = now;
      });
      probe.source.end();
      const expected = {};
      for (const record of probe.records.filter((each) => each.packets(Side.Client) + each.packets(Side.Server) > 0)) {
        const name = record.labels.application?.name ?? "unknown";
        expected[name] = (expected[name] ?? 0) + record.octets(Side.Client) + record.octets(Side.Server);
      }
      expect(by(await probe.list("applications"), "application")).toEqual(expected);
      const flows = Number(await probe.get("rmonProbeFlowStarted.1"));
      const byHost = maxRows > 100 ? ["host-usage", "host-applications", "host-services", "host-peers"] : [];
      for (const name of ["applications", "services", ...byHost]) {
        const ends = byHost.includes(name) ? 2 : 1;
        const rows = await probe.list(name);
        const counts = ["packets", "octets", "flows"].map((key) => sum(rows, key) / ends);
        expect(counts, name).toEqual([frames.length, ipOctets(frames), flows]);
      }
    };
    // A flow table of four rows evicts open flows, and gives their slots to others.
    const packets = fc.array(packet, { minLength: 150, maxLength: 200 });
    for (const maxRows of [4, 1000]) {
      await fc.assert(fc.asyncProperty(packets, fc.constant(maxRows), holds), { numRuns: 2 });
    }
  });
});

test("a host has its services, applications and peers, each with what it sent and received", async () => {
  const probe = await usageRig();
  const video = new Connection({ client: 5, server: 80, time: EPOCH_US + 1e6 }).open().close();
  await probe.play(merged([lookup(0, 5, "www.youtube.com", 80), sent(2, 6, 6, [40_000, 9], undefined, 6)], video));
  probe.source.end();
  const directions = { flows: 1, outOctets: 4 * 40, inOctets: 2 * 40 };
  const where = (condition) => ({ host: "10.0.0.5", where: [condition] });
  expect(await probe.list("host-services", where("service=YouTube"))).toMatchObject([
    { isLocal: true, category: "video", application: null, ...directions },
  ]);
  expect(await probe.list("host-services", where("service="))).toMatchObject([{ application: "dns" }]);
  expect(await probe.list("host-applications", where("application=tls"))).toMatchObject([directions]);
  expect(await probe.list("host-peers", where("peer=10.0.0.80"))).toMatchObject([directions]);
  expect(await probe.list("host-peers", { host: "10.0.0.80" })).toMatchObject([
    { peer: "10.0.0.5", outOctets: 2 * 40, inOctets: 4 * 40 },
  ]);
  for (const name of ["host-usage", "host-peers"]) {
    expect(await probe.list(name, { host: "2001:db8::6" }), name).toMatchObject([{ isLocal: false, packets: 1 }]);
  }
});

describe("the MIB tables", () => {
  test("index a row by its name, and have it before its first flow", async () => {
    const probe = await usageRig(ERP);
    expect(await probe.get(`rmonProbeApplicationOctets.${indexOf("bittorrent")}`)).toBe(0n);
    expect(String(await probe.get(`rmonProbeServiceCategory.${indexOf("YouTube")}`))).toBe("video");
    await probe.play(stream(0, 1));
    probe.source.end();
    expect(String(await probe.get("rmonProbeApplicationName.1.3.101.114.112"))).toBe("erp");
    expect(await probe.get(`rmonProbeApplicationClientOctets.${indexOf("erp")}`)).toBe(10_000n);
    expect(await probe.get(`rmonProbeServiceFlows.${indexOf("unknown")}`)).toBe(1n);
  });

  test("can be watched by an alarm", async () => {
    const probe = await usageRig(ERP);
    await probe.setRow("event", 1, { Type: "log", Status: "valid" });
    await probe.setRow("alarm", 1, {
      Variable: `rmonProbeApplicationRate.${indexOf("erp")}`,
      SampleType: "absoluteValue",
      StartupAlarm: "risingAlarm",
      Interval: 5,
      RisingThreshold: 50,
      RisingEventIndex: 1,
      Status: "valid",
    });
    await probe.wait(10);
    expect(await probe.walk("logDescription")).toEqual({});
    await probe.play(stream(10, 30));
    expect(Object.values(await probe.walk("logDescription")).map(String)).toEqual([expect.stringMatching(/^rising/)]);
  });

  test("keep a flood of domains within the limit, without losing its counts or a well-known service", async () => {
    const probe = await usageRig({ maxRows: 8 });
    await probe.walk("rmonProbeServiceFlows");
    const names = ["www.youtube.com", ...Array.from({ length: 30 }, (_, i) => `www.site${i}.org`)];
    for (const [i, name] of names.entries()) {
      await probe.play([lookup(40 * i, 5, name, 10 + i), sent(40 * i + 1, 5, 10 + i, [40_000, 9])]);
    }
    probe.source.end();
    const flows = await probe.walk("rmonProbeServiceFlows");
    expect(flows).toMatchObject({ [indexOf("YouTube")]: 1n, [indexOf("other")]: 22n, [indexOf("site29.org")]: 1n });
    expect(flows).not.toHaveProperty([indexOf("site0.org")]);
    const stats = ["Domains", "DomainEvictions", "HostRows"].map((column) => probe.get(`rmonProbeUsage${column}.1`));
    expect(await Promise.all(stats)).toEqual([8, 22n, 8]);
    expect(await probe.get("rmonProbeUsageHostEvictions.1")).toBeGreaterThan(0n);
  });

  test("go with their control row, which gives its memory back", async () => {
    const probe = await usageRig();
    const reserved = await probe.get("rmonProbeMemoryReserved.0");
    await probe.setRow("rmonProbeUsageControl", 1, { Status: "destroy" });
    await probe.wait(5);
    expect(await probe.walk("rmonProbeApplicationName")).toEqual({});
    expect(await probe.get("rmonProbeMemoryReserved.0")).toBeLessThan(reserved);
  });
});
