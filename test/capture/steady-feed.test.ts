import { expect, test } from "vitest";
import { Frame, NO_TIME } from "../../src/capture/frame.ts";
import { SteadyFeed } from "../../src/capture/replay/steady-feed.ts";

const YEAR = 31_536_000;
const run = (from, count, gap = 1) => Array.from({ length: count }, (_, i) => from + i * gap);
const on = (interfaceId, times) => times.map((time) => [time, interfaceId]);

/** What a clock that never runs backwards reads at each frame. Like a file's, the feed reuses its one buffer. */
async function clockOf(seconds, perFill) {
  const bytes = new DataView(new ArrayBuffer(4));
  let [place, left] = [0, 0];
  const source = {
    isAtHand: true,
    async fill() {
      left = Math.min(perFill, seconds.length - place);
      return left > 0;
    },
    next(frame) {
      if (left === 0) return false;
      left--;
      bytes.setUint32(0, place);
      const [time, interfaceId = 0] = [seconds[place++]].flat();
      Object.assign(frame, { bytes, start: 0, captured: 4, length: 4, time: (2e9 + time) * 1e6, interfaceId });
      return true;
    },
  };
  const warnings = [];
  const feed = new SteadyFeed(source, (message) => warnings.push(message));
  const frame = new Frame();
  const readings = [];
  let [origin, now] = [NO_TIME, 0];
  while (await feed.fill()) {
    while (feed.next(frame)) {
      expect(frame.bytes.getUint32(frame.start)).toBe(readings.length);
      if (origin === NO_TIME) origin = frame.time;
      if (frame.time !== NO_TIME) now = Math.max(now, (frame.time - origin) / 1e6);
      readings.push(now);
    }
  }
  return { readings, warnings };
}

// biome-ignore format: a case a line
test.each([
  ["steady frames", run(0, 20), run(0, 20)],
  ["sparse frames", run(0, 20, 3600), run(0, 20, 3600)],
  ["frames slightly out of order", [0, 2, 1, 3], [0, 2, 2, 3]],
  ["a lone frame far behind", [0, 1, -YEAR, 3, 4], [0, 1, 1, 3, 4]],
  ["a lasting jump ahead", [0, 1, ...run(YEAR, 3)], [0, 1, ...run(YEAR, 3)], "gap of 31535999 s before frame 3"],
  ["a long silence between two frames", [0, YEAR], [0, YEAR], "gap of"],
  ["a lone frame far ahead", [0, 1, YEAR, 3, 4], [0, 1, 1, 3, 4], "far ahead"],
  ["a lone frame a minute ahead", [0, 1, 60, 3, 4], [0, 1, 1, 3, 4], "far ahead"],
  ["a lone frame far ahead of sparse ones", [0, 600, YEAR, 1200, 1800], [0, 600, 600, 1200, 1800], "far ahead"],
  ["two frames far ahead", [0, YEAR, YEAR, ...run(3, 9)], [0, 0, 0, ...run(3, 9)], "far ahead"],
  ["a first frame far ahead", [YEAR, 0, 1], [0, 0, 1], "far ahead"],
  ["a last frame far ahead", [...run(0, 20), YEAR], [...run(0, 20), 19], "far ahead"],
  ["a lasting jump ahead in mid-file", [...run(0, 20), ...run(YEAR, 20)], [...run(0, 20), ...run(YEAR, 20)]],
  ["two last frames far ahead", [...run(0, 20), YEAR, YEAR + 1], [...run(0, 20), 19, 19], "far ahead"],
  ["two of the last three far ahead", [...run(0, 20), YEAR, 21, YEAR], [...run(0, 20), 19, 21, 21], "far ahead"],
  ["the last of a few far ahead", [0, 1, 2, YEAR], [0, 1, 2, 2], "far ahead"],
  ["a last frame 12 hours ahead", [...run(0, 20), 43_200], [...run(0, 20), 19], "far ahead"],
  ["a keepalive after two hours", [...run(0, 20), 7219], [...run(0, 20), 7219], "gap of 7200 s before frame 21"],
  ["a first frame far behind", [-YEAR, ...run(0, 20)], [0, ...run(0, 20)], "far behind"],
  ["two first frames far behind", [-YEAR, 1 - YEAR, ...run(0, 20)], [0, 0, ...run(0, 20)], "far behind"],
  ["a quiet night after the first frame", [0, ...run(40_000, 20)], [0, ...run(40_000, 20)], "gap of 40000 s"],
  ["interfaces in alternating batches", [0, 20].flatMap((from) => [...on(0, run(from, 20)), ...on(1, run(from, 20))]), [...run(0, 20), ...run(19, 20, 0), ...run(20, 20), ...run(39, 20, 0)]],
  ["a quiet interface ahead of a busy one's batch", [...run(0, 20), [39, 1], ...run(20, 21)], [...run(0, 20), ...run(39, 21, 0), 40]],
  ["a frame far ahead on a quiet interface", [...run(0, 20), [YEAR, 1], ...run(20, 9)], [...run(0, 20), 19, ...run(20, 9)], "far ahead"],
  ["a step back of two interfaces", [...run(0, 10), ...run(-3600, 10)].flatMap((time) => [[time, 0], [time, 1]]), [...run(0, 10), ...run(9, 10)].flatMap((time) => [time, time]), "step back"],
  ["a lasting step back", [...run(0, 20), ...run(-3600, 20)], [...run(0, 20), ...run(19, 20)], "step back by 3619 s"],
  ["two steps back", [...run(0, 20), ...run(0, 20), ...run(0, 20)], [...run(0, 20), ...run(19, 20), ...run(38, 20)], "step back"],
  ["a lone frame far behind, then a step back", [...run(0, 20), -YEAR, ...run(-60, 9)], [...run(0, 20), 19, ...run(19, 9)], "by 79 s"],
  ["a clock that is wrong for a while", [...run(0, 20), ...run(-YEAR, 20), ...run(40, 20)], [...run(0, 20), ...run(19, 20), ...run(40, 20)], "step back"],
].map(([name, ...rest]) => [name, rest]))("the clock over %s", async (_, [seconds, readings, warning]) => {
  const warnings = warning ? [expect.stringContaining(warning)] : [];
  for (const perFill of [1, 3, 100]) expect(await clockOf(seconds, perFill)).toEqual({ readings, warnings });
});
