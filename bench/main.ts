// npm run bench [CASE...]: measures the probe beside darkstat, checks every count, and fails if a required figure is missed.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { mapValues } from "../src/map-values.ts";
import { authPrivCost } from "./agent.ts";
import { CELLS, CIRCUITS, checkCells, writeCells } from "./atm.ts";
import { checkCounts, checkIpCounts, expectColumn, walk } from "./check.ts";
import { LINKS, measureLinks } from "./links.ts";
import { ProbeProcess, timeCommand } from "./process.ts";
import { CAMPUS, CAMPUS_ONE_PORT, CORE, type Workload, writeWorkload } from "./workloads.ts";

const ROUNDS = 5;
/** A difference of a few per cent needs more. */
const PAIRS = 21;
const IDLE_SECONDS = 20;
const COLLECT = ["--collect", "stats,hosts,matrix"];
const DARKSTAT = ["--no-dns", "--no-daemon", "--hosts-max", "200000", "--hosts-keep", "150000"];

const folder = mkdtempSync(join(tmpdir(), "rmon-probe-bench-"));

function fileOf(workload: Workload): string {
  const path = join(folder, "workload.pcap");
  writeWorkload(workload, path);
  return path;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function spread(seconds: readonly number[]): string {
  return `${median(seconds).toFixed(2)} s (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)})`;
}

function verdict(figure: string, required: string, isMet: boolean): void {
  console.log(`  ${figure}; required: ${required}: ${isMet ? "met" : "MISSED"}`);
  if (!isMet) process.exitCode = 1;
}

/** The whole process, from start to exit. Only the time that the check takes is left out. */
async function timeProbe(options: readonly string[], check: (port: number) => void): Promise<number> {
  const probe = await ProbeProcess.start(...options);
  try {
    check(probe.port);
  } catch (error) {
    await probe.stop();
    throw error;
  }
  return probe.secondsToReady + (await probe.stop());
}

/** Times whole processes in turns, and gives their medians. */
async function race<Name extends string>(
  runners: Record<Name, () => number | Promise<number>>,
): Promise<Record<Name, number>> {
  const seconds = mapValues(runners, (): number[] => []);
  for (let round = 0; round < ROUNDS; round++) for (const name in runners) seconds[name].push(await runners[name]());
  for (const name in runners) console.log(`  ${name.padEnd(14)} ${spread(seconds[name])}`);
  return mapValues(seconds, median);
}

async function againstDarkstat(workload: Workload): Promise<{ macTables: number; defaultTables: number }> {
  console.log(
    `${workload.name}: ${workload.frames} frames, ${workload.hosts} hosts, ${workload.conversations} conversations`,
  );
  const path = fileOf(workload);
  const seconds = await race({
    darkstat: () => timeCommand("darkstat", "-r", path, ...DARKSTAT),
    "MAC tables": () => timeProbe(["-r", path, ...COLLECT], (port) => checkCounts(port, workload)),
    "default tables": () => timeProbe(["-r", path], (port) => checkIpCounts(port, workload)),
  });
  return {
    macTables: seconds.darkstat / seconds["MAC tables"],
    defaultTables: seconds.darkstat / seconds["default tables"],
  };
}

async function campus(): Promise<void> {
  const { macTables, defaultTables } = await againstDarkstat(CAMPUS);
  verdict(`MAC tables: ${macTables.toFixed(1)} times as fast as darkstat`, "at least 6", macTables >= 6);
  verdict(`default tables: ${defaultTables.toFixed(1)} times`, "at least 3", defaultTables >= 3);
}

async function onePort(): Promise<void> {
  const { macTables, defaultTables } = await againstDarkstat(CAMPUS_ONE_PORT);
  console.log(`  ${macTables.toFixed(1)} and ${defaultTables.toFixed(1)} times as fast as darkstat at its best`);
}

async function atm(): Promise<void> {
  console.log(`ATM: ${CELLS} cells on ${CIRCUITS} signalled circuits, against campus`);
  const [frames, cells] = [fileOf(CAMPUS), join(folder, "cells.erf")];
  writeCells(cells);
  const seconds = await race({
    Ethernet: () =>
      timeProbe(["-r", frames, ...COLLECT], (port) => expectColumn(port, "etherStatsPkts", 1, CAMPUS.frames)),
    ATM: () => timeProbe(["-r", cells, ...COLLECT], checkCells),
  });
  rmSync(cells);
  const ratio = CELLS / seconds.ATM / (CAMPUS.frames / seconds.Ethernet);
  verdict(`cells at ${(100 * ratio).toFixed(0)}% of the rate of frames`, "at least 80%", ratio >= 0.8);
}

async function security(): Promise<void> {
  const ratio = await authPrivCost(folder);
  verdict(`authPriv takes ${ratio.toFixed(2)} times the CPU`, "at most 2", ratio <= 2);
}

/** Eight channels with a filter each, on addresses, types and ports. One of them accepts every frame. */
async function filters(): Promise<void> {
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
  const check = (port: number): void => {
    expectColumn(port, "channelMatches.4", 1, CAMPUS.frames);
    expectColumn(port, "channelMatches.8", 1, 0);
  };
  await costOf("eight active filters", { rows }, check);
}

/** To a loopback port that is closed again, since a collector on this machine would take its time from the probe. */
async function sampling(): Promise<void> {
  const rate = 1000;
  const collector = createSocket("udp4").bind(0, "127.0.0.1");
  await once(collector, "listening");
  const { port: closedPort } = collector.address();
  collector.close();
  const check = (port: number): void => {
    const [samples] = walk(port, "rmonProbeSflowFlowSamples");
    const expected = CAMPUS.frames / rate;
    if (!(Math.abs(samples - expected) <= 5 * Math.sqrt(expected))) {
      throw new Error(`${samples} frames were sampled, and about ${expected} should have been`);
    }
    expectColumn(port, "rmonProbeSflowFailedDatagrams", 1, 0);
  };
  const config = { sflow: `127.0.0.1:${closedPort}`, sflowRate: rate };
  const cost = await costOf(`sFlow at 1 in ${rate}`, config, check);
  verdict(`sampling costs ${(100 * cost).toFixed(1)}%`, "under 5%", cost < 0.05);
}

/** What a config adds to the time for the campus file. Both sides read a config file, so loading it is no part. */
async function costOf(name: string, config: object, check: (port: number) => void): Promise<number> {
  console.log(`campus with ${name}`);
  const path = fileOf(CAMPUS);
  const seconds: [number[], number[]] = [[], []];
  for (let round = 0; round < 2 * PAIRS; round++) {
    const isWith = round % 2;
    writeFileSync(join(folder, "config.yaml"), JSON.stringify(isWith ? config : {}));
    seconds[isWith].push(
      await timeProbe(["-r", path, ...COLLECT, "--config", join(folder, "config.yaml")], isWith ? check : () => {}),
    );
  }
  const cost = median(seconds[1].map((withIt, pair) => withIt / seconds[0][pair])) - 1;
  console.log(`  without ${spread(seconds[0])}, with ${spread(seconds[1])}: ${(100 * cost).toFixed(0)}% more`);
  return cost;
}

async function memory(): Promise<void> {
  console.log(`${CORE.name}: ${CORE.conversations} conversations`);
  const probe = await ProbeProcess.start("-r", fileOf(CORE), ...COLLECT);
  try {
    console.log(`  ready after ${probe.secondsToReady.toFixed(2)} s, at ${probe.peakMegabytes.toFixed(0)} MB`);
    checkCounts(probe.port, CORE);
    const peak = probe.peakMegabytes;
    verdict(`peak RSS ${peak.toFixed(0)} MB after walking all tables`, "at most 300", peak <= 300);
  } finally {
    await probe.stop();
  }
}

async function links(): Promise<void> {
  console.log(`PPP: ${LINKS} links`);
  const { extraMegabytes, framesPerSecond } = await measureLinks();
  console.log(`  ${(framesPerSecond / 1e6).toFixed(1)} million frames/s, with their set-up`);
  verdict(`${extraMegabytes.toFixed(0)} MB more`, "at most 100", extraMegabytes <= 100);
}

/** On loopback as root, since a live port is the source that wakes up by itself; else on a silent pipe. */
async function idle(): Promise<void> {
  const source = process.getuid?.() === 0 ? ["-i", "lo"] : ["-r", "-"];
  console.log(`idle: ${source.join(" ")} for ${IDLE_SECONDS} s`);
  const probe = await ProbeProcess.start(...source, "--state-dir", join(folder, "state"));
  const before = probe.cpuSeconds;
  await sleep(IDLE_SECONDS * 1000);
  const percent = (100 * (probe.cpuSeconds - before)) / IDLE_SECONDS;
  await probe.stop();
  verdict(`${percent.toFixed(2)}% of a core`, "under 1%", percent < 1);
}

const CASES = new Map(Object.entries({ campus, onePort, filters, atm, sampling, security, memory, links, idle }));

try {
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.versions.node}; medians of ${ROUNDS}`,
  );
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : CASES.keys()) {
    const measure = CASES.get(name);
    if (!measure) throw new Error(`there is no case ${name}; choose from ${[...CASES.keys()].join(", ")}`);
    await measure();
  }
} finally {
  rmSync(folder, { recursive: true });
}
