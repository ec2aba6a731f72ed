// The soak itself. main.ts starts it in new network and mount namespaces, where all ports and mounts are its own.
import { createSocket } from "node:dgram";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { secondsSince } from "../process.ts";
import { cells } from "../workloads/cells.ts";
import { writeWorkload } from "../workloads/workload.ts";
import { Collector, IPFIX_PORT } from "./collector.ts";
import { Disk } from "./disk.ts";
import { Faults } from "./faults.ts";
import { COMMUNITY, Managers, SNMP_PORT } from "./managers.ts";
import { MIB, type Plan, readPlan } from "./plan.ts";
import { lastRound, totals } from "./totals.ts";
import { PORT, Traffic } from "./traffic.ts";
import { asMarkdown, atLeast, atMost, exactly, type Figure, flat, inDigits, inQuarter } from "./verdict.ts";
import { WatchedProbe } from "./watched-probe.ts";
import { HTTP_ADDRESS, Pollers, TOKEN } from "./web.ts";

const SINK_PORT = 6343;

type Use = WatchedProbe["use"] & Disk["use"];

function probeOptions(folder: string, disk: Disk, plan: Plan): string[] {
  const atm = join(folder, "cells.erf");
  writeWorkload(cells(20_000, 200), atm);
  return [
    ...["-i", PORT, "--fcs", "absent", "-r", atm, "--loop", "--speed", "0.002"],
    ...["--collect", COLLECTIONS.join(), "--max-rows", String(plan.maxRows), "--state-dir", join(folder, "state")],
    ...(plan.budgetMiB === undefined ? [] : ["--memory", String(plan.budgetMiB)]),
    ...["--listen", `127.0.0.1:${SNMP_PORT}`, "--write-community", COMMUNITY],
    ...["--http", HTTP_ADDRESS, "--http-token", TOKEN],
    ...["--sflow", `127.0.0.1:${SINK_PORT}`, "--sflow-rate", "100", "--trap-to", `127.0.0.1:${SINK_PORT}`],
    ...["--ipfix", `127.0.0.1:${IPFIX_PORT}`, "--flow-timeout", "5", "--tcp-timeout", "5"],
    ...["--archive", disk.archive, "--archive-size", String(plan.archiveMiB)],
    ...["--record", disk.recording, "--record-size", String(plan.recordingMiB)],
    ...["--log-level", "warn"],
  ];
}

/** Repeats each step, side by side, until the time is up or one of them fails. */
async function keepUp(minutes: number, steps: readonly (() => Promise<unknown>)[]): Promise<void> {
  let end = performance.now() + 60_000 * minutes;
  const loops = steps.map(async (step) => {
    try {
      while (performance.now() < end) await step();
    } finally {
      end = 0;
    }
  });
  await Promise.allSettled(loops);
  await Promise.all(loops);
}

function resources(samples: readonly Use[], peakMegabytes: number, plan: Plan): Figure[] {
  const all = (key: keyof Use): number[] => samples.map((use) => use[key]);
  const byATenth = (before: number): number => 1.1 * before;
  const peak = Math.max(peakMegabytes, ...all("allMegabytes"));
  const what = "Resident MB with the children, at the peak";
  return [
    flat("Resident MB", all("megabytes"), byATenth),
    // The children come and go, so the median would be with them in one quarter, and without in the other.
    flat("The same with the children, 90th percentile", all("allMegabytes"), byATenth, 0.9),
    // The default budget is half of the machine, so the other half has to do for all the rest.
    plan.budgetMiB === undefined
      ? { what, found: inDigits(peak) }
      : atMost(what, peak, (2 * plan.budgetMiB * MIB) / 1e6),
    flat("Threads", all("threads"), (before) => before),
    // The sockets of traps and pollers come and go too.
    flat("Descriptors", all("descriptors"), (before) => before + 2),
    flat("MiB of the disk", all("diskMiB"), () => plan.archiveMiB + plan.recordingMiB),
    atMost("MiB of the archive, last quarter", inQuarter(all("archiveMiB"), 4), plan.archiveMiB),
    atMost("MiB of the recording, last quarter", inQuarter(all("recordingMiB"), 4), plan.recordingMiB),
  ];
}

function logFigures(log: string, { cycles }: Faults): Figure[] {
  const lines = log.split("\n");
  const count = (pattern: RegExp): number => lines.filter((line) => pattern.test(line)).length;
  return [
    exactly("Capture workers replaced", count(/capture thread of mirror .* restarting/), cycles),
    exactly("Aggregators replaced", count(/aggregator thread .* restarting/), cycles),
    exactly("Other errors in the log", count(/^\S+ error (?!.*\(sabotaged\); restarting)/), 0),
  ];
}

async function soak(probe: WatchedProbe, traffic: Traffic, disk: Disk, plan: Plan): Promise<Figure[]> {
  const [collector, pollers] = [new Collector(), new Pollers()];
  await probe.ready();
  const managers = await Managers.open();
  try {
    const reserved = await managers.numberAt("rmonProbeMemoryReserved.0");
    const rowLimit = await managers.numberAt("rmonProbeMemoryRowLimit.0");
    const samples: Use[] = [];
    const start = performance.now();
    const faults = new Faults(probe, traffic, disk, rowLimit, plan.minutes);
    await keepUp(plan.minutes, [
      () => traffic.sendRound(),
      () => faults.runCycle(),
      () => managers.walkTables(),
      () => managers.makeAndRemoveRows(),
      () => pollers.readPage(),
      () => pollers.queryArchive(),
      () => pollers.download(),
      () => sleep(1000, samples.push({ ...probe.use, ...disk.use })),
    ]);
    const seconds = secondsSince(start);
    const listed = (what: string, ...numbers: number[]): Figure => ({ what, found: numbers.map(inDigits).join("; ") });
    const shares = [probe.cpuSeconds, probe.childSeconds].map((used) => Math.round((100 * used) / seconds));
    const witnesses = { managers, traffic, collector };
    return [
      listed("Minutes", seconds / 60),
      listed(
        "Stations that came and went; visitors; forged SYNs",
        traffic.stations,
        traffic.visitors,
        traffic.forgedSyns,
      ),
      listed("Control rows made and removed; rows walked", managers.rows, managers.walked),
      listed("HTTP: pages; queries of the archive; downloads", pollers.pages, pollers.queries, pollers.downloads),
      listed("Floods and full disks, each; children killed", faults.cycles, faults.killedChildren),
      listed("Percent of a core: the probe; its children that have ended", ...shares),
      ...resources(samples, probe.peakMegabytes, plan),
      ...(await totals(witnesses)),
      ...(await lastRound(witnesses)),
      atMost("Queries that died with their child", pollers.killedQueries, 1),
      atLeast("Frames downloaded", pollers.downloadedFrames, 1),
      exactly("Rows of the matrix", await managers.numberAt("matrixControlTableSize.1"), rowLimit),
      exactly("KiB of the memory budget set aside", await managers.numberAt("rmonProbeMemoryReserved.0"), reserved),
      exactly(
        "Control rows that the budget refused",
        await managers.numberAt("rmonProbeMemoryRefusedRows.0"),
        managers.refusedRows,
      ),
      ...logFigures(probe.log, faults),
    ];
  } finally {
    managers.session.close();
  }
}

const plan = readPlan();
const folder = mkdtempSync(join(tmpdir(), "rmon-probe-soak-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
const traffic = new Traffic(folder);
const disk = new Disk(join(folder, "disk"));
process.prependOnceListener("exit", () => disk.unmount());
createSocket("udp4").bind(SINK_PORT, "127.0.0.1").unref();
const probe = new WatchedProbe(probeOptions(folder, disk, plan), join(folder, "orders"));
try {
  const figures = await probe.during(() => soak(probe, traffic, disk, plan));
  console.log(asMarkdown(figures));
  if (figures.some(({ isWrong }) => isWrong)) process.exitCode = 1;
} finally {
  process.stderr.write(probe.log);
}
