import { expect, test } from "vitest";
import { Pace } from "../../src/capture/live/pace.ts";

const MIB = 2 ** 20;
const RING_BLOCKS = 128;

test("the first frames after a silence are handed over at once, and later ones within a tenth of a second", () => {
  const pace = new Pace(32 * MIB);
  const turns = [0, 20, 40, 99, 100].map((now) => pace.follow(now, now < 50 ? 1 / RING_BLOCKS : 0, true));
  expect(turns).toEqual([true, false, false, false, true]);
  pace.follow(200, 0, true);
  expect([pace.napMs, pace.handOverAt]).toEqual([0, Number.POSITIVE_INFINITY]);
});

test.each([1, 4, 32, 1024])("a ring of %i MiB holds what 10 Gbit/s brings in a nap", (mebibytes) => {
  const pace = new Pace(mebibytes * MIB);
  pace.follow(0, 1 / (4 * mebibytes), true);
  expect(pace.napMs * 1.25e6).toBeLessThan(mebibytes * MIB);
  expect(pace.napMs > 0).toBe(mebibytes > 1);
});

test("heavy traffic gets naps of 2 ms only, until it has been moderate for a while", () => {
  const pace = new Pace(32 * MIB);
  const napsAt = (times, blocks) =>
    times.map((now) => {
      pace.follow(now, blocks / RING_BLOCKS, true);
      return pace.napMs;
    });
  napsAt([0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 99], 7);
  expect(napsAt([100, 110, 120], 7)).toEqual([2, 2, 2]);
  expect(napsAt([200, 220], 1)).toEqual([2, 19]);
});

test("a nap that ends before the kernel's timer is followed by one more", () => {
  const pace = new Pace(32 * MIB);
  const naps = [0, 19, 38].map((now) => {
    pace.follow(now, now === 0 ? 1 / RING_BLOCKS : 0, true);
    return pace.napMs;
  });
  expect(naps).toEqual([19, 19, 0]);
});
