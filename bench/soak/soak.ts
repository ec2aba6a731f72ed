// The soak itself. main.ts starts it in a new network namespace, where all ports are its own.
import { createSocket } from "node:dgram";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { secondsSince } from "../process.ts";
import { cells } from "../workloads/cells.ts";
import { writeWorkload } from "../workloads/workload.ts";
import { COMMUNITY, HTTP_ADDRESS, Managers, SNMP_PORT } from "./managers.ts";
import { PORT, STEADY, Traffic } from "./traffic.ts";
import { asMarkdown, exactly, type Figure, flat, inDigits } from "./verdict.ts";
import { type Use, WatchedProbe } from "./watched-probe.ts";

/** Tables are full within a minute, and still large enough for sorts in slices and views by time mark. */
const ROW_LIMIT = 32_768;
const SINK_PORT = 6343;
/** The local index of IPv4 in the protocol directory. */
const IP = 3;

function probeOptions(folder: string): string[] {
  const atm = join(folder, "cells.erf");
  writeWorkload(cells(20_000, 200), atm);
  return [
    ...["-i", PORT, "--fcs", "absent", "-r", atm, "--loop", "--speed", "0.002"],
    ...["--collect", COLLECTIONS.join(), "--max-rows", String(ROW_LIMIT), "--state-dir", join(folder, "state")],
    ...["--listen", `127.0.0.1:${SNMP_PORT}`, "--write-community", COMMUNITY, "--http", HTTP_ADDRESS],
    ...["--sflow", `127.0.0.1:${SINK_PORT}`, "--sflow-rate", "100", "--trap-to", `127.0.0.1:${SINK_PORT}`],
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

async function totals(managers: Managers, traffic: Traffic, reserved: number): Promise<Figure[]> {
  const wanted: [string, string, number][] = [
    ["Frames counted", "etherStatsPkts.1", traffic.frames % 2 ** 32],
    ["Frames lost", "ifInDiscards.1", 0],
    ["Octets counted, modulo 2^32", "etherStatsOctets.1", traffic.octets % 2 ** 32],
    ["The steady sender's frames", `hostOutPkts.1.${STEADY.macs[0]}`, traffic.steadyFrames],
    ["The same in the matrix", `matrixSDPkts.1.${STEADY.macs.join(".")}`, traffic.steadyFrames],
    ["The same by IP address", `nlHostOutPkts.1.0.${IP}.${STEADY.ips[0]}`, traffic.steadyFrames],
    ["The same in the IP matrix", `nlMatrixSDPkts.1.0.${IP}.${STEADY.ips.join(".")}`, traffic.steadyFrames],
    ["Rows of the matrix", "matrixControlTableSize.1", ROW_LIMIT],
    ["KiB of the memory budget set aside", "rmonProbeMemoryReserved.0", reserved],
    ["Threads replaced", "rmonProbeSourceRestarts.1", 0],
  ];
  return Promise.all(wanted.map(async ([what, name, value]) => exactly(what, await managers.numberAt(name), value)));
}

async function soak(probe: WatchedProbe, traffic: Traffic, minutes: number): Promise<Figure[]> {
  await probe.ready();
  const managers = await Managers.open();
  try {
    const reserved = await managers.numberAt("rmonProbeMemoryReserved.0");
    const samples: Use[] = [];
    const start = performance.now();
    await keepUp(minutes, [
      () => traffic.sendRound(),
      () => managers.walkTables(),
      () => managers.poll(),
      () => managers.makeAndRemoveRows(),
      () => sleep(1000, samples.push(probe.use)),
    ]);
    const seconds = secondsSince(start);
    // The kernel hands over a block that is not full only after a while.
    await sleep(2000);
    return [
      { what: "Minutes", found: (seconds / 60).toFixed(1) },
      { what: "Stations that came and went", found: inDigits(traffic.stations) },
      { what: "Control rows made and removed", found: inDigits(managers.rows) },
      { what: "Rows walked", found: inDigits(managers.walked) },
      { what: "HTTP requests", found: inDigits(managers.pages) },
      { what: "The probe's CPU, of one core", found: `${inDigits((100 * probe.cpuSeconds) / seconds)}%` },
      flat("Resident MB", samples, "megabytes"),
      flat("Threads", samples, "threads"),
      flat("Descriptors", samples, "descriptors"),
      ...(await totals(managers, traffic, reserved)),
      exactly("Errors in the log", probe.log.match(/^\S+ error /gm)?.length ?? 0, 0),
    ];
  } finally {
    managers.session.close();
  }
}

const folder = mkdtempSync(join(tmpdir(), "rmon-probe-soak-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
const traffic = new Traffic(join(folder, "round.pcap"));
createSocket("udp4").bind(SINK_PORT, "127.0.0.1").unref();
const probe = new WatchedProbe(probeOptions(folder));
try {
  const figures = await probe.during(() => soak(probe, traffic, Number(process.argv[2])));
  console.log(asMarkdown(figures));
  if (figures.some(({ isWrong }) => isWrong)) process.exitCode = 1;
} finally {
  process.stderr.write(probe.log);
}
