// Campus traffic on a veth pair, at tcpreplay's top speed.
import { setTimeout as sleep } from "node:timers/promises";
import { type Bench, MAC_TABLES } from "../bench.ts";
import { Cable } from "../cable.ts";
import { expectColumns, expectCount, ipTotals, macTotals, walk } from "../check.ts";
import { whileWalking } from "../continuous-walk.ts";
import { debian, need } from "../needs.ts";
import { Daemon, type ProbeProcess } from "../process.ts";
import { inTurns } from "../race.ts";
import { ratios, spread, sum } from "../statistics.ts";
import { CAMPUS } from "../workloads/even.ts";

const SENT = { ...CAMPUS, frames: 5_000_000 };
/** A fifth of the frames is sent five times, since tcpreplay needs ten times a file's size to preload it. */
const LOOPS = 5;
/** tcpdump gets the last frames when its buffer times out, after a second. */
const FLUSH_MS = 1200;

const SETUPS = {
  "the MAC tables": () => MAC_TABLES,
  "every default and the archive": () => [],
  "those and the recording": (bench: Bench) => ["--record", bench.scratchPath("recording")],
};

type Setup = keyof typeof SETUPS;

const MAC: Setup = "the MAC tables";

interface LossRun {
  readonly lost: number;
  readonly sentPerSecond: number;
}

interface Costs {
  readonly first: number;
  readonly later: number;
}

function replay(bench: Bench, cable: Cable, loops: number): Promise<number> {
  const part = bench.traffic({ ...SENT, frames: SENT.frames / LOOPS });
  return cable.replay(bench.fileOf(part), part.frames, loops);
}

function startProbe(bench: Bench, cable: Cable, setup: Setup): Promise<ProbeProcess> {
  return bench.startProbe(["-i", cable.port, ...SETUPS[setup](bench)], cable.prefix);
}

/** Checks the counts once they stand still. */
async function framesLost(bench: Bench, probe: ProbeProcess, setup: Setup): Promise<number> {
  const sent = bench.traffic(SENT);
  await sleep(FLUSH_MS);
  const [counted] = walk(probe, "etherStatsPkts");
  const lost = sent.frames - counted;
  expectColumns(probe, { ifInDiscards: [lost] });
  expectCount("the sum of matrixSDPkts", sum(walk(probe, "matrixSDPkts")), counted);
  if (lost === 0) expectColumns(probe, { ...macTotals(sent), ...(setup !== MAC && ipTotals(sent)) });
  return lost + (setup === "those and the recording" ? walk(probe, "rmonProbeRecordedLostFrames")[0] : 0);
}

async function lossRun(bench: Bench, cable: Cable, setup: Setup, isWalked: boolean): Promise<LossRun> {
  const probe = await startProbe(bench, cable, setup);
  return probe.during(async () => {
    const send = (): Promise<number> => replay(bench, cable, LOOPS);
    const { result: sentPerSecond, walked } = isWalked
      ? await whileWalking(probe, "matrixSDPkts", bench.scratchPath("walk"), send)
      : { result: await send(), walked: 0 };
    const lost = await framesLost(bench, probe, setup);
    const rate = `${(sentPerSecond / 1e6).toFixed(2)} million frames/s`;
    bench.note(`${setup}: ${lost} lost at ${rate}, ${walked} values walked, ${probe.peakMegabytes.toFixed(0)} MB`);
    return { lost, sentPerSecond };
  });
}

/** In nanoseconds for each frame sent. The first fifth is apart, since it fills the tables and has V8 compile. */
async function cpuPerFrame(bench: Bench, cable: Cable, daemons: readonly Daemon[]): Promise<Costs[]> {
  const cpuSeconds = (): number[] => daemons.map((daemon) => sum(daemon.threadSeconds));
  const measure = async (loops: number): Promise<number[]> => {
    const before = cpuSeconds();
    await replay(bench, cable, loops);
    await sleep(FLUSH_MS);
    const frames = (bench.traffic(SENT).frames * loops) / LOOPS;
    return cpuSeconds().map((after, place) => ((after - before[place]) * 1e9) / frames);
  };
  const [first, later] = [await measure(1), await measure(LOOPS - 1)];
  return daemons.map((_, place) => ({ first: first[place], later: later[place] }));
}

/** Those of the probe and of tcpdump. Both listen to one replay, so that a slow minute is slow for both. */
async function costs(bench: Bench, cable: Cable): Promise<Costs[]> {
  const { frames } = bench.traffic(SENT);
  const tcpdump = new Daemon([...cable.prefix, "tcpdump", "-i", cable.port, "-s", "128", "-w", "/dev/null"]);
  const [ours, theirs] = await tcpdump.during(async () => {
    await tcpdump.logs("listening on");
    return (await startProbe(bench, cable, MAC)).during(async (probe) => {
      const both = await cpuPerFrame(bench, cable, [probe, tcpdump]);
      expectCount("frames that the probe lost", await framesLost(bench, probe, MAC), 0);
      return both;
    });
  });
  const [captured, lost] = [/(\d+) packets? captured/, /(\d+) packets? dropped by kernel/].map((pattern) =>
    Number(pattern.exec(tcpdump.log)?.[1]),
  );
  expectCount("frames that tcpdump captured or dropped", captured + lost, frames);
  return [ours, { first: (theirs.first * frames) / captured, later: (theirs.later * frames) / captured }];
}

export async function liveLoss(bench: Bench): Promise<void> {
  await Cable.during(async (cable) => {
    for (const setup of [MAC, "every default and the archive", "those and the recording"] as const) {
      const [alone, walked]: LossRun[][] = [[], []];
      await inTurns(bench.rounds(1), [
        async () => alone.push(await lossRun(bench, cable, setup, false)),
        async () => walked.push(await lossRun(bench, cable, setup, true)),
      ]);
      const [lostAlone, lostWalked] = [alone, walked].map((runs) => sum(runs.map(({ lost }) => lost)));
      const rates = [...alone, ...walked].map(({ sentPerSecond }) => sentPerSecond / 1e6);
      bench.report({
        measure: `Lost on veth, with ${setup}`,
        values: [lostAlone + lostWalked],
        unit: "frames",
        digits: 0,
        detail: `${lostAlone} without a walk and ${lostWalked} during one, at ${spread(rates, "million frames/s")}`,
        ...(setup === "those and the recording" ? { goal: 0 } : { required: 0 }),
      });
    }
  });
}

export async function liveCpu(bench: Bench): Promise<void> {
  need(debian("tcpdump"));
  const runs: Costs[][] = [];
  await Cable.during((cable) => inTurns(bench.rounds(3), [async () => runs.push(await costs(bench, cable))]));
  const figure = (part: (costs: Costs) => number) => {
    const [ours, theirs] = [0, 1].map((side) => runs.map((run) => part(run[side])));
    const detail = `${spread(ours, "ns", 0)} against ${spread(theirs, "ns", 0)}`;
    return { values: ratios(ours, theirs), unit: "times", digits: 2, detail };
  };
  bench.report({
    measure: "Live CPU per frame with the MAC tables, from the first frame, against tcpdump",
    ...figure(({ first, later }) => (first + (LOOPS - 1) * later) / LOOPS),
    required: 2.5,
    goal: 1.5,
  });
  bench.report({ measure: "The same after the first million frames", ...figure(({ later }) => later) });
}
