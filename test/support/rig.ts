// The agent and all modules on one thread and in virtual time, with sources that a test feeds by hand.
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
import { COLLECTIONS, Modules } from "../../src/modules/modules.ts";
import { Barriers } from "../../src/probe/barriers.ts";
import { SourceAggregator } from "../../src/probe/source-aggregator.ts";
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

/** The real recorder, ring and aggregator, driven in turn. */
function handFedSource(ifIndex, clock, rules) {
  const ring = createRing(1 << 16, new Doorbell());
  const totals = new Totals(Totals.allocate(Total.Count));
  const output = new RecordWriter(new RingProducer(ring), 0);
  const recorder = new Recorder(output, { fcs: "absent", strictLengths: false, ...rules });
  let orders: unknown;
  const barriers = new Barriers(ifIndex, (sent) => {
    orders = sent;
    output.mark(Message.Barrier, sent.barrier);
    drain();
  });
  const acknowledge = (event) => barriers.acknowledge(event.barrier, event.totals);
  const aggregator = new SourceAggregator({ ifIndex, ring, totals: totals.buffer }, () => orders, acknowledge);
  const drain = () => {
    output.flush();
    while (aggregator.takeTurn());
  };
  return {
    ifIndex,
    kind: "pipe",
    name: `source${ifIndex}`,
    link: VIRTUAL_LINK,
    lastChange: 0,
    health: "unknown",
    output,
    totals: () => totals.read(),
    barrier: () => barriers.pass(),
    attach: (collector) => barriers.attach(collector),
    detach: (collector) => barriers.detach(collector),
    /** Takes buffers, or what `frameOf` makes. */
    feed(frames) {
      for (const [i, each] of frames.entries()) {
        recorder.record(each instanceof Frame ? each : frameOf(each), toTicks(clock.now()) | 0);
        if (i % 1000 === 999) drain();
      }
      drain();
    },
  };
}

export async function rig({ sourceCount = 1, rules = {}, collect = COLLECTIONS, ...limits } = {}) {
  const dataClock = new VirtualClock();
  const sources = Array.from({ length: sourceCount }, (_, i) => handFedSource(i + 1, dataClock, rules));
  const context = {
    tree: new ObjectTree(),
    transactions: new Transactions(),
    statistics: new AgentStatistics(),
    protocolClock: new VirtualClock(),
    dataClock,
    sources: rowsBy(sources, (source) => source.ifIndex),
    maxRows: 100_000,
    maxControlRows: 16,
    reclaimAfterMs: 600_000,
    maxBulkSize: 1472,
    ...limits,
  };
  const modules = new Modules(context);
  await context.transactions.run((transaction) => {
    for (const source of sources) modules.createDefaultRows(transaction, source, new Set(collect));
  });
  const communities = [
    { name: "public", access: "read" },
    { name: "private", access: "write" },
  ];
  const agent = new Agent({ ...context, communities, onFault: (error) => console.error(error) });
  return { ...context, ...manager(agent), agent, sources, feed: sources[0].feed };
}
