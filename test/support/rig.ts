// The agent and all modules on one thread and in virtual time, with sources that a test feeds by hand.

import { onTestFinished } from "vitest";
import { Frame, FrameFlag } from "../../src/capture/frame.ts";
import { RecordWriter } from "../../src/capture/record-writer.ts";
import { Recorder } from "../../src/capture/recorder.ts";
import { Message, Total } from "../../src/capture/records.ts";
import { VIRTUAL_LINK } from "../../src/capture/source.ts";
import { toTicks } from "../../src/clock/clock.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { createRing, RingProducer } from "../../src/memory/ring.ts";
import { Totals } from "../../src/memory/totals.ts";
import { Modules } from "../../src/modules/modules.ts";
import { ChannelTap } from "../../src/modules/rmon/filter/channel-tap.ts";
import { Barriers } from "../../src/probe/barriers.ts";
import { SideInbox } from "../../src/probe/side-inbox.ts";
import { SourceAggregator } from "../../src/probe/source-aggregator.ts";
import { applyStartingSettings } from "../../src/probe/start-up.ts";
import { SavedState } from "../../src/probe/state/saved-state.ts";
import { Agent } from "../../src/snmp/agent/agent.ts";
import { AgentStatistics } from "../../src/snmp/agent/statistics.ts";
import { ObjectTree } from "../../src/snmp/tree/object-tree.ts";
import { rowsBy } from "../../src/snmp/tree/row-sources.ts";
import { Transactions } from "../../src/snmp/tree/transaction.ts";
import { manager } from "./manager.ts";

export function frameOf(bytes, fields = {}) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const whole = { bytes: view, captured: bytes.length, length: bytes.length, flags: FrameFlag.MayHaveFcs };
  return Object.assign(new Frame(), whole, fields);
}

/** The real recorder, rings, tap and aggregator, driven in turn. */
function handFedSource(ifIndex, clock, rules, link) {
  const ring = createRing(1 << 16, new Doorbell());
  const inbox = new SideInbox();
  const totals = new Totals(Totals.allocate(Total.Count));
  const output = new RecordWriter(new RingProducer(ring), new RingProducer(inbox.ring), 0);
  const recorder = new Recorder(output, { fcs: "absent", strictLengths: false, ...rules });
  const tap = new ChannelTap({ output, timeOf: () => clock.now() });
  let orders: unknown;
  const barriers = new Barriers(ifIndex, (sent, channels) => {
    orders = sent;
    if (channels) tap.run(channels, recorder);
    output.mark(Message.Barrier, sent.barrier);
    drain();
  });
  const acknowledge = (event) => barriers.acknowledge(event.barrier, event.totals);
  const aggregator = new SourceAggregator({ ifIndex, ring, totals: totals.buffer }, () => orders, acknowledge);
  const drain = () => {
    output.flush();
    while (aggregator.takeTurn());
    inbox.catchUp();
  };
  return {
    ifIndex,
    kind: "pipe",
    name: `source${ifIndex}`,
    link: { ...VIRTUAL_LINK, ...link },
    lastChange: 0,
    health: "unknown",
    timeOfDayAtZero: 0,
    output,
    totals: () => totals.read(),
    barrier: () => barriers.pass(),
    attach: (collector) => barriers.attach(collector),
    detach: (collector) => barriers.detach(collector),
    setChannels: (channels) => barriers.setChannels(channels),
    onSideMessage: (kind, listener) => inbox.on(kind, listener),
    onLinkChange: () => {},
    /** Takes buffers, or what `frameOf` makes. */
    feed(frames, drainEvery = 1000) {
      for (const [i, each] of frames.entries()) {
        recorder.record(each instanceof Frame ? each : frameOf(each), toTicks(clock.now()) | 0);
        if ((i + 1) % drainEvery === 0) drain();
      }
      drain();
    },
  };
}

export async function rig({
  sourceCount = 1,
  rules = {},
  link = {},
  collect = ["stats", "hosts", "matrix"],
  ...others
} = {}) {
  const [dataClock, protocolClock] = [new VirtualClock(), new VirtualClock()];
  const sources = Array.from({ length: sourceCount }, (_, i) => handFedSource(i + 1, dataClock, rules, link));
  const state = new SavedState(() => {});
  const context = {
    tree: new ObjectTree(),
    controlTables: new Map(),
    transactions: new Transactions(protocolClock, state),
    statistics: new AgentStatistics(),
    protocolClock,
    dataClock,
    sources: rowsBy(sources, (source) => source.ifIndex),
    maxRows: 100_000,
    maxControlRows: 16,
    reclaimAfterMs: 600_000,
    maxBulkSize: 1472,
    captureMemory: 1 << 20,
    destinations: [],
    maxNotificationsPerSecond: 20,
    ownEndpoint: () => ({ address: "127.0.0.1", port: 1161 }),
    warn: () => {},
    ...others,
  };
  const modules = new Modules(context);
  onTestFinished(() => modules.notifier.sender.close());
  await applyStartingSettings(context, { collect, configured: [] }, state);
  const agent = new Agent({
    ...context,
    communities: [
      { name: "public", access: "read" },
      { name: "private", access: "write" },
    ],
    onAuthenticationFailure: () => modules.system.authenticationFailed(),
    onFault: (error) => console.error(error),
  });
  const { set, ...reads } = manager(agent);
  /** Sets columns of one row, which must succeed: `setRow("event", 1, { Type: "log", Status: "valid" })`. */
  const setRow = async (prefix, index, columns) => {
    const answer = await set(Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]));
    if (answer !== "NoError") throw new Error(`${prefix}.${index}: ${answer}`);
  };
  return { ...context, ...reads, set, setRow, agent, modules, sources, feed: sources[0].feed };
}
