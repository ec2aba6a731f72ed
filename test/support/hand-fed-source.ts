import { Frame, FrameFlag } from "../../src/capture/frame.ts";
import { VIRTUAL_LINK } from "../../src/capture/source.ts";
import { Total } from "../../src/capture/totals.ts";
import { toTicks } from "../../src/clock/clock.ts";
import { viewOf } from "../../src/codec/frame-builder.ts";
import { CAPTURE_LANE } from "../../src/engine/messages.ts";
import { Message } from "../../src/engine/records.ts";
import { EventInbox } from "../../src/engine/threads/event-inbox.ts";
import { SourceAnalysers } from "../../src/engine/threads/source-analysers.ts";
import { FrameLoop } from "../../src/engine/worker/frame-loop.ts";
import { RecordWriter } from "../../src/engine/worker/record-writer.ts";
import { SourceAggregator } from "../../src/engine/worker/source-aggregator.ts";
import * as listed from "../../src/features/analysers.ts";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { Heartbeat } from "../../src/memory/heartbeat.ts";
import { createRing, RingProducer } from "../../src/memory/ring.ts";
import { Totals } from "../../src/memory/totals.ts";

/** The analysers as they are in src/, and not as they were at the last build. A test may add its own. */
export function sourceCode(...more) {
  return { analyser: (name) => [...Object.values(listed), ...more].find((kind) => kind.name === name) };
}

export function frameOf(bytes, fields = {}) {
  const whole = { bytes: viewOf(bytes), captured: bytes.length, length: bytes.length, flags: FrameFlag.MayHaveFcs };
  return Object.assign(new Frame(), whole, fields);
}

/** The real frame loop, rings, analysers and aggregator, driven in turn. */
export function handFedSource(ifIndex, clock, rules, link, atm = undefined, code = sourceCode()) {
  const ring = createRing(1 << 16, new Doorbell());
  const totals = new Totals(Totals.allocate(Total.Count));
  const sent = [];
  const linkListeners = [];
  let changes: unknown;
  const analysers = new SourceAnalysers(ifIndex, [0, CAPTURE_LANE], (given) => {
    changes = given;
    loop.apply(given);
    output.mark(Message.Barrier, given.barrier);
    drain();
  });
  const { barriers } = analysers;
  const inbox = new EventInbox(analysers.deliver);
  const output = new RecordWriter(new RingProducer(ring), new RingProducer(inbox.ring), 0);
  const surroundings = { code, shard: 0, timeOf: () => clock.now(), drivesClock: true };
  const loop = new FrameLoop(output, { fcs: "absent", strictLengths: false, ...rules }, surroundings);
  const aggregator = new SourceAggregator(
    { lane: 0, rings: [ring], totals: [totals.buffer], current: barriers.replay().current },
    {
      code,
      heartbeat: new Heartbeat(),
      takeChanges: () => changes,
      report: (event) => barriers.acknowledge(event.totals),
    },
  );
  const drain = () => {
    loop.flush(true);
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
    mayCarryCells: Boolean(atm),
    pseudowire: atm?.pseudowire,
    shards: 1,
    lastChange: 0,
    health: "unknown",
    timeOfDayAtZero: 0,
    output,
    totals: () => totals.read(),
    barrier: () => barriers.pass(),
    analyser: (kind, listener) => analysers.handleFor(kind, listener),
    setDirectory: (directory) => analysers.setDirectory(directory),
    onMediumChange: () => {},
    onLinkChange: (listener) => linkListeners.push(listener),
    setLinkStatus(status) {
      const wasUp = this.link.status === "up";
      this.link = { ...this.link, status };
      for (const listener of linkListeners) listener(wasUp);
    },
    sent,
    send: (frame) => sent.push(frame),
    /** Tells the analysers the data clock's time, as a silent port does. */
    tick() {
      loop.tick(toTicks(clock.now()) | 0);
      drain();
    },
    end() {
      loop.end();
      drain();
    },
    /** Takes buffers, or what `frameOf` makes. */
    feed(frames, drainEvery = 1000) {
      loop.tick(toTicks(clock.now()) | 0);
      for (const [i, each] of frames.entries()) {
        loop.record(each instanceof Frame ? each : frameOf(each), toTicks(clock.now()) | 0);
        if ((i + 1) % drainEvery === 0) drain();
      }
      drain();
    },
  };
}
