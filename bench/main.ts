// npm run bench: measures the probe beside darkstat, checks every count, and fails if a required figure is missed.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { checkCounts } from "./check.ts";
import { ProbeProcess, timeCommand } from "./process.ts";
import { CAMPUS, CAMPUS_ONE_PORT, CORE, type Workload, writeWorkload } from "./workloads.ts";

const ROUNDS = 5;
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

/** Whole process against whole process, in turns. Only the time that the check takes is left out. */
async function againstDarkstat(workload: Workload): Promise<number> {
  console.log(
    `${workload.name}: ${workload.frames} frames, ${workload.hosts} hosts, ${workload.conversations} conversations`,
  );
  const path = fileOf(workload);
  const ours: number[] = [];
  const theirs: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(timeCommand("darkstat", "-r", path, ...DARKSTAT));
    const probe = await ProbeProcess.start("-r", path, ...COLLECT);
    try {
      checkCounts(probe.port, workload);
    } finally {
      ours.push(probe.secondsToReady + (await probe.stop()));
    }
  }
  console.log(`  rmon-probe ${spread(ours)}, ${(workload.frames / median(ours) / 1e6).toFixed(1)} million frames/s`);
  console.log(`  darkstat   ${spread(theirs)}`);
  return median(theirs) / median(ours);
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

try {
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.versions.node}; medians of ${ROUNDS}`,
  );
  const ratio = await againstDarkstat(CAMPUS);
  verdict(`${ratio.toFixed(1)} times as fast as darkstat`, "at least 6", ratio >= 6);
  console.log(`  ${(await againstDarkstat(CAMPUS_ONE_PORT)).toFixed(1)} times as fast as darkstat at its best`);
  await memory();
  await idle();
} finally {
  rmSync(folder, { recursive: true });
}
