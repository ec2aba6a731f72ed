import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { FrameFlag, NO_TIME } from "../../src/capture/frame.ts";
import { QUEUE_LIMIT } from "../../src/features/flow-export/collector.ts";
import { EXPORT_OPTIONS } from "../../src/features/flow-export/export-options.ts";
import { FlowRecord } from "../../src/features/flows/flow-record.ts";
import { RecordWord, Side, Word } from "../../src/features/flows/worker/flow-layout.ts";
import { station } from "../support/captures.ts";
import { collector } from "../support/flow-export.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipOf } from "../support/ip.ts";
import { rig } from "../support/rig.ts";
import { Connection, EPOCH_US, play, udpFrame } from "../support/tcp.ts";
import { freePort } from "../support/udp.ts";

const EPOCH_MS = EPOCH_US / 1000;
const datagram = (from = 1, fields = {}) => udpFrame({ from, to: 2, ports: [40_000, 7777], ...fields });
const sum = (records, name) => records.reduce((total, record) => total + (record[name] ?? 0), 0);

/** A started exporter with one collector. `--collect` names no flows. */
async function exporting(format = "ipfix", { to = undefined, options = {}, ...others } = {}) {
  const listener = await collector();
  const warnings = [];
  const flowExport = { [format]: [to ?? listener.endpoint], ...options };
  const probe = await rig({ flowExport, warn: (message) => warnings.push(message), ...others });
  const exporter = probe.services.flowExport;
  await exporter.start();
  const pass = async (ms, stepMs = 100) => {
    for (let left = ms; left > 0; left -= stepMs) {
      await probe.protocolClock.advanceTo(probe.protocolClock.now() + Math.min(left, stepMs));
      await listener.settle();
      await nextTurn();
    }
  };
  const end = async () => {
    probe.sources[0].end();
    await pass(100);
    return listener.records();
  };
  /** Exports a flow of one packet, and gives its record. */
  const oneFlow = async () => {
    let kept: unknown;
    probe.services.flows.subscribe({ onRecord: (record) => (kept = record.keep()) });
    await play(probe, [{ time: EPOCH_US, bytes: datagram() }]);
    await end();
    return kept;
  };
  /** A function that exports that record so many times more. */
  const repeater = async (kind, change = () => {}) => {
    const kept = await oneFlow();
    change(kept);
    return (count) => {
      for (let i = 0; i < count; i++) exporter.onRecord(kept, { kind });
    };
  };
  const counter = (name) => probe.get(`rmonProbeExport${name}.1`);
  return { ...probe, exporter, listener, warnings, pass, end, oneFlow, repeater, counter };
}

describe.each(["ipfix", "netflow"])("%s", (format) => {
  test.each([4, 6])(
    "a connection over IPv%i gives a record for each direction, with each delay once",
    async (version) => {
      const probe = await exporting(format);
      const connection = new Connection({ version, dscp: 46, tags: [{ tci: 7 }] }).open(20_400, 2600);
      connection.exchange(200_000).exchange(50_000).send(1, 300_000, "PA", 1000, { seq: 6001 }).close();
      await play(probe, connection.frames);
      const headers = version === 4 ? 40 : 60;
      const both = { protocol: 6, ifIndex: 1, vlan: 7, dscp: 46, tos: 0xb8, flags: 0x1b, endReason: 3 };
      const direction = (from, to) => ({
        ...both,
        start: EPOCH_MS,
        end: Math.floor(connection.time / 1000),
        from: ipOf(from, version),
        to: ipOf(to, version),
        fromMac: station(from),
        toMac: station(to),
      });
      // biome-ignore format: a record in two lines
      expect(await probe.end()).toEqual([
      { ...direction(1, 2), fromPort: 40_000, toPort: 443, packets: 8, octets: 8 * headers + 200, clientRetransPackets: 0,
        newConnections: 1, sumNwkTime: 23, sumClientNwkTime: 3, sumServerNwkTime: 20 },
      { ...direction(2, 1), fromPort: 443, toPort: 40_000, packets: 5, octets: 5 * headers + 3000, serverRetransPackets: 1,
        numRespsCountDelta: 2, sumRespTime: 250, maxRespTime: 200 },
    ]);
    },
  );

  const tls = { name: "tls", source: "payload" };
  const longest = `${"a".repeat(63)}.`.repeat(4).slice(0, 253);
  test.each([
    ["usual names", [tls, "www.youtube.com", "YouTube", "reception-pc"]],
    ["names that fill their fields", [{ name: "a".repeat(16) }, "b".repeat(48), "c".repeat(32), "d".repeat(24)]],
    ["names one octet longer, in UTF-8", [tls, "b", `${"c".repeat(31)}é`, "Büro"]],
    ["the longest names", [{ name: longest }, longest, longest, longest]],
    ["a client's name alone", [null, null, null, "reception-pc"]],
  ])("%s arrive whole, over many datagrams", async (_, [application, serverName, service, clientName]) => {
    const probe = await exporting(format);
    const flow = await probe.oneFlow();
    const named = new FlowRecord(() => ({ application, serverName, service, clientName })).moveTo(flow.words, 0, 1);
    for (let i = 0; i < 40; i++) probe.exporter.onRecord(i % 4 ? named : flow, { kind: "file" });
    await probe.pass(1000);
    const records = await probe.listener.records();
    expect(sum(records, "octets")).toBe(41 * 46);
    const texts = { serverName: serverName ?? "", service: service ?? "", clientName };
    expect(records.filter((record) => "clientName" in record)).toEqual(
      Array(30).fill(expect.objectContaining({ application: application?.name ?? "", direction: 1, ...texts })),
    );
  });

  test("a text beyond 254 octets is cut between two characters", async () => {
    const probe = await exporting(format);
    const { words } = await probe.oneFlow();
    const labels = { application: null, serverName: "a", service: "€".repeat(100), clientName: null };
    probe.exporter.onRecord(new FlowRecord(() => labels).moveTo(words, 0, 1), { kind: "file" });
    await probe.pass(1000);
    expect((await probe.listener.records())[1].service).toBe("€".repeat(84));
  });

  test("sequence numbers start at 0 and have no gap, over many datagrams and templates", async () => {
    const probe = await exporting(format);
    const connections = Array.from(
      { length: 200 },
      (_, i) => new Connection({ client: 10 + i, version: i % 3 ? 4 : 6 }),
    );
    await play(
      probe,
      connections.flatMap((each, i) => (i % 2 ? each.open() : each.open().exchange(10)).frames),
    );
    const records = await probe.end();
    expect([records.length, sum(records, "packets")]).toEqual([400, 900]);
    const messages = await probe.listener.messages();
    expect(messages[0]).toMatchObject({ version: format === "ipfix" ? 10 : 9, sequence: 0, records: [] });
    expect(Math.abs(messages[0].seconds - Date.now() / 1000)).toBeLessThan(3600);
    const counters = await Promise.all(["Records", "Datagrams", "DroppedRecords", "Errors"].map(probe.counter));
    expect(counters.map(Number)).toEqual([400, messages.length, 0, 0]);
  });
});

test("NetFlow names an application's ID before its first record, and again with the templates", async () => {
  const probe = await exporting("netflow");
  await play(probe, new Connection().open().frames);
  const [{ applicationId }] = await probe.end();
  await probe.pass(11_000, 1000);
  expect(applicationId >>> 24).toBe(6);
  const entry = { scope: 0, applicationId, application: "tls", description: "tls" };
  const told = (await probe.listener.messages()).flatMap(({ options, records }) => [...options, ...records]);
  expect(told).toEqual([entry, expect.anything(), expect.anything(), entry]);
});

test("NetFlow's uptimes give the times of flows from any year, and its header has the present while it can", async () => {
  const probe = await exporting("netflow");
  const flow = await probe.oneFlow();
  const [now, day] = [Date.now(), 86_400_000];
  const times = [0, 1e12 + 1, 1e12 - 5000, 1e12 + 49 * day, 1e12 + 50 * day, now + 400 * day, now - 60_000];
  for (const time of times) {
    const doubles = new Float64Array(flow.words.buffer);
    doubles[(RecordWord.Row + Word.Start) / 2] = 1000 * time;
    doubles[(RecordWord.Row + Word.End) / 2] = 1000 * (time + 1234);
    probe.exporter.onRecord(flow, { kind: "file" });
  }
  await probe.pass(1000);
  // The decoder compares each record's uptimes with its absolute times.
  expect((await probe.listener.records()).map(({ start }) => start)).toEqual([EPOCH_MS, ...times]);
  expect((await probe.listener.messages()).at(-1).seconds).toBeGreaterThanOrEqual(Math.floor(now / 1000));
});

test("records that still wait when the probe stops are counted, with a warning", async () => {
  const probe = await exporting();
  (await probe.repeater("file"))(960);
  void probe.exporter.drain();
  probe.exporter.stop();
  expect(Number(await probe.counter("DroppedRecords"))).toBe(960);
  expect(probe.warnings).toEqual([expect.stringMatching(/^960 records had not been sent to the IPFIX collector/)]);
});

test("what is not known is left out", async () => {
  const probe = await exporting();
  probe.feed([frameOf(datagram(), { time: NO_TIME, flags: FrameFlag.MadeUpHeader })]);
  const [bare, ...others] = await probe.end();
  expect(others).toEqual([]);
  expect(Object.keys(bare).sort().join(" ")).toBe(
    "dscp endReason flags from fromPort ifIndex octets packets protocol to toPort tos vlan",
  );
});

test("a handshake without its ACK has the server's round trip only", async () => {
  const probe = await exporting();
  await play(probe, new Connection().send(0, 0, "S").send(1, 7000, "SA").frames);
  const delays = (await probe.end()).map((record) => Object.entries(record).filter(([name]) => /Time$/.test(name)));
  expect(delays).toEqual([[["sumServerNwkTime", 7]], []]);
});

test("a long flow has its round trips in one record, and its records add up", async () => {
  const probe = await exporting();
  const connection = new Connection().open(10_000, 1000);
  for (let i = 0; i < 15; i++) connection.exchange(10e6);
  await play(probe, connection.frames);
  const records = await probe.end();
  expect(records.map(({ endReason }) => endReason)).toEqual([2, 2, 2, 2, 4, 4]);
  const sums = ["packets", "newConnections", "sumNwkTime", "sumRespTime"].map((name) => sum(records, name));
  expect(sums).toEqual([48, 1, 11, 150_000]);
});

test("a datagram that is not full leaves within a second, with counts beyond 32 bits", async () => {
  const probe = await exporting();
  const repeat = await probe.repeater("live", ({ words }) => {
    new Float64Array(words.buffer)[(RecordWord.Row + Word.Octets) / 2 + Side.Client] = 2 ** 40 + 5;
  });
  await probe.pass(1000);
  repeat(1);
  await probe.pass(1000);
  expect((await probe.listener.records()).map(({ octets }) => octets)).toEqual([46, 2 ** 40 + 5]);
});

test("templates are repeated every 10 s, and every 500 datagrams", async () => {
  const probe = await exporting();
  await probe.pass(25_000, 1000);
  expect((await probe.listener.messages()).map(({ templates }) => templates.length)).toEqual([2, 2, 2]);
  (await probe.repeater("file"))(22_000);
  await probe.pass(1200, 50);
  const kinds = (await probe.listener.messages()).map(({ templates }) => (templates.length > 0 ? "T" : "d"));
  expect(kinds.join("")).toMatch(/^TTTd{500}Td{500}Td+$/);
});

test.each([1000, 300])("a file is held back, and sent at %i datagrams a second", async (exportRate) => {
  const probe = await exporting("ipfix", { options: { exportRate } });
  const repeat = await probe.repeater("file");
  expect(probe.exporter.backpressure()).toBeUndefined();
  repeat(6000);
  const hold = probe.exporter.backpressure();
  expect(hold).toBeInstanceOf(Promise);
  expect(probe.exporter.backpressure()).toBe(hold);
  const drained = probe.exporter.drain().then(() => probe.protocolClock.now());
  await probe.pass(10);
  const before = probe.listener.datagrams.length;
  await probe.pass(100, 10);
  expect(probe.listener.datagrams.length - before).toBe(exportRate / 10);
  await probe.pass(1000, 50);
  await hold;
  expect(await drained).toBeGreaterThan((290 / exportRate) * 1000);
  expect((await probe.listener.records()).length).toBe(6001);
});

test("a live port's queue has a limit, and what does not fit is counted", async () => {
  const probe = await exporting();
  // A record has 67 octets, so a datagram has 20.
  (await probe.repeater("live"))(20 * (QUEUE_LIMIT + 3) + 1);
  expect(Number(await probe.counter("DroppedRecords"))).toBe(60);
  const before = probe.listener.datagrams.length;
  await probe.pass(10);
  expect(probe.listener.datagrams.length - before).toBeGreaterThan(50);
});

test("a collector that is away costs one warning and no wait, and gets templates first when it is back", async () => {
  const port = await freePort();
  const probe = await exporting("ipfix", { to: { address: "127.0.0.1", port } });
  const repeat = await probe.repeater("file");
  repeat(6000);
  expect(probe.exporter.backpressure()).toBeUndefined();
  await probe.pass(3000);
  expect(Number(await probe.counter("Errors"))).toBeGreaterThan(1);
  expect(probe.exporter.collectors[0].socket.isAway).toBe(true);

  const back = await collector(port);
  repeat(30);
  await probe.pass(3000);
  expect((await back.records()).length).toBe(30);
  expect(probe.exporter.collectors[0].socket.isAway).toBe(false);
  expect(probe.warnings).toEqual([expect.stringContaining(`IPFIX to 127.0.0.1:${port}: connection refused`)]);
});

test("each collector gets every source's records once, whether it is named twice or another is away", async () => {
  const [one, two] = [await collector(), await collector()];
  const away = { address: "127.0.0.1", port: await freePort() };
  const options = { ipfix: [away, one.endpoint, { ...one.endpoint }], netflow: [two.endpoint] };
  const probe = await exporting("ipfix", { options, sourceCount: 2, atmCount: 1 });
  for (const source of probe.sources.slice(0, 2)) {
    await play(probe, [{ time: EPOCH_US, bytes: datagram() }], { source });
    source.end();
  }
  await probe.pass(100);
  for (const each of [one, two]) expect((await each.records()).map(({ ifIndex }) => ifIndex)).toEqual([1, 2]);
});

test("a probe that is never started sends nothing", async () => {
  const listener = await collector();
  const { features, protocolClock } = await rig({ flowExport: { ipfix: [listener.endpoint] } });
  await protocolClock.advanceTo(20_000);
  await features.finish();
  expect(await listener.messages()).toEqual([]);
});

test("a collector's port has a default, and its address must be one that can be sent to", () => {
  const parse = (key, text) => EXPORT_OPTIONS[key].type.parse(text);
  expect([parse("ipfix", "192.0.2.9").port, parse("netflow", "[2001:db8::9]").port]).toEqual([4739, 2055]);
  for (const text of ["0.0.0.0:4739", "192.0.2.9:0", "collector"])
    expect(() => parse("ipfix", text)).toThrow(/IP address/);
});
