// What a flow is, who its client is, and when it ends.
import { describe, expect, test } from "vitest";
import { NO_TIME } from "../../src/capture/frame.ts";
import { halfWords, withFcs } from "../../src/codec/frame-builder.ts";
import { frame } from "../support/captures.ts";
import { flowRig, onlyRecordOf, recordsOf } from "../support/flows.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { Connection, EPOCH_US, ipDatagram, merged, play, udpFrame } from "../support/tcp.ts";
import { webRig } from "../support/web.ts";

const at = (seconds, bytes) => ({ time: EPOCH_US + Math.round(seconds * 1e6), bytes });
const udp = (from, to, ports = [40_000, 41_000], more = {}) => udpFrame({ from, to, ports, ...more });
const brief = (records) => records.map((each) => [each.clientPackets + each.serverPackets, each.endReason]);

describe("a flow", () => {
  test.each([
    [4, "10.0.0.1", "10.0.0.2", 46],
    [6, "2001:db8::1", "2001:db8::2", 66],
  ])("over IPv%i has both directions, whatever their VLANs, and counts IP lengths", async (version, client, server, length) => {
    const padded = Buffer.concat([udp(1, 2, [40_000, 41_000], { version, dscp: 46, tags: [{ vlan: 7 }] }), Buffer.alloc(9)]);
    const reply = udp(2, 1, [41_000, 40_000], { version, tags: [{ vlan: 8 }] });
    expect(await onlyRecordOf([at(0.000_001, padded), at(0.5, reply), at(1.25, reply)])).toEqual({
      start: "2026-03-01T00:00:00.000001Z",
      end: "2026-03-01T00:00:01.250000Z",
      source: 1,
      vlan: 7,
      dscp: 46,
      protocol: 17,
      client,
      clientPort: 40_000,
      server,
      serverPort: 41_000,
      clientPackets: 1,
      clientOctets: length,
      serverPackets: 2,
      serverOctets: 2 * length,
      rttUs: null,
      clientRttUs: null,
      serverRttUs: null,
      clientRetransmissions: null,
      serverRetransmissions: null,
      outOfOrder: null,
      duplicates: null,
      zeroWindows: null,
      responses: null,
      responseTimeUs: null,
      maxResponseTimeUs: null,
      application: null,
      applicationSource: null,
      serverName: null,
      service: null,
      clientName: null,
      endReason: "end",
    });
  });

  test("is told from another by each part of its key", async () => {
    const sctp = ipDatagram({ from: 1, to: 2, protocol: 132, payload: halfWords(40_000, 41_000, 0, 0, 0, 0) });
    const otherPrefix = udp(1, 2, undefined, { version: 6 });
    otherPrefix[14 + 8 + 5] = 1;
    const frames = [udp(1, 2), udp(1, 3), udp(1, 2, [41_000, 40_000]), udp(1, 2, undefined, { version: 6 }), otherPrefix, sctp];
    const records = await recordsOf(frames.map((bytes) => at(0, bytes)));
    expect(records.map(({ protocol, client, clientPort }) => `${protocol} ${client} ${clientPort}`)).toEqual([
      "17 10.0.0.1 40000",
      "17 10.0.0.1 40000",
      "17 10.0.0.1 41000",
      "17 2001:db8::1 40000",
      "17 2001:db8:1::1 40000",
      "132 10.0.0.1 40000",
    ]);
  });

  test("of a protocol without ports has ports 0", async () => {
    const ping = (from, to) => at(0, ipDatagram({ from, to, protocol: 1, payload: halfWords(0x0800, 1, 2, 3) }));
    const record = await onlyRecordOf([ping(2, 1), ping(1, 2)]);
    expect(record).toMatchObject({ protocol: 1, client: "10.0.0.2", clientPort: 0, serverPort: 0, serverPackets: 1 });
  });

  test("has no frame that is damaged or not IP", async () => {
    const damaged = withFcs(udp(1, 2));
    damaged[50] ^= 1;
    const frames = [withFcs(udp(1, 2)), damaged, withFcs(frame(1, 2))].map((bytes) => at(0, bytes));
    expect(brief(await recordsOf(frames, { rules: { fcs: "present" } }))).toEqual([[1, "end"]]);
  });

  test("without timestamps has no times and no delays", async () => {
    const probe = await flowRig();
    probe.feed(new Connection().open().exchange(5).frames.map(({ bytes }) => frameOf(bytes, { time: NO_TIME })));
    probe.sources[0].end();
    expect(probe.records).toMatchObject([{ start: null, end: null, rttUs: null, responses: null, clientPackets: 4 }]);
  });
});

describe("a later fragment", () => {
  const v4 = (id, fragment, payload) => at(0, ipDatagram({ from: 1, to: 2, protocol: 17, id, fragment, payload }));
  const v6 = (id, fragment, payload) => {
    const header = halfWords(17 << 8, ((fragment & 0x1fff) << 3) | (fragment >> 13), id, 1);
    return at(0, ipDatagram({ from: 1, to: 2, version: 6, protocol: 44, payload: Buffer.concat([header, payload]) }));
  };

  test.each([v4, v6])("joins the flow of its first, and has ports 0 if that was not seen (%#)", async (piece) => {
    const first = (id, port) => piece(id, 0x2000, halfWords(port, 41_000, 24, 0));
    const later = (id) => piece(id, 1, Buffer.alloc(16, 7));
    const records = await recordsOf([first(1, 40_001), first(2, 40_002), later(2), later(1), later(2), later(3)]);
    expect(records.map(({ protocol, clientPort, clientPackets }) => [protocol, clientPort, clientPackets])).toEqual([
      [17, 40_001, 2],
      [17, 40_002, 3],
      [17, 0, 1],
    ]);
  });
});

test.each([
  ["sent the SYN, whatever the ports", new Connection({ ports: [80, 40_000] }).send(0, 0, "S").frames, "10.0.0.1"],
  ["got the SYN-ACK", new Connection({ ports: [80, 40_000] }).send(1, 0, "SA").frames, "10.0.0.1"],
  ["has no well-known port", new Connection().send(1, 0, "A").frames, "10.0.0.1"],
  ["is an NFS client on a system port", [at(0, udp(2, 1, [2049, 800]))], "10.0.0.1"],
  ["sent first, if both ports are well known", [at(0, udp(2, 1, [123, 123]))], "10.0.0.2"],
  ["sent first, if neither is", [at(0, udp(2, 1, [40_000, 50_000]))], "10.0.0.2"],
])("the client is the end that %s", async (_, frames, client) => {
  expect((await onlyRecordOf(frames)).client).toBe(client);
});

describe("a flow ends", () => {
  async function afterSilence(frames, seconds, settings = {}) {
    const probe = await flowRig(settings);
    await play(probe, frames);
    for (let i = 0; i < seconds; i++) {
      await probe.dataClock.advanceTo(probe.dataClock.now() + 1000);
      probe.sources[0].tick();
    }
    return probe.records.filter(({ endReason }) => endReason !== "active");
  }

  test.each([
    ["fin", new Connection().open().close(), 6],
    ["reset", new Connection().open().send(1, 9, "R"), 4],
    ["reset", new Connection().send(0, 0, "S").send(1, 9, "SA").send(0, 9, "R"), 3],
    ["refused", new Connection().send(0, 0, "S").send(1, 9, "RA"), 2],
  ])("within 5 s as %s, though no more frames come", async (reason, { frames }, packets) => {
    expect(brief(await afterSilence(frames, 5))).toEqual([[packets, reason]]);
  });

  test.each([
    ["UDP", [at(0, udp(1, 2))], 30, "idle", {}],
    ["a lone SYN", new Connection().send(0, 0, "S").frames, 30, "unanswered", {}],
    ["half a handshake", new Connection().send(0, 0, "S").send(1, 9, "SA").frames, 30, "idle", {}],
    ["open TCP", new Connection().open().frames, 300, "idle", {}],
    ["half-closed TCP", new Connection().open().send(0, 9, "FA").frames, 300, "idle", {}],
    ["UDP with --flow-timeout", [at(0, udp(1, 2))], 7, "idle", { flowTimeout: 7 }],
    ["TCP with --tcp-timeout", new Connection().open().frames, 12, "idle", { tcpTimeout: 12 }],
  ])("when it is idle: %s", async (_, frames, seconds, reason, options) => {
    expect(await afterSilence(frames, seconds, { options })).toEqual([]);
    expect(await afterSilence(frames, seconds + 7, { options })).toMatchObject([{ endReason: reason }]);
  });

  test("by its frames' timestamps, to the microsecond", async () => {
    const frames = [0, 30, 60.000_001].map((seconds) => at(seconds, udp(1, 2)));
    const records = await recordsOf(frames, { options: { wholeFlows: true } });
    expect(brief(records)).toEqual([
      [2, "idle"],
      [1, "end"],
    ]);
  });

  test("after a jump of years", async () => {
    const probe = await flowRig();
    for (const [year, host] of [0, 0.7, 1.4, 30].entries()) {
      probe.feed([frameOf(udp(1, 10 + year), { time: EPOCH_US + Math.round(host * 365 * 86_400e6) })]);
      expect(probe.records).toHaveLength(year);
    }
  });

  test("at a new SYN, but not at a repeated one", async () => {
    const first = new Connection().send(0, 0, "S").send(0, 1e6, "S", 0, { seq: 1000 }).send(1, 9, "SA").send(0, 9, "A");
    const second = new Connection({ isn: [900, 70], time: first.time + 10 }).open(300, 40).close();
    const third = new Connection({ isn: [900, 70], time: second.time + 10 }).open(500, 60);
    const records = await recordsOf(merged(first, second, third));
    expect(records).toMatchObject([
      { clientPackets: 3, clientRetransmissions: 1, rttUs: 18, endReason: "end" },
      { clientRetransmissions: 0, rttUs: 340, endReason: "fin" },
      { clientRetransmissions: 0, rttUs: 560, endReason: "end" },
    ]);
  });

  test("and a FIN that is then sent again is a retransmission in a flow of its own", async () => {
    const connection = new Connection({ ports: [80, 40_000] }).open().send(0, 9, "FA").send(1, 9, "FA");
    connection.send(1, 8e6, "FA", 0, { seq: connection.next[1] - 1 });
    expect(await recordsOf(connection)).toMatchObject([
      { serverRetransmissions: 0, endReason: "fin" },
      { client: "10.0.0.1", serverPackets: 1, clientPackets: 0, serverRetransmissions: 1, rttUs: null },
    ]);
  });

  test("with its control row", async () => {
    const probe = await flowRig();
    await play(probe, [at(0, udp(1, 2))]);
    await probe.setRow("rmonProbeFlowControl", 1, { Status: "destroy" });
    await play(probe, [at(1, udp(1, 3))]);
    expect(brief(probe.records)).toEqual([[1, "end"]]);
    await probe.setRow("rmonProbeFlowControl", 1, { Status: "createAndGo" });
    await play(probe, [at(2, udp(1, 3))]);
    expect(await probe.get("rmonProbeFlowStarted.1")).toBe(1n);
    expect(await probe.set([["rmonProbeFlowControlStatus.9", "createAndGo"]])).toMatch(/InconsistentValue/);
  });
});

describe("a long flow", () => {
  function longConnection() {
    const connection = new Connection().open();
    for (let second = 1; second <= 150; second++) {
      connection.time = EPOCH_US + second * 1e6 - 500_000;
      connection.exchange(second);
    }
    return connection.close();
  }

  test("has a record of what is new every 60 s, and its round trips in the first", async () => {
    const sum = (from, to) => ((from + to) * (to - from + 1)) / 2;
    expect(await recordsOf(longConnection())).toMatchObject([
      { endReason: "active", rttUs: 11_000, responses: 60, responseTimeUs: sum(1, 60), serverPackets: 61 },
      { endReason: "active", rttUs: null, clientRttUs: null, responseTimeUs: sum(61, 120), start: "2026-03-01T00:01:00.500100Z" },
      { endReason: "fin", rttUs: null, responses: 30, maxResponseTimeUs: 150, serverOctets: 30 * 1040 + 40 },
    ]);
  });

  test("has one record if whole flows are asked for", async () => {
    const record = await onlyRecordOf(longConnection(), { options: { wholeFlows: true } });
    expect(record).toMatchObject({ rttUs: 11_000, responses: 150, serverPackets: 152 });
  });

  test("is listed as a whole, with its present rate while it is active", async () => {
    const probe = await webRig({ collect: ["flows"] });
    const { frames } = longConnection();
    await play(probe, merged(frames.slice(0, -3), [at(149, udp(7, 8))]));
    const whole = { start: "2026-03-01T00:00:00.000000Z", client: "10.0.0.1", serverPort: 443, rttUs: 11_000 };
    const { rows } = await probe.api("sources/1/flows");
    expect(rows).toMatchObject([{ ...whole, packets: 453, serverOctets: 40 + 150 * 1040 }, { client: "10.0.0.7" }]);
    expect(Math.abs(rows[0].bitsPerSecond - 8 * (140 + 1040 + 40))).toBeLessThan(8 * 4);
    for (const query of ["host=10.0.0.8", "search=udp", "search=41000", "search=10.0.0.8/29"]) {
      expect((await probe.api(`sources/1/flows?${query}`)).rows, query).toMatchObject([{ server: "10.0.0.8" }]);
    }
    await play(probe, frames.slice(-3));
    probe.sources[0].end();
    expect((await probe.api("sources/1/flows")).rows).toEqual([]);
    const recent = await probe.api("sources/1/recent-flows?search=fin");
    expect(recent.rows).toMatchObject([{ ...whole, packets: 456, endReason: "fin" }]);
  });
});

test("a SYN flood evicts half-open flows, and leaves established ones alone", async () => {
  const probe = await flowRig({ maxRows: 64 });
  const established = Array.from({ length: 40 }, (_, i) => new Connection({ client: 100 + i }).open(9, 9));
  const flood = Array.from({ length: 2000 }, (_, i) =>
    new Connection({ client: 1000 + i, time: EPOCH_US + 100 + 5000 * i }).send(0, 0, "S").send(1, 1, "SA"),
  );
  await play(probe, merged(...established, ...flood));
  expect(await probe.get("rmonProbeFlowActive.1")).toBe(64);
  expect(await probe.get("rmonProbeFlowEvicted.1")).toBe(2040n - 64n);
  expect(probe.records.filter(({ endReason, clientPackets }) => endReason === "evicted" && clientPackets === 1)).toHaveLength(2040 - 64);
});

test("a table that is full of idle connections still learns a new one", async () => {
  const idle = Array.from({ length: 128 }, (_, i) => new Connection({ client: 100 + i }).open(9, 9));
  const fresh = [1, 2, 3].map((client) => new Connection({ client, server: 9, time: EPOCH_US + 1e6 + client }).open());
  const records = await recordsOf(merged(...idle, ...fresh), { maxRows: 128 });
  expect(records.filter(({ server }) => server === "10.0.0.9").map(({ rttUs }) => rttUs)).toEqual([11_000, 11_000, 11_000]);
});
