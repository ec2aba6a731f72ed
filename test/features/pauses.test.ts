// The rig on the machine's clock, with Node's timers and hrtime faked so that the process can be made to stand still.
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { MachineClock } from "../../src/clock/machine-clock.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { ipFrame } from "../support/ip.ts";
import { rig } from "../support/rig.ts";
import { collector } from "../support/sflow.ts";

/** One frame comes in the middle of each step: 20 a second. */
const STEP_MS = 50;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

async function steadyTraffic(options = {}) {
  let now = 0;
  vi.spyOn(process, "hrtime").mockImplementation(() => [Math.floor(now / 1000), (now % 1000) * 1e6]);
  const clock = new MachineClock();
  onTestFinished(() => clock.close());
  const probe = await rig({
    dataClock: clock,
    protocolClock: clock,
    collect: ["stats", "hosts", "ip-matrix"],
    ...options,
  });
  const frames = (count) => probe.feed(Array(count).fill(ipFrame()));
  // The time leaps first, so that all timers in between fire late, as they do after a pause.
  const advance = async (ms) => {
    now += ms;
    await vi.advanceTimersByTimeAsync(ms);
  };
  return {
    ...probe,
    settle: () => advance(0),
    async run(ms, afterStep = undefined) {
      for (let done = 0; done < ms; done += STEP_MS) {
        await advance(STEP_MS / 2);
        frames(1);
        await advance(STEP_MS / 2);
        await afterStep?.();
      }
    },
    /** The frames of the pause are counted only after the overdue timers have fired. */
    async pause(ms, lateBy = 0) {
      await advance(ms);
      await this.run(lateBy);
      frames(ms / STEP_MS);
    },
  };
}

async function watched(interval) {
  const probe = await steadyTraffic();
  const { setRow, set, walk } = probe;
  const perInterval = 20 * interval;
  await setRow("event", 1, { Type: "log", Status: "valid" });
  await setRow("alarm", 1, {
    ...{ Variable: "etherStatsPkts.1", Interval: interval, SampleType: "deltaValue", Status: "valid" },
    ...{
      RisingThreshold: perInterval + 2,
      FallingThreshold: perInterval - 2,
      RisingEventIndex: 1,
      FallingEventIndex: 1,
    },
  });
  await setRow("historyControl", 1, { DataSource: "ifIndex.1", Interval: interval, Status: "valid" });
  await set({
    "usrHistoryControlObjects.1": 1,
    "usrHistoryControlInterval.1": interval,
    "usrHistoryObjectVariable.1.1": "etherStatsPkts.1",
    "usrHistoryObjectSampleType.1.1": "deltaValue",
    "usrHistoryControlStatus.1": "createAndGo",
  });
  await probe.settle();
  await vi.advanceTimersByTimeAsync(2);
  const column = async (name) => Object.values(await walk(name));
  const buckets = async (starts, counts) => {
    const values = await column(counts);
    return (await column(starts)).map((ticks, i) => [ticks / 100, values[i]]);
  };
  return {
    ...probe,
    column,
    history: () => buckets("etherHistoryIntervalStart", "etherHistoryPkts"),
    async userHistory() {
      const statuses = await column("usrHistoryValStatus");
      return (await buckets("usrHistoryIntervalStart", "usrHistoryAbsValue")).filter((_, i) => statuses[i] !== 1);
    },
  };
}

describe("after a pause", () => {
  test.each([
    { name: "of several intervals", interval: 1, before: 2750, pause: 5000, after: 4250, starts: [0, 1, 9, 10, 11] },
    { name: "that ends as a tick is due", interval: 10, before: 16_000, pause: 4000, after: 20_000, starts: [0, 30] },
    {
      name: "that ends just before a tick",
      interval: 10,
      before: 15_900,
      pause: 4000,
      lateBy: 200,
      after: 19_900,
      starts: [0, 30],
    },
    { name: "between two ticks", interval: 10, before: 11_000, pause: 2000, after: 17_000, starts: [0, 10, 20] },
  ])("$name, no alarm fires, and each bucket is true", async ({ interval, before, pause, lateBy, after, starts }) => {
    const probe = await watched(interval);
    await probe.run(before);
    await probe.pause(pause, lateBy);
    await probe.run(after);
    const expected = starts.map((start) => [start, 20 * interval]);
    expect([await probe.history(), await probe.userHistory()]).toEqual([expected, expected]);
    expect([await probe.column("logDescription"), await probe.get("alarmValue.1")]).toEqual([[], 20 * interval]);
  });

  test("a top-N report that was due in it is made again, over its true duration", async () => {
    const probe = await steadyTraffic();
    await probe.setRow("hostTopN", 1, { HostIndex: 1, RateBase: "hostTopNOutPkts", TimeRemaining: 2, Status: "valid" });
    await probe.run(1000);
    await probe.pause(5000);
    expect([await probe.get("hostTopNTimeRemaining.1"), await probe.walk("hostTopNRate")]).toEqual([2, {}]);
    await probe.run(4000);
    expect([await probe.get("hostTopNTimeRemaining.1"), await probe.get("hostTopNRate.1.1")]).toEqual([0, 40]);
  });

  test("repeating reports go on, and each is true", async () => {
    const probe = await steadyTraffic();
    const settings = { MatrixIndex: 1, RateBase: "nlMatrixTopNPkts", TimeRemaining: 1, Status: "createAndGo" };
    await probe.setRow("nlMatrixTopNControl", 1, settings);
    const rates = new Set();
    const note = async () => rates.add(await probe.get("nlMatrixTopNPktRate.1.1"));
    await probe.run(1500);
    await probe.pause(5000);
    await probe.run(3500, note);
    expect([[...rates], await probe.get("nlMatrixTopNControlGeneratedReports.1")]).toEqual([[20], 3]);
  });

  test("an sFlow poll waits until the counters have caught up", async () => {
    const far = await collector();
    const probe = await steadyTraffic({
      sflow: { ...NO_SFLOW, collectors: [far.endpoint], rate: 0, intervalSeconds: 1 },
    });
    await probe.features.start();
    await probe.run(2000);
    await probe.pause(5000);
    await probe.run(3000);
    await new Promise(setImmediate);
    await far.drain();
    const behind = far.datagrams.map(({ uptime, samples }) => Math.abs(uptime / STEP_MS - samples[0].unicast));
    expect(Math.max(...behind)).toBeLessThanOrEqual(1);
    expect(far.datagrams.at(-1).uptime).toBeGreaterThan(8000);
  });
});
