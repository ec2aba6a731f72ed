// The parts of live capture that a veth pair cannot provoke. The rest is in interop/live.test.ts.
import { describe, expect, test } from "vitest";
import { parseLink } from "../../src/capture/live/link.ts";
import { MirrorWatch } from "../../src/capture/live/mirror-watch.ts";
import { tallyNicCounts } from "../../src/capture/live/nic-tally.ts";
import { Total } from "../../src/capture/totals.ts";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { Message, RecordWord } from "../../src/engine/records.ts";
import { FrameLoop } from "../../src/engine/worker/frame-loop.ts";
import { RecordWriter } from "../../src/engine/worker/record-writer.ts";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { createRing, RingConsumer, RingProducer } from "../../src/memory/ring.ts";
import { frame, pack } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";

describe("the NIC's counters", () => {
  /** An RTM_NEWLINK message with IFLA_STATS64, whose fields are given by their place in rtnl_link_stats64. */
  function counts(fields) {
    const statistics = Array.from({ length: 24 }, (_, place) => [8, fields[place] ?? 0]);
    return parseLink(pack(true, Buffer.alloc(32), [2, 4 + 8 * 24], [2, 23], ...statistics)).counts;
  }
  const [DROPPED, COLLISIONS, LENGTH, OVER, CRC, FRAME, FIFO, MISSED] = [6, 9, 10, 11, 12, 13, 14, 15];

  async function after(before, now, deliversBadFrames = false, mtu = 9216) {
    const { sources, feed, get } = await rig();
    tallyNicCounts(sources[0].output, counts(before), counts(now), deliversBadFrames, mtu);
    feed([]);
    const names = [
      "etherStatsPkts",
      "etherStatsCRCAlignErrors",
      "etherStatsCollisions",
      "etherStatsDropEvents",
      "rmonProbeSourceLostInNic",
    ];
    return (await Promise.all(names.map((name) => get(`${name}.1`)))).map(Number);
  }

  test("add the bad frames that it discarded", async () => {
    expect(await after({ [CRC]: 100 }, { [CRC]: 103, [FRAME]: 2, [LENGTH]: 1, [COLLISIONS]: 4 })).toEqual([
      6, 5, 4, 0, 0,
    ]);
  });

  test("count length errors as lost, not as bad, while the MTU is too small for jumbo frames", async () => {
    expect(await after({}, { [LENGTH]: 7, [CRC]: 1 }, false, 1500)).toEqual([1, 1, 0, 1, 7]);
  });

  test("do not add bad frames that it delivered", async () => {
    expect(await after({}, { [CRC]: 3 }, true)).toEqual([0, 0, 0, 0, 0]);
  });

  test("count an overrun as one event, and its frames once", async () => {
    expect(await after({}, { [MISSED]: 10, [FIFO]: 5, [OVER]: 5 })).toEqual([0, 0, 0, 1, 15]);
  });

  test("take neither rx_dropped nor a reset for loss", async () => {
    expect(await after({ [MISSED]: 50 }, { [DROPPED]: 1000 })).toEqual([0, 0, 0, 0, 0]);
  });
});

test("a live source with a full ring drops and counts, and goes on when there is room", () => {
  const ring = createRing(1 << 13, new Doorbell());
  const consumer = new RingConsumer(ring);
  const sink = new FrameLoop(
    new RecordWriter(new RingProducer(ring), new RingProducer(createRing(64, new Doorbell())), 0),
    { fcs: "absent" },
    {},
  );
  sink.apply({ run: new Map(), commands: [], stop: [], needs: { records: true } });
  const seen = { records: 0, frames: 0, lost: 0, events: 0 };
  for (const burst of [5000, 400, 0]) {
    for (let i = 0; i < burst; i++) sink.record(frameOf(frame(1, 2)), 0);
    sink.output.flush();
    for (; consumer.peek(); consumer.release()) {
      if (consumer.kind === Message.Frames) seen.records += (consumer.end - consumer.start) / RecordWord.Words;
      else {
        const tally = consumer.doubles.subarray(consumer.start / 2);
        seen.frames += tally[Total.Frames];
        seen.lost += tally[Total.LostInProbe];
        seen.events += tally[Total.DropEvents];
      }
    }
  }
  expect(seen).toEqual({ records: seen.frames, frames: 5400 - seen.lost, lost: seen.lost, events: 1 });
  expect(seen.lost).toBeGreaterThan(3000);
});

describe("the mirror's health", () => {
  const many = (make) => Array.from({ length: 30 }, (_, i) => make(i + 10));
  test.each([
    ["noFrames", []],
    [undefined, [frame(1, 2), frame(1, BROADCAST)]],
    ["noUnicast", many((i) => frame(i, BROADCAST))],
    ["oneDirection", many((i) => frame(1, i))],
    ["oneDirection", [...many((i) => frame(i, 1)), ...many((i) => frame(1, i + 100))]],
    ["working", [...many((i) => frame(1, i)), frame(20, 1)]],
  ])("is %s", (health, frames) => {
    const watch = new MirrorWatch();
    for (const each of frames) watch.see(frameOf(each));
    expect(watch.judge()).toBe(health);
    expect(watch.judge()).toBe("noFrames");
  });
});
