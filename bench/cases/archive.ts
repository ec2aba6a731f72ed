// The archive: its size and its queries on a day of ten million records, its intake, and what it costs when idle.
//
// A query is timed as the page sees it: over HTTP, with the child running and the files in the page cache.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { IpProtocol } from "../../src/codec/layers.ts";
import type { ArchiveStatus } from "../../src/features/archive/archive-feature.ts";
import type { Answer, Sum } from "../../src/features/archive/query/answers.ts";
import { DAY_US, HOUR_US } from "../../src/features/archive/store/tables.ts";
import { installedPath } from "../../src/installation.ts";
import { formatTime } from "../../src/text/times.ts";
import type { Bench } from "../bench.ts";
import { expectCount, oidOf } from "../check.ts";
import { freePort, PLAIN_ENVIRONMENT, secondsSince } from "../process.ts";
import { median } from "../statistics.ts";
import { timeGets } from "../timed-gets.ts";
import { flowFrames } from "../workloads/flow-frames.ts";
import { START_MICROSECONDS, type Workload } from "../workloads/workload.ts";
import { writeCampusDay } from "./archive-data.ts";

const RECORDS = 10_000_000;
const RECORDS_PER_SECOND = 20_000;

async function startProbe(bench: Bench, folder: string, source: readonly string[]) {
  const http = `127.0.0.1:${await freePort()}`;
  const probe = await bench.startProbe([...source, "--archive", folder, "--http", http]);
  async function get<Body>(path: string): Promise<Body> {
    const response = await fetch(`http://${http}/api/v1/archive${path}`);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }
  return { probe, get };
}

async function secondsOf(rounds: number, work: () => unknown): Promise<number[]> {
  const values: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    await work();
    values.push(secondsSince(start));
  }
  return values;
}

async function queries(bench: Bench): Promise<void> {
  const [records, rounds, folder] = [bench.size(RECORDS), bench.rounds(7), bench.scratchPath("archive")];
  const { octets, trafficOctets } = await writeCampusDay(folder, records, bench.scratchPath("batch.tsv"));
  bench.report({ measure: "A record on the disk", values: [octets / records], unit: "octets", required: 40 });
  const { probe, get } = await startProbe(bench, folder, ["-r", "-"]);
  await probe.during(async () => {
    const [all] = (await get<Answer<Sum>>("/sums?by=source")).rows;
    expectCount("flows in the archive", Number(all.flows), records);
    expectCount("octets in the archive", Number(all.octets), trafficOctets);
    const fromUs = START_MICROSECONDS + DAY_US / 2;
    const range = (lengthUs: number): string => `&from=${formatTime(fromUs)}&to=${formatTime(fromUs + lengthUs)}`;
    const topTen = (more: string) => secondsOf(rounds, () => get(`/sums?by=host&limit=10${more}`));
    // The probe's first upkeep is over by then.
    await sleep(6000);
    const [whole, tenth, hour] = [await topTen(""), await topTen(range(DAY_US / 10)), await topTen(range(HOUR_US))];
    const chart = await secondsOf(rounds, () => get("/series?by=application"));
    bench.report({ measure: "Top ten hosts of the whole day", values: whole, unit: "s", digits: 2, required: 1 });
    bench.report({ measure: "Top ten hosts of an hour", values: hour, unit: "s", digits: 3, required: 0.2 });
    const values = tenth.map((seconds) => seconds / median(whole));
    bench.report({ measure: "A tenth of the day", values, unit: "of the whole day's time", digits: 2, required: 0.2 });
    bench.report({ measure: "The day's chart by application", values: chart, unit: "s", digits: 2 });
  });
  const call = [installedPath("dist/rmon-probe.cjs"), "query", "--archive", folder, "--by", "host", "--limit", "10"];
  const values = await secondsOf(rounds, () => execFileSync(process.execPath, call, { env: PLAIN_ENVIRONMENT }));
  bench.report({ measure: "Top ten hosts of the whole day by `query`, with its start", values, unit: "s", digits: 2 });
}

/** Each frame is a flow. */
function datagrams(frames: number): Workload {
  const packetAt = (at: number) => ({
    flow: {
      protocol: IpProtocol.Udp,
      isIpv6: false,
      hosts: [0x0a01_0000 + (at % 2000), 0xc612_0000 + (at % 49_999)],
      ports: [32_768 + (at % 28_001), 123],
    } as const,
    microseconds: (at * 1e6) / RECORDS_PER_SECOND,
    ...{ side: 0, flags: 0, sequence: 0, acknowledged: 0, data: 48 },
  });
  return { name: "archive-datagrams", frames, chunks: () => flowFrames(frames, packetAt) };
}

/** A paced replay waits for nobody, as a live port does. */
async function intake(bench: Bench): Promise<void> {
  const seconds = bench.size(60, 6);
  const workload = datagrams(seconds * RECORDS_PER_SECOND);
  const source = ["-r", bench.fileOf(workload), "--speed", "1", "--flow-timeout", "1"];
  const { probe, get } = await startProbe(bench, bench.scratchPath("archive"), source);
  await probe.during(async () => {
    const [times] = await timeGets(probe.port, [[...oidOf("etherStatsPkts"), 1]], seconds);
    for (let waited = 0; waited < 20 && (await get<ArchiveStatus>("")).writtenRecords < workload.frames; waited++)
      await sleep(500);
    const [{ flows }] = (await get<Answer<Sum>>("/sums?by=source")).rows;
    const values = [workload.frames - Number(flows)];
    bench.report({ measure: "Lost of 20,000 records a second", values, unit: "records", digits: 0, required: 0 });
    const p99 = times.toSorted((a, b) => a - b)[Math.floor(0.99 * times.length)];
    bench.report({ measure: "A GET meanwhile, 99th percentile", values: [p99], unit: "ms" });
  });
}

/** Empty for a process that has just ended. */
function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** Of a process and its children. Pages that they share count once. */
function megabytesOf(pid: number): number {
  const children = procFile(pid, `task/${pid}/children`).split(" ").filter(Boolean).map(Number);
  const own = Number(/^Rss:\s+(\d+)/m.exec(procFile(pid, "smaps_rollup"))?.[1] ?? 0);
  const added = children.flatMap((child) => [
    ...procFile(child, "smaps_rollup").matchAll(/^Private_(?:Clean|Dirty):\s+(\d+)/gm),
  ]);
  return (1024 * added.reduce((sum, [, kibibytes]) => sum + Number(kibibytes), own)) / 1e6;
}

/** Memory is the peak, which comes with the child's first upkeep. An idle probe has one each hour. */
async function idle(bench: Bench): Promise<void> {
  const { probe } = await startProbe(bench, bench.scratchPath("archive"), ["-r", "-"]);
  /** With that of the children that have ended. */
  const cpuSeconds = (): number =>
    procFile(probe.pid, "stat")
      .split(") ")[1]
      .split(" ")
      .slice(11, 15)
      .reduce((sum, ticks) => sum + Number(ticks) / 100, 0);
  await probe.during(async () => {
    let peak = 0;
    for (const start = performance.now(); secondsSince(start) < bench.size(15, 8); await sleep(100)) {
      peak = Math.max(peak, megabytesOf(probe.pid));
    }
    const [seconds, before] = [bench.size(60, 2), cpuSeconds()];
    await sleep(1000 * seconds);
    const values = [(100 * (cpuSeconds() - before)) / seconds];
    bench.report({ measure: "Idle with an archive", values, unit: "% of a core", digits: 2, required: 1 });
    bench.report({ measure: "Its memory with the child", values: [peak], unit: "MB", digits: 0, required: 200 });
  });
}

export async function archive(bench: Bench): Promise<void> {
  for (const part of [queries, intake, idle]) await part(bench);
}
