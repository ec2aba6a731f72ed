import { DatagramSource } from "../../capture/cells/datagram-source.ts";
import { cannotRead, displayName } from "../../capture/file/byte-source.ts";
import { FormatError } from "../../capture/file/format.ts";
import type { FileSpec } from "../../capture/file-spec.ts";
import type { Medium } from "../../capture/link-types.ts";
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
import { toTicks } from "../../clock/clock.ts";
import { MachineClock } from "../../clock/machine-clock.ts";
import { errorCode, Failure } from "../../failure.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import { RingProducer } from "../../memory/ring.ts";
import type { FeatureCode } from "../analyser.ts";
import type { BarrierChanges, CaptureCommand, CaptureEvent, CaptureSetup } from "../messages.ts";
import { Message } from "../records.ts";
import { FrameLoop } from "./frame-loop.ts";
import { RecordWriter } from "./record-writer.ts";

/** How often the analysers are told the time while a source is silent. An AF_PACKET port does that itself. */
const TICK_MS = 1000;

/** All that a capture worker runs: a source, and the frame loop with its analysers. */
export class SourceCapture {
  private readonly heartbeat: Heartbeat;
  private readonly output: RecordWriter;
  private readonly loop: FrameLoop;
  private readonly progress: Progress;
  private readonly clock: MachineClock;
  private readonly fileTimeline: FileTimeline | undefined;
  private readonly source: Source;
  private resume = (): void => {};

  constructor(
    private readonly setup: CaptureSetup,
    private readonly code: FeatureCode,
    private readonly report: (event: CaptureEvent) => void,
  ) {
    const { spec } = setup;
    const timeoutMs = spec.kind === "live" || spec.kind === "datagrams" ? LIVE_TIMEOUT_MS : Number.POSITIVE_INFINITY;
    this.heartbeat = new Heartbeat(setup.heartbeat);
    const { beat } = this.heartbeat;
    this.output = new RecordWriter(
      new RingProducer(setup.ring, beat),
      new RingProducer(setup.eventRing, beat),
      timeoutMs,
      setup.unsent,
    );
    this.progress = new Progress(setup.progress);
    this.clock = new MachineClock(setup.clockOrigin);
    this.fileTimeline = setup.clockOrigin === undefined ? new FileTimeline(this.output, this.progress) : undefined;
    this.loop = new FrameLoop(this.output, setup.rules, {
      code,
      shard: setup.shard,
      timeOf: (frame) => this.source.timeOf(frame),
      heartbeat: beat,
      drivesClock: this.fileTimeline !== undefined,
    });
    this.source = this.createSource();
    if ((spec.medium ?? "ethernet") === "ethernet") this.startSurvey();
    this.apply(setup.current);
    // The setup lives on, and must not keep a table whose analyser is stopped later.
    setup.current.run.clear();
  }

  onCommand(command: CaptureCommand): void {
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
        this.passBarrier(command.changes);
        break;
      case "deadline":
        this.fileTimeline?.setDeadline(command.time);
    }
  }

  private passBarrier(changes: BarrierChanges): void {
    const { source, output } = this;
    // First, so that no frame is left on its way to another worker.
    if (!changes.needs.canShard) source.spread?.(false);
    source.catchUp?.();
    this.apply(changes);
    output.mark(Message.Barrier, changes.barrier);
    this.heartbeat.task = changes.barrier;
    this.loop.releaseTables();
  }

  private apply(changes: BarrierChanges): void {
    this.loop.apply(changes);
    this.source.spread?.(changes.needs.canShard);
  }

  private async run(): Promise<void> {
    const { spec } = this.setup;
    const ticker = this.fileTimeline || this.setup.live ? undefined : setInterval(() => this.tick(), TICK_MS);
    try {
      await this.source.run().finally(() => {
        clearInterval(ticker);
        this.loop.end();
      });
      if (!this.progress.reread) this.loop.survey?.judge();
      this.output.mark(Message.Ended, this.fileTimeline?.now ?? this.clock.now());
    } catch (error) {
      const isUnreadable = spec.kind === "file" && (error instanceof FormatError || errorCode(error) !== undefined);
      const failure = isUnreadable ? cannotRead(spec.path, error) : error;
      if (!(failure instanceof Failure)) throw failure;
      this.output.flush();
      this.report({ type: "failed", message: failure.message });
    }
  }

  private tick(): void {
    this.loop.tick(toTicks(this.clock.now()) | 0);
    this.output.flush();
  }

  private createSource(): Source {
    const { loop, clock, report } = this;
    const { spec, live } = this.setup;
    if (spec.kind === "live") {
      if (!live) return new PcapSource(spec, loop, clock, report);
      return new LiveSource(spec, live, loop, clock, report, this.heartbeat.beat);
    }
    if (spec.kind === "datagrams") return new DatagramSource(spec, loop, clock, report);
    const timeline =
      this.fileTimeline ?? (spec.speed ? new PacedTimeline(clock, spec.speed) : new ArrivalTimeline(clock));
    return spec.kind === "demo"
      ? new ReplaySource(() => this.code.demo().open(spec.medium ?? "ethernet"), timeline, loop, false, report)
      : new ReplaySource((pass) => this.openFile(spec, pass), timeline, loop, spec.loop ?? false, report);
  }

  private openFile(file: FileSpec, pass: number): Feed {
    const { spec, isPipe } = this.setup;
    const { path, set } = file;
    const { progress } = this;
    // What is wrong with one file of a set is often wrong with all, so each message is given once.
    const given = new Set<string>();
    const warn = (message: string, about = path): void => {
      if (pass === 0 && !progress.reread && !given.has(message)) this.warn(`${displayName(about)} ${message}`);
      given.add(message);
    };
    const options: FileFeedOptions = {
      path,
      isPipe,
      // A pseudowire comes in Ethernet frames.
      medium: spec.pseudowire ? "ethernet" : (spec.medium ?? "ethernet"),
      isShared: file.isShared ?? false,
      sink: this.loop,
      onProgress: (octetsRead) => {
        progress.octetsRead = octetsRead;
      },
      warn,
      changeMedium: spec.medium ? undefined : (medium: Medium) => this.changeMedium(medium),
      stopsFor: file.stopsFor ?? [],
      onStop: (cause) => {
        progress.reread = cause;
      },
    };
    if (pass === 0 && set?.warning) this.warn(set.warning);
    const files = file.parts ?? set?.files;
    const feed = files ? new FileSetFeed(files, options) : new FileFeed(options);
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
    this.loop.survey = survey;
    this.loop.judgesAsItGoes = spec.kind === "live" || isPipe || spec.speed !== undefined;
  }

  private warn(message: string): void {
    this.report({ type: "log", level: "warn", message });
  }

  private changeMedium(medium: Medium): Promise<void> {
    this.report({ type: "medium", medium });
    return new Promise((resolve) => {
      this.resume = resolve;
    });
  }
}
