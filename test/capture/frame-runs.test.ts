import fc from "fast-check";
import { expect, test } from "vitest";
import { FcsPolicy } from "../../src/capture/fcs.ts";
import { FileFeed } from "../../src/capture/replay/file-feed.ts";
import { ReplaySource } from "../../src/capture/replay/replay-source.ts";
import { SteadyFeed } from "../../src/capture/replay/steady-feed.ts";
import { Total } from "../../src/capture/totals.ts";
import { frame, pcap, pcapng, START } from "../support/captures.ts";
import { scratchFile } from "../support/scratch.ts";

/** Holds every seventh frame once, as a deadline does. */
function haltingTimeline() {
  let asked = 0;
  return { now: 0, ticks: 0, sync() {}, admit: () => ++asked % 8 !== 0, async wait() {} };
}

/** All that the sink and the user are told of a file, and how many frames came in runs. */
async function replay(path, takesRuns) {
  const told = [];
  let inRuns = 0;
  const sink = {
    output: { tally: new Float64Array(Total.Count), flush() {}, countLoss: (_, frames) => told.push(frames) },
    fcs: new FcsPolicy("auto"),
    tick() {},
    prefetch(run) {
      inRuns += run.count;
    },
    record({ bytes, start, captured, length, time, nanoseconds, ownTime, linkType, flags, interfaceId }) {
      const octets = Buffer.from(bytes.buffer, start, captured).toString("hex", 0, 16);
      told.push([octets, captured, length, time, nanoseconds, ownTime, linkType, flags, interfaceId].join());
    },
  };
  const warn = (message) => told.push(message);
  const options = { path, isPipe: false, medium: "ethernet", stopsFor: [], sink, onProgress() {}, warn };
  const feed = new SteadyFeed(new FileFeed(options), warn);
  if (!takesRuns) feed.nextRun = undefined;
  const source = new ReplaySource(
    () => feed,
    haltingTimeline(),
    sink,
    false,
    () => {},
  );
  await source.run().catch((error) => told.push(error.message));
  return { told, inRuns };
}

const oddity = fc.record({
  plainFrames: fc.integer({ min: 0, max: 300 }),
  size: fc.constantFrom(14, 60, 61, 1514),
  jump: fc.constantFrom(0, 0, -1, 2.6, -2.6, 4.9, 6, -6, 70_000, -4000),
  lasts: fc.boolean(),
  on: fc.constantFrom(0, 0, 1),
  dropped: fc.constantFrom(0, 0, 3),
});

function entriesOf(oddities) {
  let seconds = 0;
  return oddities.flatMap(({ plainFrames, size, jump, lasts, on, dropped }) => {
    const bytes = (i) => frame(1 + (i % 200), 2, Math.max(size, 60)).subarray(0, size);
    const odd = { bytes: bytes(0), seconds: seconds + jump, on, dropped };
    if (lasts) seconds += jump;
    const plain = Array.from({ length: plainFrames }, (_, i) => ({ bytes: bytes(i), seconds: seconds + i / 50, on }));
    seconds += plainFrames / 50;
    return [odd, ...plain];
  });
}

/** Interface 1 counts nanoseconds. */
function timeOn(on, seconds) {
  const microseconds = BigInt(START + Math.round(seconds * 1e6));
  return on === 1 ? 1000n * microseconds + 789n : microseconds;
}

const FORMATS = {
  pcap: (entries) => pcap(entries.map(({ bytes, seconds, dropped = 0 }) => [bytes, seconds, bytes.length + dropped])),
  pcapng(entries) {
    const ng = pcapng();
    const packets = entries.map(({ bytes, seconds, on, dropped }) =>
      ng.enhanced(bytes, { on, time: timeOn(on, seconds), options: dropped ? [[4, 8, dropped]] : [] }),
    );
    return Buffer.concat([ng.section(), ng.interface(), ng.interface(1, [[9, 1, 9]]), ...packets]);
  },
};

test.each(Object.keys(FORMATS))("a %s file gives the same frames in runs as one by one", async (format) => {
  let inRuns = 0;
  const damage = fc.option(fc.tuple(fc.nat(), fc.integer({ min: 0, max: 255 })));
  await fc.assert(
    fc.asyncProperty(fc.array(oddity, { minLength: 1, maxLength: 6 }), damage, async (oddities, change) => {
      const file = FORMATS[format](entriesOf(oddities));
      if (change) file[change[0] % file.length] = change[1];
      const path = scratchFile(file);
      const [fast, slow] = [await replay(path, true), await replay(path, false)];
      expect(fast.told).toEqual(slow.told);
      inRuns += fast.inRuns;
    }),
    { numRuns: 40 },
  );
  expect(inRuns).toBeGreaterThan(1000);
});
