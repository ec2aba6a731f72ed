import { expect, test } from "vitest";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { frame } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";

const YEAR_MS = 365 * 86_400_000;

async function historyRig(columns, { timeOfDay = 0, ...options } = {}) {
  const probe = await rig(options);
  probe.sources[0].timeOfDayAtZero = timeOfDay;
  await probe.setRow("historyControl", 1, { DataSource: 1, Status: "valid", ...columns });
  await probe.dataClock.advanceTo(0);
  return probe;
}

test("a bucket appears when its interval ends, with that interval's counts", async () => {
  const { feed, walk, dataClock } = await historyRig({ Interval: 10 });
  feed([frame(1, 2), frame(1, BROADCAST, 96)]);
  await dataClock.advanceTo(9999);
  expect(await walk("etherHistoryPkts")).toEqual({});
  await dataClock.advanceTo(10_000);
  feed([frame(1, 2)]);
  await dataClock.advanceTo(30_000);
  expect(await walk("etherHistoryOctets")).toEqual({ 1.1: 164, 1.2: 64, 1.3: 0 });
  expect(await walk("etherHistoryBroadcastPkts")).toEqual({ 1.1: 1, 1.2: 0, 1.3: 0 });
  expect(await walk("etherHistoryIntervalStart")).toEqual({ 1.1: 0, 1.2: 1000, 1.3: 2000 });
});

test.each([
  [1800, "12:20:00", 600],
  [30, "12:00:07.25", 22.75],
  [700, "12:00:01", 99],
])(
  "with %i s intervals and a start at %s, the first begins after %d s, so that one begins on the hour",
  async (Interval, time, delay) => {
    const { feed, get, dataClock } = await historyRig({ Interval }, { timeOfDay: Date.parse(`2024-03-01T${time}Z`) });
    feed([frame(1, 2)]);
    await dataClock.advanceTo((delay + Interval) * 1000);
    expect([await get("etherHistoryIntervalStart.1.1"), await get("etherHistoryPkts.1.1")]).toEqual([delay * 100, 0]);
  },
);

test("the oldest buckets go when there are too many, or fewer are asked for", async () => {
  const { setRow, get, walk, dataClock } = await historyRig({ Interval: 1, BucketsRequested: 3 });
  const samples = async () => Object.values(await walk("etherHistorySampleIndex"));
  await dataClock.advanceTo(5000);
  expect(await samples()).toEqual([3, 4, 5]);
  await setRow("historyControl", 1, { BucketsRequested: 1 });
  expect(await samples()).toEqual([5]);
  await setRow("historyControl", 1, { BucketsRequested: 65_535 });
  await dataClock.advanceTo(9000);
  expect([await samples(), await get("historyControlBucketsGranted.1")]).toEqual([[5, 6, 7, 8, 9], 10_080]);
});

test("utilization follows RFC 2819's formula, and is 0 without a speed", async () => {
  for (const [bitsPerSecond, expected] of [
    [10e6, Math.round((100 * (1000 * (9.6 + 6.4) + 1_004_000 * 0.8)) / (2 * 10_000))],
    [1e6, 10_000],
    [0, 0],
  ]) {
    const { feed, get, dataClock } = await historyRig({ Interval: 2 }, { link: { bitsPerSecond } });
    feed(Array(1000).fill(frame(1, 2, 1000)));
    await dataClock.advanceTo(2000);
    expect(await get("etherHistoryUtilization.1.1")).toBe(expected);
  }
});

test("a bucket holds more than 2^32 octets in its 64-bit twin", async () => {
  const { feed, get, dataClock } = await historyRig({ Interval: 1 });
  feed(Array(9).fill(frameOf(frame(1, 2), { length: 2 ** 30 - 4 })));
  await dataClock.advanceTo(1000);
  const names = ["etherHistoryOctets", "etherHistoryHighCapacityOverflowOctets", "etherHistoryHighCapacityOctets"];
  expect(await Promise.all(names.map((name) => get(`${name}.1.1`)))).toEqual([2 ** 30, 2, 9n * 2n ** 30n]);
});

test("after a jump of decades the buckets are numbered as if each had been taken, wrapping after 2^31 - 1", async () => {
  const { walk, dataClock } = await historyRig({ Interval: 1, BucketsRequested: 3 });
  const samples = async () => Object.values(await walk("etherHistorySampleIndex"));
  await dataClock.advanceTo(44 * YEAR_MS);
  expect(await samples()).toEqual([-2, -1, 0].map((back) => (44 * YEAR_MS) / 1000 + back));
  await dataClock.advanceTo((2 ** 31 + 1) * 1000);
  expect(await samples()).toEqual([1, 2, 2 ** 31 - 1]);
});
