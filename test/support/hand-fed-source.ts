import { Frame, FrameFlag } from "../../src/capture/frame.ts";
import { VIRTUAL_LINK } from "../../src/capture/source.ts";
import { toTicks } from "../../src/clock/clock.ts";
import { viewOf } from "../../src/codec/frame-builder.ts";
import { CAPTURE_LANE } from "../../src/engine/messages.ts";
import { Message, Total } from "../../src/engine/records.ts";
import { Barriers } from "../../src/engine/threads/barriers.ts";
import { EventInbox } from "../../src/engine/threads/event-inbox.ts";
import { Placement } from "../../src/engine/threads/placement.ts";
import { CollectorSet } from "../../src/engine/worker/collector-set.ts";
import { Recorder } from "../../src/engine/worker/frame-loop.ts";
import { RecordWriter } from "../../src/engine/worker/record-writer.ts";
import { SourceAggregator } from "../../src/engine/worker/source-aggregator.ts";
import { CIRCUIT_SHAPE, MAX_CIRCUITS } from "../../src/features/atm/worker/atm-spec.ts";
import { CellRecorder } from "../../src/features/atm/worker/cell-recorder.ts";
import { Taps } from "../../src/features/taps.ts";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { Heartbeat } from "../../src/memory/heartbeat.ts";
import { createRing, RingProducer } from "../../src/memory/ring.ts";
import { createTable } from "../../src/memory/table-layout.ts";
import { TableReader } from "../../src/memory/table-reader.ts";
import { Totals } from "../../src/memory/totals.ts";

export function frameOf(bytes, fields = {}) {
  const whole = { bytes: viewOf(bytes), captured: bytes.length, length: bytes.length, flags: FrameFlag.MayHaveFcs };
  return Object.assign(new Frame(), whole, fields);
}

/** The real recorder, rings, tap and aggregator, driven in turn. */
export function handFedSource(ifIndex, clock, rules, link, atm = undefined) {
  const ring = createRing(1 << 16, new Doorbell());
  const inbox = new EventInbox();
  const totals = new Totals(Totals.allocate(Total.Count));
  const output = new RecordWriter(new RingProducer(ring), new RingProducer(inbox.ring), 0);
  const recorder = new Recorder(output, { fcs: "absent", strictLengths: false, ...rules });
  const tapContext = { output, timeOf: () => clock.now() };
  const taps = new Taps(tapContext, recorder);
  const circuits = createTable(CIRCUIT_SHAPE, MAX_CIRCUITS);
  if (atm) recorder.cells = new CellRecorder({ ...atm, circuits }, tapContext, recorder.fcs, true);
  const sent = [];
  const linkListeners = [];
  const collectors = new CollectorSet(CAPTURE_LANE, output.words);
  output.collectors = collectors;
  let orders: unknown;
  const barriers = new Barriers(ifIndex, new Placement([0, CAPTURE_LANE]), (given) => {
    orders = given;
    collectors.obey(orders);
    taps.follow(given.taps);
    output.mark(Message.Barrier, given.barrier);
    drain();
  });
  const aggregator = new SourceAggregator(
    { lane: 0, rings: [ring], totals: [totals.buffer], standing: barriers.replay().standing },
    { heartbeat: new Heartbeat(), takeOrders: () => orders, report: (event) => barriers.acknowledge(event.totals) },
  );
  const drain = () => {
    output.beforePublish?.(true);
    output.flush();
    while (aggregator.takeTurn());
    inbox.catchUp();
  };
  return {
    ifIndex,
    kind: "pipe",
    name: `source${ifIndex}`,
    link: { ...VIRTUAL_LINK, ...link },
    medium: atm ? "atm" : "ethernet",
    mayBeAtm: Boolean(atm),
    circuits: new TableReader(circuits),
    lastChange: 0,
    health: "unknown",
    timeOfDayAtZero: 0,
    output,
    totals: () => totals.read(),
    barrier: () => barriers.pass(),
    attach: (collector) => barriers.attach(collector),
    tell: (collector, order) => barriers.tell(collector, order),
    detach: (collector) => barriers.detach(collector),
    setTaps: (plans) => barriers.setTaps(plans),
    onSideMessage: (kind, listener) => inbox.on(kind, listener),
    onLinkChange: (listener) => linkListeners.push(listener),
    setLinkStatus(status) {
      const wasUp = this.link.status === "up";
      this.link = { ...this.link, status };
      for (const listener of linkListeners) listener(wasUp);
    },
    sent,
    send: (frame) => sent.push(frame),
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
