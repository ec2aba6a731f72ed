// The flow analyser alone, as several capture workers run it, with an event queue that the test controls.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Classifier } from "../../src/engine/classifier.ts";
import { RecordFlag } from "../../src/engine/records.ts";
import { flowFields } from "../../src/features/flows/flow-fields.ts";
import { FlowRecord } from "../../src/features/flows/flow-record.ts";
import { flowAnalyser } from "../../src/features/flows/worker/flow-analyser.ts";
import { createSharedFlows, FlowCounter, FlowEvent, FlowStatus } from "../../src/features/flows/worker/flow-layout.ts";
import { Counters } from "../../src/memory/counters.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { Connection, EPOCH_US, udpFrame } from "../support/tcp.ts";

function workers({ count = 1, limit, isLive = false }) {
  const shards = Array.from({ length: count }, () => createSharedFlows(limit, false));
  const records = [];
  const words = new Int32Array(128);
  const events = {
    words,
    isCongested: false,
    reserve: () => 0,
    waitForRoom: () => 0,
    commit: (type) => type === FlowEvent.Record && records.push(flowFields(new FlowRecord().moveTo(words, 0, 1))),
  };
  const classifier = new Classifier();
  const clocks = { followsTimestamps: !isLive, followsDataClock: isLive };
  const config = {
    shards,
    limit,
    idleSeconds: 30,
    tcpIdleSeconds: 300,
    hasActiveRecords: true,
    visitTicks: 500,
    longestWaitUs: 30e6,
    ...clocks,
  };
  const start = (shard) => flowAnalyser.create(config, { shard, events, classifier });
  const analysers = shards.map((_, shard) => start(shard));
  return {
    records,
    events,
    analysers,
    restart: (shard) => analysers.splice(shard, 1, start(shard)),
    status: (word) => shards.reduce((sum, { status }) => sum + new Int32Array(status)[word], 0),
    count: (counter) => shards.reduce((sum, { counters }) => sum + Number(new Counters(counters).read(counter)), 0),
    feed(shard, bytes, time) {
      const frame = frameOf(bytes, { time });
      classifier.classify(frame);
      analysers[shard].onFrame(frame, bytes.length + 4, 0, RecordFlag.Good);
    },
  };
}

function addTo(sums, key, packets, octets) {
  const [before = 0, beforeOctets = 0] = sums.get(key) ?? [];
  if (packets > 0) sums.set(key, [before + packets, beforeOctets + octets]);
}

test("records add up to the frames and octets that came in, under eviction, timeouts, restarts and several workers", () => {
  const host = fc.integer({ min: 1, max: 3 });
  const port = fc.constantFrom(53, 443, 40_000);
  const step = fc.record({
    hosts: fc.tuple(host, host),
    ports: fc.tuple(port, port),
    version: fc.constantFrom(4, 4, 6),
    flags: fc.constantFrom("udp", "S", "SA", "A", "A", "A", "FA", "FA", "R"),
    seq: fc.constantFrom(1000, 1001, 1100, 2 ** 32 - 50),
    length: fc.nat(120),
    afterUs: fc.constantFrom(0, 0, 50, 50, 9000, 1e6, 4e6, 20e6, 40e6, 400e6, -2e6),
    restarts: fc.constantFrom(...Array(60).fill(false), true),
  });
  const setup = fc.record({
    count: fc.integer({ min: 1, max: 3 }),
    limit: fc.constantFrom(1, 2, 5, 40, 500),
    isLive: fc.boolean(),
  });
  const property = fc.property(setup, fc.array(step, { minLength: 50, maxLength: 400 }), (given, steps) => {
    const probe = workers(given);
    const sent = new Map();
    let time = EPOCH_US;
    let ticks = 0;
    for (const { hosts, ports, version, flags, seq, length, afterUs, restarts } of steps) {
      const [from, to] = hosts;
      const shard = (from + to) % given.count;
      const bytes =
        flags === "udp"
          ? udpFrame({ from, to, ports, version, data: Buffer.alloc(length, seq) })
          : new Connection({ client: from, server: to, ports, version }).send(0, 0, flags, length, { seq }).frames[0]
              .bytes;
      time += afterUs;
      ticks += Math.max(Math.floor(afterUs / 10_000), 0);
      if (restarts) probe.restart(shard);
      for (const each of probe.analysers) each.onTick(ticks);
      probe.feed(shard, bytes, time);
      const ipLength = (version === 4 ? 20 : 40) + (flags === "udp" ? 8 : 20) + length;
      const name = (number) => (version === 4 ? `10.0.0.${number}` : `2001:db8::${number}`);
      addTo(sent, [flags === "udp" ? 17 : 6, name(from), ports[0], name(to), ports[1]].join(), 1, ipLength);
      if (probe.status(FlowStatus.Size) > given.count * given.limit) throw new Error("the table is over its limit");
    }
    for (const each of probe.analysers) each.onEnd();

    const recorded = new Map();
    for (const record of probe.records) {
      const { protocol, client, clientPort, server, serverPort } = record;
      addTo(
        recorded,
        [protocol, client, clientPort, server, serverPort].join(),
        record.clientPackets,
        record.clientOctets,
      );
      addTo(
        recorded,
        [protocol, server, serverPort, client, clientPort].join(),
        record.serverPackets,
        record.serverOctets,
      );
    }
    expect(recorded).toEqual(sent);
    expect(probe.records.filter(({ endReason }) => endReason !== "active")).toHaveLength(
      probe.count(FlowCounter.Started),
    );
    expect(probe.records.filter(({ start, end }) => !(start <= end))).toEqual([]);
    expect([probe.status(FlowStatus.Size), probe.status(FlowStatus.TimeWait)]).toEqual([0, 0]);
  });
  fc.assert(property, { numRuns: 60 });
});

test("a flow goes on in the worker that replaces a dead one", () => {
  const probe = workers({ limit: 10 });
  for (const { bytes, time } of new Connection().open(70, 5).exchange(900).close().frames) {
    probe.feed(0, bytes, time);
    probe.restart(0);
  }
  probe.analysers[0].onEnd();
  expect(probe.records).toMatchObject([{ clientPackets: 6, rttUs: 75, responseTimeUs: 900, endReason: "fin" }]);
});

function liveWithFlows(limit, flows) {
  const probe = workers({ limit, isLive: true });
  const add = (from) => probe.feed(0, udpFrame({ from, to: 1, ports: [40_000, 41_000] }), EPOCH_US);
  probe.analysers[0].onTick(0);
  for (let i = 0; i < flows; i++) add(100 + i);
  return { ...probe, add };
}

test("while a live port's reader is behind, idle flows wait, and the records of evicted ones are lost and counted", () => {
  const probe = liveWithFlows(10, 10);
  probe.events.isCongested = true;
  probe.analysers[0].onTick(4000);
  for (const host of [2, 3, 4]) probe.add(host);
  expect([probe.records.length, probe.count(FlowCounter.LostRecords), probe.status(FlowStatus.Size)]).toEqual([
    0, 3, 10,
  ]);
  probe.events.isCongested = false;
  probe.analysers[0].onTick(4001);
  expect(probe.records.map(({ endReason }) => endReason)).toEqual(Array(7).fill("idle"));
});

test("on a live port, flows that are all due at once expire over several ticks", () => {
  const probe = liveWithFlows(2000, 2000);
  const expiredByTick = [];
  for (let ticks = 1; ticks <= 4000; ticks++) {
    const before = probe.records.length;
    probe.analysers[0].onTick(ticks);
    expiredByTick.push(probe.records.length - before);
  }
  expect([probe.records.length, Math.max(...expiredByTick)]).toEqual([2000, 256]);
});
