import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Total } from "../../src/capture/totals.ts";
import { Thresholds } from "../../src/features/rmon/alarm/thresholds.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { frame, indexOf } from "../support/captures.ts";
import { rig } from "../support/rig.ts";

const EVENTS = { RisingEventIndex: 1, FallingEventIndex: 2 };
/** An INTEGER that a test can set to anything. */
const DIAL = "filterPktStatus.1";

async function alarmRig(table, columns) {
  const probe = await rig();
  for (const index of [1, 2]) await probe.setRow("event", index, { Type: "log", Status: "valid" });
  await probe.setRow("filter", 1, { Status: "createRequest" });
  await probe.setRow(table, 1, {
    Interval: 10,
    ...EVENTS,
    Status: table === "alarm" ? "valid" : "createAndGo",
    ...columns,
  });
  await probe.dataClock.advanceTo(0);
  /** The times, in seconds, of the rising and of the falling events. */
  const fired = async () => {
    const times = Object.entries(await probe.walk("logTime"));
    return ["1.", "2."].map((event) =>
      times.filter(([index]) => index.startsWith(event)).map(([, ticks]) => ticks / 100),
    );
  };
  const addOctets = (count) => {
    probe.sources[0].output.tally[Total.Octets] += count;
    probe.feed([]);
  };
  return { ...probe, fired, addOctets, until: (seconds) => probe.dataClock.advanceTo(seconds * 1000) };
}

test("thresholds follow RFC 2819, worked out from the whole past at each sample", () => {
  const startups = fc.constantFrom("risingAlarm", "fallingAlarm", "risingOrFallingAlarm");
  fc.assert(
    fc.property(fc.array(fc.bigInt(0n, 9n), { minLength: 1, size: "medium" }), startups, (samples, startup) => {
      const thresholds = new Thresholds({ rising: 7n, falling: 3n }, startup);
      const eventsOf = (name, isBeyond, rearms) => {
        const times = [];
        for (const [i, sample] of samples.entries()) {
          const crosses =
            isBeyond(sample) && (i === 0 ? startup.toLowerCase().includes(name) : !isBeyond(samples[i - 1]));
          if (crosses && (times.length === 0 || samples.slice(times.at(-1), i).some(rearms))) times.push(i);
        }
        return times;
      };
      const [isHigh, isLow] = [(sample) => sample >= 7n, (sample) => sample <= 3n];
      const crossed = samples.map((sample) => thresholds.crossedBy(sample));
      const timesOf = (direction) => [...crossed.keys()].filter((i) => crossed[i].includes(direction));
      expect(timesOf("rising")).toEqual(eventsOf("rising", isHigh, isLow));
      expect(timesOf("falling")).toEqual(eventsOf("falling", isLow, isHigh));
    }),
  );
});

describe("an alarm", () => {
  const delta = { SampleType: "deltaValue", StartupAlarm: "risingAlarm" };

  test("compares an absolute value at the end of each period, and logs why it fired", async () => {
    const columns = { Variable: DIAL, SampleType: "absoluteValue", RisingThreshold: 5, FallingThreshold: -5 };
    const { set, get, until, fired } = await alarmRig("alarm", columns);
    for (const [i, value] of [9, 0, 9, -5, 5].entries()) {
      await set({ [DIAL]: value });
      await until(10 * (i + 1));
    }
    expect(await fired()).toEqual([[10, 50], [40]]);
    expect([await get("alarmValue.1"), await get("eventLastTimeSent.2")]).toEqual([5, 4000]);
    expect(String(await get("logDescription.2.1"))).toBe("fallingAlarm 1: filterPktStatus.1 is -5; threshold -5");
  });

  test("sees a burst that straddles two periods", async () => {
    const { feed, until, fired } = await alarmRig("alarm", {
      ...delta,
      Variable: "etherStatsPkts.1",
      RisingThreshold: 10,
    });
    for (const second of [9, 11]) {
      await until(second);
      feed(Array(6).fill(frame(1, 2)));
    }
    await until(40);
    expect(await fired()).toEqual([[15], [25]]);
  });

  test("takes a counter's wrap for growth", async () => {
    const { addOctets, get, until } = await alarmRig("alarm", { ...delta, Variable: "etherStatsOctets.1" });
    addOctets(2 ** 32 - 100);
    await until(20);
    addOctets(300);
    await until(25);
    expect([await get("etherStatsOctets.1"), await get("alarmValue.1")]).toEqual([200, 300]);
  });

  test("compares a Counter64 in full, and shows it within Integer32", async () => {
    const columns = { ...delta, Variable: "ifHCInOctets.1", RisingThreshold: 2 ** 31 - 1 };
    const { addOctets, get, until, fired } = await alarmRig("alarm", columns);
    addOctets(2 ** 32 + 5);
    await until(10);
    expect([await get("alarmValue.1"), await fired()]).toEqual([2 ** 31 - 1, [[10], []]]);
  });

  test("goes when its variable does", async () => {
    const { set, get, until } = await alarmRig("alarm", { ...delta, Variable: "etherStatsPkts.1" });
    await set({ "etherStatsStatus.1": "invalid" });
    await until(5);
    expect(await get("alarmStatus.1")).toBe("NoSuchInstance");
  });

  test("takes only a number that exists, such as a host's counter", async () => {
    const { set, feed } = await rig();
    const watching = (name) => set({ "alarmVariable.1": name, "alarmStatus.1": "createRequest" });
    feed(Array.from({ length: 30_000 }, (_, i) => frame(i, 1)));
    expect(await watching("sysDescr.0")).toBe("WrongValue at 1");
    expect(await watching("1.3.6.1.2.1.99.0")).toBe("WrongValue at 1");
    expect(await watching("etherStatsPkts.7")).toBe("InconsistentValue at 1");
    expect(await watching(`hostOutPkts.1.${indexOf(29_999)}`)).toBe("NoError");
  });

  test("costs a few samples over a jump of decades, and takes the jump for no change", async () => {
    const { feed, get, until, fired, setRow } = await alarmRig("alarm", {
      ...delta,
      Variable: "etherStatsPkts.1",
      RisingThreshold: 1,
    });
    await setRow("alarm", 2, {
      ...delta,
      ...EVENTS,
      Interval: 1,
      Variable: "sysUpTime.0",
      RisingThreshold: 101,
      Status: "valid",
    });
    feed([frame(1, 2)]);
    await until(1.4e9);
    feed([frame(1, 2)]);
    await until(1.4e9 + 5);
    expect(await fired()).toEqual([[10, ((1.4e11 + 500) % 2 ** 32) / 100], [15]]);
    expect(await get("alarmValue.2")).toBe(100);
  });
});

describe("a 64-bit alarm", () => {
  test("tells 2^53 from 2^53 + 1", async () => {
    const threshold = { RisingThreshAbsValueHi: 2 ** 21, RisingThreshAbsValueLo: 1 };
    const { addOctets, get, until, fired } = await alarmRig("hcAlarm", {
      Variable: "ifHCInOctets.1",
      SampleType: "absoluteValue",
      ...threshold,
    });
    addOctets(2 ** 53);
    await until(10);
    addOctets(1);
    await until(20);
    expect([await get("hcAlarmAbsValue.1"), await fired()]).toEqual([2n ** 53n + 1n, [[20], []]]);
  });

  test("has signs, and outlasts its variable", async () => {
    const threshold = { FallingThreshAbsValueLo: 7, FallingThresholdValStatus: "valueNegative" };
    const { set, get, until, fired } = await alarmRig("hcAlarm", {
      Variable: DIAL,
      SampleType: "deltaValue",
      RisingThreshAbsValueLo: 1,
      ...threshold,
    });
    const value = () =>
      Promise.all(["AbsValue", "ValueStatus", "ValueFailedAttempts", "Status"].map((name) => get(`hcAlarm${name}.1`)));
    expect(await value()).toEqual([0n, 1, 0, 1]);
    await set({ [DIAL]: -8 });
    await until(10);
    expect([await value(), await fired()]).toEqual([
      [8n, 3, 0, 1],
      [[], [10]],
    ]);
    await set({ "filterStatus.1": "invalid" });
    await until(20);
    expect(await value()).toEqual([0n, 1, 2, 1]);
    expect(await set({ "hcAlarmRisingThresholdValStatus.1": { tag: Tag.Integer, value: 1 } })).toBe("WrongValue at 1");
  });
});

test("etherStats and its twins are right across 2^32 and 2^53", async () => {
  const { sources, feed, get } = await rig();
  const names = [
    "etherStatsOctets",
    "etherStatsHighCapacityOverflowOctets",
    "etherStatsHighCapacityOctets",
    "mediaIndependentInHighCapacityOctets",
  ];
  let total = 0n;
  for (const jump of [2 ** 32 - 70, 0, 2 ** 53 - 2 ** 32 - 187, 0, 0]) {
    sources[0].output.tally[Total.Octets] += jump;
    feed([frame(1, 2, 61)]);
    total += BigInt(jump) + 65n;
    expect(await Promise.all(names.map((name) => get(`${name}.1`)))).toEqual([
      Number(total % 2n ** 32n),
      Number(total >> 32n),
      total,
      total,
    ]);
  }
  expect(total).toBeGreaterThan(2n ** 53n);
});
