// What a feature adds to the time for the campus file.
import { type Bench, MAC_TABLES, RMON_TABLES } from "../bench.ts";
import { type Agent, expectColumns, macTotals, walk } from "../check.ts";
import type { Figure } from "../figures.ts";
import { freePort } from "../process.ts";
import { column, probeRunner, race, timeRatios } from "../race.ts";
import { median, medianInterval, ratios } from "../statistics.ts";
import { CAMPUS } from "../workloads/even.ts";

const SAMPLING_RATE = 1000;

function estimate(pairRatios: readonly number[]): string {
  const percent = (ratio: number): string => (100 * (ratio - 1)).toFixed(1);
  const interval = medianInterval(pairRatios)?.map(percent).join(" to ");
  return `${percent(median(pairRatios))}%${interval ? ` (${interval} with 95% confidence)` : ""}`;
}

/** Both sides read a config file, so loading it is no part of the cost. */
async function costOf(
  bench: Bench,
  measure: string,
  pairs: number,
  tables: readonly string[],
  config: object,
  check: (probe: Agent) => void,
): Promise<Figure> {
  const campus = bench.traffic(CAMPUS);
  const { without, withIt } = await race(bench, bench.rounds(pairs), {
    without: probeRunner(bench, "Without", campus, [...tables, ...bench.configFlags({})], (probe) => {
      expectColumns(probe, macTotals(campus));
    }),
    withIt: probeRunner(bench, measure, campus, [...tables, ...bench.configFlags(config)], (probe) => {
      expectColumns(probe, macTotals(campus));
      check(probe);
    }),
  });
  const time = timeRatios(withIt, without);
  const cpu = ratios(column(withIt, "cpuSeconds"), column(without, "cpuSeconds"));
  const detail = `time ${estimate(time)}, CPU ${estimate(cpu)}; pairs of runs: ${time.length}`;
  return { measure, values: [100 * (median(time) - 1)], unit: "% more time", detail };
}

/** Eight channels with a filter each, on addresses, types and ports. One of them accepts every frame. */
export async function filters(bench: Bench): Promise<void> {
  const patterns = [
    [0, "02aabbccddee"],
    [6, "02aabbccddee"],
    [12, "86dd"],
    [12, "0800"],
    [23, "06"],
    [26, "c0000201"],
    [30, "c0000201"],
    [36, "0016"],
  ];
  const rows = {
    channel: patterns.map((_, i) => ({ index: i + 1, ifIndex: 1, dataControl: "on" })),
    filter: patterns.map(([pktDataOffset, pktData], i) => ({
      index: i + 1,
      channelIndex: i + 1,
      pktDataOffset,
      pktData,
    })),
  };
  const channelMatches = patterns.map(([, data]) => (data === "0800" ? bench.size(CAMPUS.frames) : 0));
  const check = (probe: Agent): void => expectColumns(probe, { channelMatches });
  const cost = await costOf(bench, "Eight channels with a filter each, MAC tables", 6, MAC_TABLES, { rows }, check);
  bench.report({ ...cost, required: 20, goal: 10 });
}

/** To a loopback port that is closed, since a collector on this machine would take its time from the probe. */
export async function sampling(bench: Bench): Promise<void> {
  const check = (probe: Agent): void => {
    const [samples] = walk(probe, "rmonProbeSflowFlowSamples");
    const expected = bench.size(CAMPUS.frames) / SAMPLING_RATE;
    if (!(Math.abs(samples - expected) <= 5 * Math.sqrt(expected))) {
      throw new Error(`${samples} frames were sampled, and about ${expected} should have been`);
    }
    expectColumns(probe, { rmonProbeSflowFailedDatagrams: [0] });
  };
  const config = { sflow: `127.0.0.1:${await freePort()}`, sflowRate: SAMPLING_RATE };
  const measure = `sFlow at 1 in ${SAMPLING_RATE}, RMON tables`;
  bench.report({ ...(await costOf(bench, measure, 20, RMON_TABLES, config, check)), required: 5 });
  bench.report(await costOf(bench, "The same with the MAC tables", 12, MAC_TABLES, config, check));
}
