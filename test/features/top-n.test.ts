import { expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { BROADCAST, mac } from "../../src/codec/frame-builder.ts";
import { frame, station } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";

const OUT_PKTS = 2;
const times = (count, bytes) => Array(count).fill(bytes);

async function topNRig(settings = {}) {
  const probe = await rig();
  const row = { HostIndex: 1, RateBase: OUT_PKTS, Status: 1, ...settings };
  expect(await probe.set(Object.entries(row).map(([column, value]) => [`hostTopN${column}.1`, value]))).toBe("NoError");
  const report = async () => {
    const rates = Object.values(await probe.walk("hostTopNRate"));
    return Object.values(await probe.walk("hostTopNAddress")).map((address, i) => [address.at(-1), rates[i]]);
  };
  return { ...probe, report };
}

test("a report counts down, stays hidden meanwhile, and ranks only its own interval", async () => {
  const { feed, set, get, report, dataClock } = await topNRig({ RequestedSize: 3 });
  feed(times(100, frame(1, 2)));
  await dataClock.advanceTo(5000);
  await set({ "hostTopNTimeRemaining.1": 10 });
  feed([frame(1, 2), ...times(3, frame(3, 2)), ...times(2, frame(2, 4))]);
  await dataClock.advanceTo(8500);
  const progress = () =>
    Promise.all(["TimeRemaining", "Duration", "StartTime"].map((name) => get(`hostTopN${name}.1`)));
  expect([await progress(), await report()]).toEqual([[7, 10, 500], []]);

  await dataClock.advanceTo(15_000);
  feed(times(50, frame(4, 1)));
  expect(await progress()).toEqual([0, 10, 500]);
  expect(await report()).toEqual([
    [3, 3],
    [2, 2],
    [1, 1],
  ]);
});

test.each([
  [1, [2, 4]],
  [2, [1, 4]],
  [3, [4, 1004]],
  [4, [3, 1004]],
  [5, [3, 1]],
  [6, [5, 1]],
  [7, [6, 1]],
])("rate base %i ranks by its own counter", async (RateBase, first) => {
  const { feed, report, dataClock } = await topNRig({ RateBase, TimeRemaining: 1 });
  const damaged = RateBase === 5 ? [frameOf(frame(3, 4), { flags: FrameFlag.Damaged })] : [];
  feed([
    ...times(4, frame(1, 2)),
    frame(3, 4, 1000),
    ...damaged,
    frame(5, BROADCAST),
    frame(6, mac("01:00:5e:00:00:01")),
  ]);
  await dataClock.advanceTo(1000);
  expect((await report())[0]).toEqual(first);
});

test("setting the time again, even to the same value, starts over; 0 aborts", async () => {
  const { feed, set, report, dataClock } = await topNRig({ TimeRemaining: 2, RequestedSize: 1 });
  feed(times(9, frame(1, 2)));
  await dataClock.advanceTo(1000);
  await set({ "hostTopNTimeRemaining.1": 2 });
  feed([frame(2, 1)]);
  await dataClock.advanceTo(2999);
  expect(await report()).toEqual([]);
  await dataClock.advanceTo(3000);
  expect(await report()).toEqual([[2, 1]]);

  await set({ "hostTopNTimeRemaining.1": 2 });
  await set({ "hostTopNTimeRemaining.1": 0 });
  await dataClock.advanceTo(9000);
  expect(await report()).toEqual([]);
});

test("a rate beyond Integer32 sticks at its maximum, and still ranks rightly", async () => {
  const { feed, report, dataClock } = await topNRig({ RateBase: 4, TimeRemaining: 1, RequestedSize: 2 });
  const huge = (from) => frameOf(frame(from, 9), { length: 2 ** 30 });
  feed([...times(3, huge(1)), ...times(5, huge(2))]);
  await dataClock.advanceTo(1000);
  expect(await report()).toEqual([
    [2, 2 ** 31 - 1],
    [1, 2 ** 31 - 1],
  ]);
});

test("a report goes with its host table, and does not return with a new one", async () => {
  const { feed, set, report, dataClock } = await topNRig({ TimeRemaining: 1 });
  feed([frame(1, 2)]);
  await dataClock.advanceTo(1000);
  expect(await report()).toHaveLength(2);
  await set({ "hostControlStatus.1": 3 });
  expect(await report()).toEqual([]);
  await set({ "hostControlStatus.1": 1 });
  expect(await report()).toEqual([]);
});

test("when the data clock stops, a running report ends, and a new one ranks everything at once", async () => {
  const { feed, set, get, report, dataClock } = await topNRig({ RequestedSize: 1 });
  feed(times(5, frame(1, 2)));
  await set({ "hostTopNTimeRemaining.1": 3600 });
  feed([frame(2, 1)]);
  await dataClock.stop();
  expect(await report()).toEqual([[2, 1]]);
  await set({ "hostTopNTimeRemaining.1": 3600 });
  expect([await get("hostTopNTimeRemaining.1"), await get("hostTopNAddress.1.1")]).toEqual([0, station(1)]);
});

test("the granted size follows the requested one, up to 10,000", async () => {
  const { set, get } = await topNRig();
  expect(await get("hostTopNGrantedSize.1")).toBe(10);
  await set({ "hostTopNRequestedSize.1": 2 ** 31 - 1 });
  expect(await get("hostTopNGrantedSize.1")).toBe(10_000);
  expect(await set({ "hostTopNRequestedSize.1": -1 })).toBe("WrongValue at 1");
});

test("a row cannot be valid without a valid host table", async () => {
  const { set } = await rig();
  const row = { "hostTopNHostIndex.1": 1, "hostTopNRateBase.1": 1, "hostTopNStatus.1": 1 };
  expect(await set({ ...row, "hostControlStatus.1": 4 })).toBe("InconsistentValue at 3");
});

test("a 64-bit rate base reports in the 64-bit table, and only there", async () => {
  const { feed, report, walk, dataClock } = await topNRig({ RateBase: 11, TimeRemaining: 1, RequestedSize: 1 });
  feed(times(9, frameOf(frame(1, 9), { length: 2 ** 30 - 4 })));
  await dataClock.advanceTo(1000);
  const columns = await Promise.all(
    ["Rate", "OverflowRate", "BaseRate"].map((name) => walk(`hostTopNHighCapacity${name}`)),
  );
  expect([await report(), ...columns]).toEqual([[], { 1.1: 9n * 2n ** 30n }, { 1.1: 2 }, { 1.1: 2 ** 30 }]);
});
