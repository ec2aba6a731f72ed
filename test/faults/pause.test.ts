import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const PER_SECOND = 20;
const PAUSE_SECONDS = 3;
/** Wide enough for a busy machine. Ticks that ran all at once would count 0, or all the frames of the pause. */
const [TOO_FEW, TOO_MANY] = [2, 50];

describeWith(["snmp"], "SIGSTOP during steady traffic", () => {
  test("leaves a gap in the history, and no false bucket or alarm", async () => {
    const traffic = pcap(Array.from({ length: 120 * PER_SECOND }, (_, i) => [frame(1, 2), i / PER_SECOND]));
    const options = ["-r", scratchFile(traffic), "--speed", "1", "--collect", "stats"];
    const probe = await startProbe([
      ...options,
      "--config",
      configFile({ rows: { event: [{ index: 1, type: "log" }] } }),
    ]);
    const { get, set, walk } = snmpTools(probe);
    await expect.poll(() => get("etherStatsPkts.1")).toBeGreaterThan(0);
    const rows = {
      historyControl: { DataSource: "ifIndex.1", Interval: 1 },
      alarm: {
        ...{ Variable: "etherStatsPkts.1", Interval: 1, SampleType: "deltaValue" },
        ...{ RisingThreshold: TOO_MANY, FallingThreshold: TOO_FEW, RisingEventIndex: 1, FallingEventIndex: 1 },
      },
    };
    const varbinds = Object.entries(rows).flatMap(([table, columns]) =>
      Object.entries({ ...columns, Status: "valid" }).map(([column, value]) => [`${table}${column}.1`, value]),
    );
    expect(await set(Object.fromEntries(varbinds))).toBe("noError");
    const starts = async () => Object.values(await walk("etherHistoryIntervalStart"));
    const longestStep = async () => Math.max(...(await starts()).map((start, i, all) => start - (all[i - 1] ?? start)));
    const slowly = { interval: 300, timeout: 20_000 };
    await expect.poll(async () => (await starts()).length, slowly).toBeGreaterThan(0);

    probe.child.kill("SIGSTOP");
    await sleep(1000 * PAUSE_SECONDS).finally(() => probe.child.kill("SIGCONT"));

    await expect.poll(longestStep, slowly).toBeGreaterThan(100 * PAUSE_SECONDS);
    await expect.poll(() => get("alarmValue.1"), slowly).toBeGreaterThan(0);
    const counts = Object.values(await walk("etherHistoryPkts"));
    expect(counts.filter((count) => count <= TOO_FEW || count >= TOO_MANY)).toEqual([]);
    expect(await walk("logDescription")).toEqual({});
  });
});
