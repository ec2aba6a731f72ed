import { expect, test } from "vitest";
import { Frame, NO_TIME } from "../../src/capture/frame.ts";
import { SteadyFeed } from "../../src/capture/replay/steady-feed.ts";

const YEAR = 31_536_000;
const run = (from, count, gap = 1) => Array.from({ length: count }, (_, i) => from + i * gap);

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
      Object.assign(frame, { bytes, start: 0, captured: 4, length: 4, time: (2e9 + seconds[place++]) * 1e6 });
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
  ["a lasting jump ahead", [0, 1, ...run(YEAR, 3)], [0, 1, ...run(YEAR, 3)]],
  ["a long silence between two frames", [0, YEAR], [0, YEAR]],
  ["a lone frame far ahead", [0, 1, YEAR, 3, 4], [0, 1, 1, 3, 4], "far ahead"],
  ["a lone frame a minute ahead", [0, 1, 60, 3, 4], [0, 1, 1, 3, 4], "far ahead"],
  ["a lone frame far ahead of sparse ones", [0, 600, YEAR, 1200, 1800], [0, 600, 600, 1200, 1800], "far ahead"],
  ["two frames far ahead", [0, YEAR, YEAR, ...run(3, 9)], [0, 0, 0, ...run(3, 9)], "far ahead"],
  ["a first frame far ahead", [YEAR, 0, 1], [0, 0, 1], "far ahead"],
  ["a last frame far ahead", [...run(0, 20), YEAR], [...run(0, 20), 19], "far ahead"],
  ["a lasting step back", [...run(0, 20), ...run(-3600, 20)], [...run(0, 20), ...run(19, 20)], "step back by 3619 s"],
  ["two steps back", [...run(0, 20), ...run(0, 20), ...run(0, 20)], [...run(0, 20), ...run(19, 20), ...run(38, 20)], "step back"],
  ["a lone frame far behind, then a step back", [...run(0, 20), -YEAR, ...run(-60, 9)], [...run(0, 20), 19, ...run(19, 9)], "by 79 s"],
  ["a clock that is wrong for a while", [...run(0, 20), ...run(-YEAR, 20), ...run(40, 20)], [...run(0, 20), ...run(19, 20), ...run(40, 20)], "step back"],
].map(([name, ...rest]) => [name, rest]))("the clock over %s", async (_, [seconds, readings, warning]) => {
  const warnings = warning ? [expect.stringContaining(warning)] : [];
  for (const perFill of [1, 3, 100]) expect(await clockOf(seconds, perFill)).toEqual({ readings, warnings });
});
