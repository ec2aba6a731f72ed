// The thread of one source. It lives as long as the probe: after its last frame it still passes barriers on.
import { parentPort, workerData } from "node:worker_threads";
import { CellRecorder } from "../capture/atm/cell-recorder.ts";
import { DatagramSource } from "../capture/atm/datagram-source.ts";
import { cannotRead, displayName } from "../capture/file/byte-source.ts";
import { FormatError } from "../capture/file/format.ts";
import { LIVE_PATIENCE_MS, LiveSource } from "../capture/live/live-source.ts";
import { PcapSource } from "../capture/live/pcap/pcap-source.ts";
import { Progress } from "../capture/progress.ts";
import { RecordWriter } from "../capture/record-writer.ts";
import { Recorder } from "../capture/recorder.ts";
import { Message } from "../capture/records.ts";
import { DemoFeed } from "../capture/replay/demo-feed.ts";
import type { Feed } from "../capture/replay/feed.ts";
import { FileFeed } from "../capture/replay/file-feed.ts";
import { ReplaySource } from "../capture/replay/replay-source.ts";
import { ArrivalTimeline, FileTimeline, PacedTimeline } from "../capture/replay/timelines.ts";
import type { Source } from "../capture/source.ts";
import type { TapContext } from "../capture/tap.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import { errorCode, Failure } from "../failure.ts";
import { RingProducer } from "../memory/ring.ts";
import { Taps } from "../modules/taps.ts";
import { CollectorSet } from "./collector-set.ts";
import type { CaptureCommand, CaptureEvent, CaptureSetup } from "./messages.ts";

const setup: CaptureSetup = workerData;
const { spec } = setup;
const report = (event: CaptureEvent): void => parentPort?.postMessage(event);

const patienceMs = spec.kind === "live" || spec.kind === "datagrams" ? LIVE_PATIENCE_MS : Number.POSITIVE_INFINITY;
const output = new RecordWriter(new RingProducer(setup.ring), new RingProducer(setup.sideRing), patienceMs);
const recorder = new Recorder(output, setup.rules);
const collectors = new CollectorSet("capture", output.words);
output.collectors = collectors;
const progress = new Progress(setup.progress);
const clock = new MachineClock(setup.clockOrigin);
const fileTimeline = setup.clockOrigin === undefined ? new FileTimeline(output, progress) : undefined;

function createSource(): Source {
  if (spec.kind === "live") {
    if (spec.backend === "pcap") return new PcapSource(spec, recorder, clock, report);
    if (!setup.wakeups) throw new Error("a live source needs its wake-up descriptors");
    return new LiveSource(spec, setup.wakeups, recorder, clock, report);
  }
  if (spec.kind === "datagrams") return new DatagramSource(spec, recorder, clock, report);
  const timeline = fileTimeline ?? (spec.speed ? new PacedTimeline(clock, spec.speed) : new ArrivalTimeline(clock));
  if (spec.kind === "demo")
    return new ReplaySource(() => new DemoFeed(spec.medium ?? "ethernet"), timeline, recorder, false, report);

  const { path, isShared = false } = spec;
  // A pseudowire comes in Ethernet frames.
  const medium = spec.medium === "atm" && !spec.pseudowire ? "atm" : "ethernet";
  const openFeed = (pass: number): Feed => {
    const warn = (message: string): void => {
      if (pass === 0) report({ type: "log", level: "warn", message: `${displayName(path)} ${message}` });
    };
    return new FileFeed({
      path,
      isPipe: setup.isPipe,
      medium,
      isShared,
      recorder,
      progress,
      warn,
      becomeAtm: spec.medium ? undefined : becomeAtm,
    });
  };
  return new ReplaySource(openFeed, timeline, recorder, spec.loop ?? false, report);
}

const source = createSource();
const tapContext: TapContext = { output, timeOf: (frame) => source.timeOf(frame) };
const taps = new Taps(tapContext, recorder);
let resume = (): void => {};

function countCells(): void {
  recorder.cells = setup.atm && new CellRecorder(setup.atm, tapContext, recorder.fcs, fileTimeline !== undefined);
  taps.provision();
}

function becomeAtm(): Promise<void> {
  countCells();
  report({ type: "atm" });
  return new Promise((resolve) => {
    resume = resolve;
  });
}

if (spec.medium === "atm") countCells();

async function run(): Promise<void> {
  try {
    await source.run();
    output.mark(Message.Ended, fileTimeline?.now ?? clock.now());
  } catch (error) {
    const isUnreadable = spec.kind === "file" && (error instanceof FormatError || errorCode(error) !== undefined);
    const failure = isUnreadable ? cannotRead(spec.path, error) : error;
    if (!(failure instanceof Failure)) throw failure;
    output.flush();
    report({ type: "failed", message: failure.message });
  }
}

parentPort?.on("message", (command: CaptureCommand) => {
  switch (command.type) {
    case "start":
      void run();
      break;
    case "resume":
      resume();
      break;
    case "close":
      void source.close?.().then(() => process.exit());
      break;
    case "barrier":
      source.catchUp?.();
      output.commitBatch();
      collectors.obey(command.orders);
      taps.follow(command.taps);
      output.mark(Message.Barrier, command.orders.barrier);
      collectors.tidy();
      break;
    case "horizon":
      fileTimeline?.setHorizon(command.time);
  }
});
