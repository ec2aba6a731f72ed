import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import type { Clock } from "../../../clock/clock.ts";
import { Failure, reasonOf } from "../../../failure.ts";
import { installedPath } from "../../../installation.ts";
import { Frame, FrameFlag, HEADROOM, LinkType } from "../../frame.ts";
import type { FrameSink } from "../../frame-sink.ts";
import { convertToEthernet } from "../../link-types.ts";
import { type LiveSpec, type Report, type Source, VIRTUAL_LINK } from "../../source.ts";
import { Total } from "../../totals.ts";
import { LinkReport } from "../link-report.ts";
import { MirrorWatch, nextJudgement } from "../mirror-watch.ts";
import { TimeOfDay } from "../time-of-day.ts";
import { Exit, Field, Kind } from "./stream.ts";
import { sysfsLink } from "./sysfs-link.ts";

const POLL_INTERVAL_MS = 250;
const REOPEN_DELAY_MS = 1000;
/** A gap this long between two polls is a pause, and the reader gets as long again to catch up. */
const PAUSE_MS = 1000;

/** Why a reader ended. */
interface Ending {
  readonly status: number | null;
  readonly reason: string;
}

/** Records the frames of a network interface as libpcap gives them. It needs nothing of the addon. */
export class PcapSource implements Source {
  private readonly frame = new Frame();
  private readonly watch: MirrorWatch;
  private readonly link: LinkReport;
  private readonly timeOfDay: TimeOfDay;
  private reader: ChildProcess | undefined;
  /** While the interface is open. */
  private linkType: number | undefined;
  private hasStarted = false;
  private isClosed = false;
  private polledAt = 0;
  private isBehindUntil = 0;

  constructor(
    private readonly spec: LiveSpec,
    private readonly sink: FrameSink,
    private readonly clock: Clock,
    private readonly report: Report,
  ) {
    this.watch = new MirrorWatch(spec.tunnels);
    this.link = new LinkReport(spec.name, report);
    this.timeOfDay = new TimeOfDay(clock);
  }

  async run(): Promise<void> {
    let ending = await this.read();
    if (!this.hasStarted && !this.isClosed) {
      // libpcap cannot open a link that is down. That is no failure: its frames are counted once it comes up.
      const isDisabled = ending.status === Exit.CannotOpen && sysfsLink(this.spec.name)?.isEnabled === false;
      if (!isDisabled) throw this.failure(ending);
      this.start();
    }
    for (let lastComplaint = ""; !this.isClosed; ) {
      this.checkLink();
      const complaint = this.mayOpen() ? `${this.failure(ending).message}; trying again` : "";
      if (complaint && complaint !== lastComplaint) this.report({ type: "log", level: "warn", message: complaint });
      lastComplaint = complaint;
      do await delay(REOPEN_DELAY_MS);
      while (!this.mayOpen());
      if (!this.isClosed) ending = await this.read();
    }
  }

  timeOf(frame: Frame): number {
    return this.timeOfDay.timeOf(frame);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.reader?.kill("SIGKILL")) await once(this.reader, "exit");
  }

  /** Runs one reader to its end. */
  private async read(): Promise<Ending> {
    const { name, bufferBytes } = this.spec;
    const [{ spawn }, { text }] = await Promise.all([import("node:child_process"), import("node:stream/consumers")]);
    try {
      const reader = spawn(process.execPath, [installedPath("dist/pcap-reader.cjs"), name, String(bufferBytes)]);
      this.reader = reader;
      await once(reader, "spawn");
      let rest: Buffer = Buffer.alloc(0);
      reader.stdout.on("data", (chunk: Buffer) => {
        rest = this.takeRecords(rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk);
      });
      const [said] = await Promise.all([text(reader.stderr), once(reader, "close")]);
      return {
        status: reader.exitCode,
        reason: said.trim() || `its reader ended (${reader.signalCode ?? reader.exitCode})`,
      };
    } catch (error) {
      return { status: null, reason: `its reader did not start: ${reasonOf(error)}` };
    } finally {
      this.reader = this.linkType = undefined;
    }
  }

  /** Returns the start of a record that is not whole yet. */
  private takeRecords(data: Buffer): Buffer {
    const { output } = this.sink;
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const now = this.clock.now();
    let at = 0;
    while (at + HEADROOM <= data.length) {
      const end = at + HEADROOM + view.getUint32(at + Field.Size, true);
      if (end > data.length) break;
      const kind = view.getUint32(at + Field.Kind, true);
      if (kind === Kind.Frame) this.record(view, at, now);
      else if (kind === Kind.Opened) this.onOpened(view.getUint32(at + Field.LinkType, true));
      else {
        output.countLoss(Total.LostInKernel, view.getUint32(at + Field.LostInKernel, true));
        output.countLoss(Total.LostInNic, view.getUint32(at + Field.LostInNic, true));
      }
      at = end;
    }
    output.flush();
    return data.subarray(at);
  }

  private record(view: DataView, at: number, now: number): void {
    const { frame, sink, watch } = this;
    frame.bytes = view;
    frame.start = at + HEADROOM;
    frame.captured = view.getUint32(at + Field.Size, true);
    frame.length = Math.max(view.getUint32(at + Field.Length, true), frame.captured);
    frame.time = view.getUint32(at + Field.Seconds, true) * 1e6 + view.getUint32(at + Field.Microseconds, true);
    frame.linkType = this.linkType ?? LinkType.Ethernet;
    frame.flags = FrameFlag.MayHaveFcs;
    if (frame.linkType !== LinkType.Ethernet) convertToEthernet(frame);
    if (sink.fcs.isUndecided) sink.fcs.vote(frame);
    const ticks = this.timeOfDay.ticksOf(frame.time, now);
    sink.tick(ticks);
    sink.record(frame, ticks);
    const mirrored = watch.wantsMore() ? sink.unwrap(frame) : undefined;
    if (mirrored) watch.see(mirrored);
  }

  private onOpened(linkType: number): void {
    this.linkType = linkType;
    if (this.hasStarted) this.checkLink();
    else this.start();
  }

  private start(): void {
    const { name } = this.spec;
    this.hasStarted = true;
    this.checkLink();
    this.report({ type: "open" });
    if (process.platform === "linux") {
      const message = `${name}: --backend pcap leaves GRO and LRO as they are (run: ethtool -K ${name} gro off lro off)`;
      this.report({ type: "log", level: "info", message });
    }
    setInterval(() => {
      this.notePause();
      this.checkLink();
    }, POLL_INTERVAL_MS);
    this.judgeLater();
  }

  private judgeLater(): void {
    const now = this.clock.now();
    setTimeout(() => {
      this.notePause();
      // Frames that still wait in libpcap's buffer would be missing from the verdict.
      if (this.clock.now() >= this.isBehindUntil) this.judgeMirror();
      this.judgeLater();
    }, nextJudgement(now) - now);
  }

  private notePause(): void {
    const now = this.clock.now();
    if (now - this.polledAt > PAUSE_MS) this.isBehindUntil = now + PAUSE_MS;
    this.polledAt = now;
  }

  private checkLink(): void {
    if (this.isClosed) return;
    const link = sysfsLink(this.spec.name) ?? VIRTUAL_LINK;
    this.link.setState(link.status === "up" && this.linkType === undefined ? { ...link, status: "down" } : link);
    this.timeOfDay.follow();
    // Totals that found no room in the ring wait for a flush.
    this.sink.output.flush();
  }

  private mayOpen(): boolean {
    const link = sysfsLink(this.spec.name);
    return !link || (link.isEnabled && link.status !== "notPresent");
  }

  /** Loopback and tunnels are no mirrors. */
  private judgeMirror(): void {
    const isLoopback = /^lo\d*$/.test(this.spec.name);
    if (this.sink.countsCells || isLoopback || (this.linkType ?? LinkType.Ethernet) !== LinkType.Ethernet) return;
    this.link.judgeMirror(this.watch);
  }

  private failure({ status, reason }: Ending): Failure {
    if (status === Exit.NoPackage) {
      return new Failure(
        `--backend pcap needs the npm package pcap, which cannot be loaded: ${reason} (install libpcap's headers, ` +
          "a C++ compiler, make and Python, as with apt install libpcap-dev g++ make python3, then install rmon-probe again)",
      );
    }
    const fix = /permi/i.test(reason)
      ? " (run as root, or see docs/mirror-port.md)"
      : /no such|not exist/i.test(reason)
        ? " (tcpdump -D lists the interfaces)"
        : "";
    return new Failure(`cannot ${status === Exit.CannotOpen ? "open" : "read"} ${this.spec.name}: ${reason}${fix}`);
  }
}
