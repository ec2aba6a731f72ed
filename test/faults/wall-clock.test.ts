import { renameSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap, records } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const YEAR_MS = 365.25 * 86_400_000;

describeWith(["snmp"], "a step of the wall clock", () => {
  test("moves the dates, and nothing that is measured", async () => {
    const startedAt = performance.now();
    const shift = scratchFile("0");
    const preload = `NODE_OPTIONS=--require ${installedPath("test/faults/shifted-date.cjs")}`;
    const probe = await startProbe(["-r", "-", "--collect", "stats"], {
      prefix: ["env", "TZ=UTC", `DATE_SHIFT=${shift}`, preload],
    });
    const { get, set, walk } = snmpTools(probe);
    await probe.feed(pcap([]));
    const rows = {
      historyControl: { DataSource: "ifIndex.1", Interval: 1, BucketsRequested: 100 },
      event: { Type: "log" },
      // Fires if sysUpTime leaps by ten minutes.
      alarm: {
        ...{ Variable: "sysUpTime.0", Interval: 1, SampleType: "deltaValue", StartupAlarm: "risingAlarm" },
        ...{ RisingThreshold: 60_000, RisingEventIndex: 1 },
      },
      filter: { ChannelIndex: 1 },
      channel: { IfIndex: 1, DataControl: "on" },
      bufferControl: { ChannelIndex: 1 },
    };
    const varbinds = Object.entries(rows).flatMap(([table, columns]) =>
      Object.entries({ ...columns, Status: "valid" }).map(([column, value]) => [`${table}${column}.1`, value]),
    );
    expect(await set(Object.fromEntries(varbinds))).toBe("noError");

    const starts = async () => Object.values(await walk("etherHistoryIntervalStart"));
    for (const years of [0, 3, -2]) {
      writeFileSync(`${shift}.new`, String(years * YEAR_MS));
      renameSync(`${shift}.new`, shift);
      await probe.feed(records([frame(1, 2)]));
      const buckets = (await starts()).length;
      await expect.poll(async () => (await starts()).length, { interval: 300 }).toBeGreaterThan(buckets);
      const year = Number.parseInt((await get("probeDateTime.0")).replace(" ", "").slice(0, 4), 16);
      expect(year).toBe(new Date(Date.now() + years * YEAR_MS).getUTCFullYear());
    }

    const all = await starts();
    expect(all.map((start) => Math.round((start - all[0]) / 100))).toEqual(all.map((_, place) => place));
    expect([await get("alarmStatus.1"), await walk("logTime")]).toEqual(["valid", {}]);
    await expect.poll(() => get("bufferControlCapturedPackets.1")).toBe(3);
    const [first, second, third] = Object.values(await walk("captureBufferPacketTime"));
    const times = [first, second, third, 10 * (await get("sysUpTime.0")) + 10, performance.now() - startedAt];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(third).toBeGreaterThan(first);
    expect(1000 * (await get("snmpEngineTime.0"))).toBeLessThan(performance.now() - startedAt);
  });
});
