// The recording against tcpdump: what writing costs on a live port, and how long one quiet host takes to extract.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CaptureParser } from "../../src/capture/file/capture-parser.ts";
import { Frame } from "../../src/capture/frame.ts";
import { installedPath } from "../../src/installation.ts";
import { type Bench, MAC_TABLES } from "../bench.ts";
import { Cable } from "../cable.ts";
import { expectColumns, expectCount } from "../check.ts";
import { debian, need } from "../needs.ts";
import { timeCommand } from "../peers/command.ts";
import { Daemon } from "../process.ts";
import { inTurns } from "../race.ts";
import { ratios, spread, sum } from "../statistics.ts";
import { CAMPUS, even } from "../workloads/even.ts";
import { MIXED, mixed } from "../workloads/mixed.ts";
import { smallFrames } from "../workloads/small-frames.ts";
import type { Traffic, Workload } from "../workloads/workload.ts";

/** tcpdump gets the last frames when its buffer times out, after a second. */
const FLUSH_MS = 1200;
const LOOPS = 4;
const RECORDED_OCTETS = 2e9;
/** What a packet block of pcapng adds to a frame with its FCS, with the average padding. */
const BLOCK_OVERHEAD = 30;

const QUIET_HOST = { address: "192.0.2.77", ip: 0xc000_024d, mac: 0x0200_0000_004d, frames: 100 };

/**
 * The CPU nanoseconds for each frame of what recording adds to a probe, and of tcpdump. A probe that records, one that
 * does not and tcpdump listen to one replay, so that a slow minute is slow for all. All threads count, with their system
 * time, and both write whole frames to the same disk. The first pass has V8 compile, and is not measured.
 */
async function costs(bench: Bench, cable: Cable, traffic: Traffic): Promise<[ours: number, theirs: number]> {
  const [folder, file] = [bench.scratchPath("recording"), bench.scratchPath("tcpdump.pcap")];
  const sent = traffic.frames * (1 + LOOPS);
  const listening = ["-i", cable.port, ...MAC_TABLES, "--buffer-size", "256M"];
  const tcpdump = new Daemon([...cable.prefix, "tcpdump", "-Z", "root", "-B", "262144", "-i", cable.port, "-w", file]);
  const [withRecording, without, theirs] = await tcpdump.during(async () => {
    await tcpdump.logs("listening on");
    return (await bench.startProbe(listening, cable.prefix)).during(async (plain) =>
      (await bench.startProbe([...listening, "--record", folder], cable.prefix)).during(async (recording) => {
        const cpuAfter = async (loops: number): Promise<number[]> => {
          await cable.replay(bench.fileOf(traffic), traffic.frames, loops);
          await sleep(FLUSH_MS);
          return [recording, plain, tcpdump].map((daemon) => sum(daemon.threadSeconds));
        };
        const [before, after] = [await cpuAfter(1), await cpuAfter(LOOPS)];
        expectColumns(plain, { etherStatsPkts: [sent] });
        expectColumns(recording, {
          etherStatsPkts: [sent],
          rmonProbeRecordedFrames: [sent],
          rmonProbeRecordedLostFrames: [0],
        });
        return after.map((seconds, place) => ((seconds - before[place]) * 1e9) / (traffic.frames * LOOPS));
      }),
    );
  });
  for (const path of [folder, file]) rmSync(path, { recursive: true });
  // If tcpdump has dropped frames, it is charged only for those that it wrote.
  return [withRecording - without, (theirs * sent) / Number(/(\d+) packets? captured/.exec(tcpdump.log)?.[1])];
}

export async function recordCpu(bench: Bench): Promise<void> {
  need(debian("tcpdump"));
  const workloads = [
    bench.traffic({ ...CAMPUS, frames: 1_000_000 }),
    bench.traffic({ ...MIXED, frames: 400_000 }, mixed),
  ];
  await Cable.during(async (cable) => {
    for (const traffic of workloads) {
      const runs: number[][] = [];
      await inTurns(bench.rounds(3), [async () => runs.push(await costs(bench, cable, traffic))]);
      const [ours, theirs] = [0, 1].map((side) => runs.map((run) => run[side]));
      bench.report({
        measure: `CPU that recording adds on ${traffic.name} traffic, with no loss, against tcpdump -w`,
        values: ratios(ours, theirs),
        unit: "times",
        digits: 2,
        detail: `${spread(ours, "ns", 0)} against ${spread(theirs, "ns", 0)} a frame`,
        required: 1.5,
      });
    }
  });
}

/** The traffic, and among it the frames of a host that sends one now and then, from the start to the end. */
function withQuietHost(traffic: Traffic): Workload {
  const peer = { mac: 0x0200_0000_0001, ip: 0x0a01_0000 };
  const [, chunk] = smallFrames(1, () => ({ from: QUIET_HOST, to: peer, fromPort: 123, toPort: 123, microseconds: 0 }));
  const record = Buffer.from(chunk);
  const gap = Math.floor(traffic.frames / QUIET_HOST.frames);
  return {
    name: `${traffic.name}-quiet-host`,
    frames: traffic.frames + QUIET_HOST.frames,
    *chunks() {
      let [frames, added, first] = [0, 0, 24];
      for (const chunk of traffic.chunks()) {
        const records = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
        let copied = 0;
        for (let at = first; at < records.length; at += 16 + records.readUInt32LE(at + 8)) {
          if (frames++ % gap !== 0 || added === QUIET_HOST.frames) continue;
          yield records.subarray(copied, at);
          records.copy(record, 0, at, at + 8);
          yield record;
          [copied, added] = [at, added + 1];
        }
        yield records.subarray(copied);
        first = 0;
      }
    },
  };
}

function framesIn(path: string): number {
  const [parser, frame] = [new CaptureParser("ethernet"), new Frame()];
  parser.input.append(readFileSync(path));
  let count = 0;
  while (parser.next(frame)) count++;
  return count;
}

/**
 * Both read the same files from the page cache, and each is one process, timed from its start to its exit: tcpdump is
 * given the list of files. The ring has its default size.
 */
async function extractionTimes(bench: Bench, traffic: Traffic): Promise<void> {
  const [folder, output] = [bench.scratchPath("recording"), bench.scratchPath("host.pcapng")];
  const workload = withQuietHost(traffic);
  const probe = await bench.startProbe(["-r", bench.fileOf(workload), "--collect", "stats", "--record", folder]);
  await probe.during(() => expectColumns(probe, { rmonProbeRecordedFrames: [workload.frames] }));
  const files = readdirSync(folder).flatMap((name) => (name.endsWith(".pcapng") ? join(folder, name) : []));
  const list = bench.scratchFile("files", `${files.sort().join("\n")}\n`);
  const time = (...command: string[]): number =>
    timeCommand(
      bench,
      [...command, "-w", "-"],
      () => expectCount("the host's frames", framesIn(output), QUIET_HOST.frames),
      output,
    ).seconds;
  const extract = [process.execPath, installedPath("dist/rmon-probe.cjs"), "extract", "--record", folder];
  const sides = [
    () => time(...extract, "--host", QUIET_HOST.address),
    () => time("tcpdump", "-Z", "root", "-V", list, `host ${QUIET_HOST.address}`),
  ];
  execFileSync("sync", ["-f", folder]);
  for (const warmUp of sides) warmUp();
  const [ours, theirs]: number[][] = [[], []];
  await inTurns(bench.rounds(5), [() => ours.push(sides[0]()), () => theirs.push(sides[1]())]);
  const gigabytes = (sum(files.map((path) => statSync(path).size)) / 1e9).toFixed(2);
  rmSync(folder, { recursive: true });
  bench.report({
    measure: `One quiet host from ${gigabytes} GB of ${traffic.name} traffic, against tcpdump`,
    values: ratios(theirs, ours),
    unit: "times as fast",
    detail: `${spread(ours, "s", 3)} against ${spread(theirs, "s", 3)}`,
    moreIsBetter: true,
    required: 10,
  });
}

export async function recordExtract(bench: Bench): Promise<void> {
  need(debian("tcpdump"));
  for (const [shape, generate] of [
    [CAMPUS, even],
    [MIXED, mixed],
  ] as const) {
    const sample = generate({ ...shape, frames: 2 * shape.conversations });
    const frames = Math.round(RECORDED_OCTETS / (sample.octets / sample.frames + BLOCK_OVERHEAD));
    await extractionTimes(bench, bench.traffic({ ...shape, frames }, generate));
  }
}
