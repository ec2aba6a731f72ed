// Campus traffic on a veth pair, at tcpreplay's top speed.
import { setTimeout as sleep } from "node:timers/promises";
import { type Bench, MAC_TABLES } from "../bench.ts";
import { Cable } from "../cable.ts";
import { expectColumns, expectCount, ipTotals, macTotals, walk } from "../check.ts";
import { whileWalking } from "../continuous-walk.ts";
import { debian, need } from "../needs.ts";
import { Daemon, until } from "../process.ts";
import { inTurns } from "../race.ts";
import { ratios, spread, sum } from "../statistics.ts";
import { CAMPUS } from "../workloads/even.ts";

const SENT = { ...CAMPUS, frames: 5_000_000 };
/** A fifth of the frames is sent five times, since tcpreplay needs ten times a file's size to preload it. */
const LOOPS = 5;
/** tcpdump gets the last frames when its buffer times out, after a second. */
const TCPDUMP_FLUSH_MS = 1200;

interface LiveRun {
  readonly lost: number;
  /** Of CPU time, for each frame that was counted. */
  readonly nanoseconds: number;
  readonly sentPerSecond: number;
}

function replayer(bench: Bench, cable: Cable): () => Promise<number> {
  const part = bench.traffic({ ...SENT, frames: SENT.frames / LOOPS });
  const path = bench.fileOf(part);
  return () => cable.replay(path, part.frames, LOOPS);
}

function noted(bench: Bench, name: string, run: LiveRun, peakMegabytes: number): LiveRun {
  const costs = `${run.nanoseconds.toFixed(0)} ns of CPU a frame, ${peakMegabytes.toFixed(0)} MB`;
  bench.note(`${name}: ${run.lost} lost at ${(run.sentPerSecond / 1e6).toFixed(2)} million frames/s, ${costs}`);
  return run;
}

async function runProbe(bench: Bench, cable: Cable, tables: "MAC" | "default", isWalked: boolean): Promise<LiveRun> {
  const [sent, replay] = [bench.traffic(SENT), replayer(bench, cable)];
  const probe = await bench.startProbe(["-i", cable.port, ...(tables === "MAC" ? MAC_TABLES : [])], cable.prefix);
  return probe.during(async ({ cpuSeconds: cpuBefore }) => {
    const { result: sentPerSecond, walked } = isWalked
      ? await whileWalking(probe, "matrixSDPkts", bench.scratchPath("walk"), replay)
      : { result: await replay(), walked: 0 };
    let counted = -1;
    await until("the count stands still", () => {
      const before = counted;
      [counted] = walk(probe, "etherStatsPkts");
      return counted === before;
    });
    const nanoseconds = ((probe.cpuSeconds - cpuBefore) * 1e9) / counted;
    const run = { lost: sent.frames - counted, nanoseconds, sentPerSecond };
    noted(bench, `${tables} tables${isWalked ? `, ${walked} values walked` : ""}`, run, probe.peakMegabytes);

    expectColumns(probe, { ifInDiscards: [run.lost] });
    expectCount("the sum of matrixSDPkts", sum(walk(probe, "matrixSDPkts")), counted);
    if (run.lost === 0) expectColumns(probe, { ...macTotals(sent), ...(tables === "default" && ipTotals(sent)) });
    return run;
  });
}

async function runTcpdump(bench: Bench, cable: Cable): Promise<LiveRun> {
  const [sent, replay] = [bench.traffic(SENT), replayer(bench, cable)];
  const tcpdump = new Daemon([...cable.prefix, "tcpdump", "-i", cable.port, "-s", "128", "-w", "/dev/null"]);
  const { sentPerSecond, cpuSeconds, peakMegabytes } = await tcpdump.during(async () => {
    await tcpdump.logs("listening on");
    // It has one thread, whose time is told more finely than that of a process.
    const [before] = tcpdump.threadSeconds;
    const sentPerSecond = await replay();
    await sleep(TCPDUMP_FLUSH_MS);
    return { sentPerSecond, cpuSeconds: tcpdump.threadSeconds[0] - before, peakMegabytes: tcpdump.peakMegabytes };
  });
  const [captured, lost] = [/(\d+) packets? captured/, /(\d+) packets? dropped by kernel/].map((pattern) =>
    Number(pattern.exec(tcpdump.log)?.[1]),
  );
  expectCount("frames that tcpdump captured or dropped", captured + lost, sent.frames);
  return noted(bench, "tcpdump", { lost, nanoseconds: (cpuSeconds * 1e9) / captured, sentPerSecond }, peakMegabytes);
}

export async function liveLoss(bench: Bench): Promise<void> {
  await Cable.during(async (cable) => {
    for (const tables of ["MAC", "default"] as const) {
      const [alone, walked]: LiveRun[][] = [[], []];
      await inTurns(bench.rounds(1), [
        async () => alone.push(await runProbe(bench, cable, tables, false)),
        async () => walked.push(await runProbe(bench, cable, tables, true)),
      ]);
      const [lostAlone, lostWalked] = [alone, walked].map((runs) => sum(runs.map(({ lost }) => lost)));
      const rates = [...alone, ...walked].map(({ sentPerSecond }) => sentPerSecond / 1e6);
      bench.report({
        measure: `Lost on veth, ${tables} tables`,
        values: [lostAlone + lostWalked],
        unit: "frames",
        digits: 0,
        detail: `${lostAlone} without a walk and ${lostWalked} during one, at ${spread(rates, "million frames/s")}`,
        ...(tables === "MAC" ? { required: 0 } : { goal: 0 }),
      });
    }
  });
}

export async function liveCpu(bench: Bench): Promise<void> {
  need(debian("tcpdump"));
  const [ours, theirs]: number[][] = [[], []];
  await Cable.during((cable) =>
    inTurns(bench.rounds(3), [
      async () => ours.push((await runProbe(bench, cable, "MAC", false)).nanoseconds),
      async () => theirs.push((await runTcpdump(bench, cable)).nanoseconds),
    ]),
  );
  bench.report({
    measure: "Live CPU per frame with the MAC tables, against tcpdump",
    values: ratios(ours, theirs),
    unit: "times",
    digits: 2,
    detail: `${spread(ours, "ns", 0)} against ${spread(theirs, "ns", 0)}`,
    required: 2.5,
    goal: 1.5,
  });
}
