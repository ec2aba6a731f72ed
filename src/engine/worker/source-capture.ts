import { DatagramSource } from "../../capture/cells/datagram-source.ts";
import { cannotRead, displayName } from "../../capture/file/byte-source.ts";
import { FormatError } from "../../capture/file/format.ts";
import type { FileSpec } from "../../capture/file-spec.ts";
import { LIVE_TIMEOUT_MS, LiveSource } from "../../capture/live/live-source.ts";
import { PcapSource } from "../../capture/live/pcap/pcap-source.ts";
import { Progress } from "../../capture/progress.ts";
import type { Feed } from "../../capture/replay/feed.ts";
import { FileFeed, type FileFeedOptions } from "../../capture/replay/file-feed.ts";
import { FileSetFeed } from "../../capture/replay/file-set-feed.ts";
import { ReplaySource } from "../../capture/replay/replay-source.ts";
import { SteadyFeed } from "../../capture/replay/steady-feed.ts";
import { ArrivalTimeline, FileTimeline, PacedTimeline } from "../../capture/replay/timelines.ts";
import type { Source } from "../../capture/source.ts";
import { TrafficSurvey } from "../../capture/traffic-survey.ts";
import { MachineClock } from "../../clock/machine-clock.ts";
import { errorCode, Failure } from "../../failure.ts";
import { CellRecorder } from "../../features/atm/worker/cell-recorder.ts";
import { DemoFeed } from "../../features/demo/demo-feed.ts";
import { Taps } from "../../features/taps.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import { RingProducer } from "../../memory/ring.ts";
import type { TapContext } from "../analyser.ts";
import {
  type BarrierOrders,
  CAPTURE_LANE,
  type CaptureCommand,
  type CaptureEvent,
  type CaptureSetup,
} from "../messages.ts";
import { Message } from "../records.ts";
import { CollectorSet } from "./collector-set.ts";
import { Recorder } from "./frame-loop.ts";
import { RecordWriter } from "./record-writer.ts";

/** All that a capture worker runs: a source, its recorder and taps, and the collectors of its own lane. */
export class SourceCapture {
  private readonly heartbeat: Heartbeat;
  private readonly output: RecordWriter;
  private readonly recorder: Recorder;
  private readonly collectors: CollectorSet;
  private readonly progress: Progress;
  private readonly clock: MachineClock;
  private readonly fileTimeline: FileTimeline | undefined;
  private readonly source: Source;
  private readonly tapContext: TapContext;
  private readonly taps: Taps;
  private resume = (): void => {};

  constructor(
    private readonly setup: CaptureSetup,
    private readonly report: (event: CaptureEvent) => void,
  ) {
    const { spec } = setup;
    const timeoutMs = spec.kind === "live" || spec.kind === "datagrams" ? LIVE_TIMEOUT_MS : Number.POSITIVE_INFINITY;
    this.heartbeat = new Heartbeat(setup.heartbeat);
    const { beat } = this.heartbeat;
    this.output = new RecordWriter(
      new RingProducer(setup.ring, beat),
      new RingProducer(setup.sideRing, beat),
      timeoutMs,
      setup.unsent,
    );
    this.recorder = new Recorder(this.output, setup.rules);
    this.collectors = new CollectorSet(CAPTURE_LANE, this.output.words);
    this.output.collectors = this.collectors;
    this.progress = new Progress(setup.progress);
    this.clock = new MachineClock(setup.clockOrigin);
    this.fileTimeline = setup.clockOrigin === undefined ? new FileTimeline(this.output, this.progress) : undefined;
    this.source = this.createSource();
    this.tapContext = { output: this.output, timeOf: (frame) => this.source.timeOf(frame) };
    this.taps = new Taps(this.tapContext, this.recorder);
    if (spec.medium === "atm") this.countCells();
    else this.startSurvey();
    this.follow(setup.standing);
    // The setup lives on, and must not keep a table that is detached later.
    setup.standing.attach.clear();
  }

  obey(command: CaptureCommand): void {
    this.heartbeat.beat();
    switch (command.type) {
      case "start":
        void this.run();
        break;
      case "resume":
        this.resume();
        break;
      case "close":
        void this.source.close?.().then(() => process.exit());
        break;
      case "barrier":
        this.passBarrier(command.orders);
        break;
      case "horizon":
        this.fileTimeline?.setHorizon(command.time);
    }
  }

  private passBarrier(orders: BarrierOrders): void {
    const { source, output } = this;
    // First, so that no frame is left on its way to another worker.
    if (this.taps.wouldNeedEveryFrame(orders.taps)) source.spread?.(false);
    source.catchUp?.();
    output.commitBatch();
    this.follow(orders);
    output.mark(Message.Barrier, orders.barrier);
    this.heartbeat.task = orders.barrier;
    this.collectors.tidy();
  }

  private follow(orders: BarrierOrders): void {
    this.collectors.obey(orders);
    this.taps.follow(orders.taps);
    this.source.spread?.(!this.taps.wouldNeedEveryFrame({}));
  }

  private async run(): Promise<void> {
    const { spec } = this.setup;
    try {
      await this.source.run();
      if (!this.progress.hasSecondMedium) this.recorder.survey?.judge();
      this.output.mark(Message.Ended, this.fileTimeline?.now ?? this.clock.now());
    } catch (error) {
      const isUnreadable = spec.kind === "file" && (error instanceof FormatError || errorCode(error) !== undefined);
      const failure = isUnreadable ? cannotRead(spec.path, error) : error;
      if (!(failure instanceof Failure)) throw failure;
      this.output.flush();
      this.report({ type: "failed", message: failure.message });
    }
  }

  private createSource(): Source {
    const { recorder, clock, report } = this;
    const { spec, live } = this.setup;
    if (spec.kind === "live") {
      return live ? new LiveSource(spec, live, recorder, clock, report) : new PcapSource(spec, recorder, clock, report);
    }
    if (spec.kind === "datagrams") return new DatagramSource(spec, recorder, clock, report);
    const timeline =
      this.fileTimeline ?? (spec.speed ? new PacedTimeline(clock, spec.speed) : new ArrivalTimeline(clock));
    return spec.kind === "demo"
      ? new ReplaySource(() => new DemoFeed(spec.medium ?? "ethernet"), timeline, recorder, false, report)
      : new ReplaySource((pass) => this.openFile(spec, pass), timeline, recorder, spec.loop ?? false, report);
  }

  private openFile(file: FileSpec, pass: number): Feed {
    const { spec, isPipe } = this.setup;
    const { path, set } = file;
    const { progress } = this;
    // What is wrong with one file of a set is often wrong with all, so each message is given once.
    const given = new Set<string>();
    const warn = (message: string, about = path): void => {
      if (pass === 0 && !given.has(message)) this.warn(`${displayName(about)} ${message}`);
      given.add(message);
    };
    const onSecondMedium = (): void => {
      progress.hasSecondMedium = true;
    };
    const options: FileFeedOptions = {
      path,
      isPipe,
      // A pseudowire comes in Ethernet frames.
      medium: spec.medium === "atm" && !spec.pseudowire ? "atm" : "ethernet",
      isShared: file.isShared ?? false,
      recorder: this.recorder,
      onProgress: (octetsRead) => {
        progress.octetsRead = octetsRead;
      },
      warn,
      becomeAtm: spec.medium ? undefined : () => this.becomeAtm(),
      onSecondMedium: file.stopsAtSecondMedium && !isPipe ? onSecondMedium : undefined,
    };
    if (pass === 0 && set?.warning) this.warn(set.warning);
    const feed = set ? new FileSetFeed(set.files, options) : new FileFeed(options);
    const usesTimestamps = this.fileTimeline !== undefined || file.speed !== undefined;
    return usesTimestamps ? new SteadyFeed(feed, warn) : feed;
  }

  /** A file that is read at full speed is judged as a whole, at its end. Other sources are judged as they go. */
  private startSurvey(): void {
    const { spec, rules, isPipe } = this.setup;
    if (!rules.survey || (spec.kind !== "file" && spec.kind !== "live")) return;
    const name = spec.kind === "file" ? displayName(spec.path) : spec.name;
    const survey = new TrafficSurvey(rules.survey, (finding, message) => {
      if (this.progress.claimWarning(finding)) this.warn(`${name} ${message}`);
    });
    this.recorder.survey = survey;
    if (spec.kind === "live" || isPipe || spec.speed) this.output.holders.push(() => survey.judgeSoFar());
  }

  private warn(message: string): void {
    this.report({ type: "log", level: "warn", message });
  }

  private countCells(): void {
    const { setup, recorder } = this;
    recorder.cells =
      setup.atm && new CellRecorder(setup.atm, this.tapContext, recorder.fcs, this.fileTimeline !== undefined);
    this.taps.provision();
  }

  private becomeAtm(): Promise<void> {
    this.countCells();
    this.report({ type: "atm" });
    return new Promise((resolve) => {
      this.resume = resolve;
    });
  }
}
