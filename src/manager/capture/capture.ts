import { pcapngInterface, pcapngPacket, pcapngSection, pcapngStatistics } from "../../codec/pcapng-writer.ts";
import { UsageFailure } from "../../failure.ts";
import { findInterface, type Interface } from "../interfaces.ts";
import { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { pause, SetupLost, type Supervision, supervise } from "../supervise.ts";
import { type Conditions, canBeMet } from "./conditions.ts";
import { FrameReader } from "./frame-reader.ts";
import { RemoteBuffer } from "./remote-buffer.ts";

const POLL_MS = 200;
const HEARTBEAT_MS = 1000;
/** The agent keeps at least so much of a frame, so that the conditions see its headers however little is written. */
const MIN_SLICE = 256;

export interface CaptureRequest {
  readonly interface?: string;
  readonly conditions: Conditions;
  /** The most octets to keep of a frame. */
  readonly snap?: number;
  readonly bufferOctets: number;
  /** It ends after so many frames, or so long. */
  readonly count?: number;
  readonly seconds?: number;
}

export interface CaptureOutput {
  /** The agent is capturing. */
  start(source: Interface): void;
  write(octets: Uint8Array): Promise<void>;
  /** Only a write shows that the reader of a pipe has gone, so a pipe gets a statistics block while no frames come. */
  readonly isPipe: boolean;
}

interface CaptureRun extends Supervision {
  /** After `stop`, the frames that the agent has captured are still fetched, until this. */
  readonly abandon: AbortSignal;
}

/** Streams what an agent captures as pcapng. The counts are true however it ends. */
export class Capture {
  written = 0;
  /** Passed the agent's filters, but were never read. */
  missed = 0;
  /** SNMP with the agent. */
  own = 0;
  /** How often the agent said that it had lost frames itself. */
  agentLosses = 0;
  private forgottenEarlier = 0;
  private reader: FrameReader | undefined;
  private waiting = 0;
  private wroteAt = 0;

  constructor(
    private readonly session: Session,
    private readonly request: CaptureRequest,
    private readonly output: CaptureOutput,
    private readonly run: CaptureRun,
  ) {}

  async stream(): Promise<void> {
    const { session, request, run } = this;
    if (!canBeMet(request.conditions))
      throw new UsageFailure("no frame of that --ether-type has such an --ip or --port");
    const rows = new OwnRows(session, "capture");
    await rows.during(async () => {
      let endsAt: number | undefined;
      await supervise(session, rows, run, async () => {
        const reader = await this.setUp(rows);
        const end = endsAt ?? performance.now() + 1000 * (request.seconds ?? Number.POSITIVE_INFINITY);
        endsAt = end;
        return async () => {
          await this.copyBatch(reader);
          const left = end - performance.now();
          if (this.waiting === 0 && !this.isComplete && left > 0) await pause(Math.min(POLL_MS, left), run.stop);
          return !this.isComplete && performance.now() < end;
        };
      });
      await this.finish();
    });
  }

  /** Fragmented datagrams whose later fragments could no longer be judged. */
  get forgottenDatagrams(): number {
    return this.forgottenEarlier + (this.reader?.forgottenDatagrams ?? 0);
  }

  private get isComplete(): boolean {
    return this.written === this.request.count;
  }

  private async setUp(rows: OwnRows): Promise<FrameReader> {
    const { session, request, output } = this;
    const { conditions, snap, bufferOctets: octets } = request;
    // What waited in an earlier buffer has gone with it.
    this.missed += this.waiting;
    this.waiting = 0;
    const source = await findInterface(session, request.interface);
    const wanted = { ifIndex: source.ifIndex, conditions, sliceSize: snap ? Math.max(snap, MIN_SLICE) : 0, octets };
    const buffer = await RemoteBuffer.start(session, rows, wanted, this.run.warn);
    if (!this.reader) {
      const description = `ifIndex ${source.ifIndex} of ${session.name}`;
      const link = { name: source.name, description, snapLength: snap, fcsLength: 0 };
      await this.write([pcapngSection(), pcapngInterface(link)]);
    }
    output.start(source);
    this.forgottenEarlier = this.forgottenDatagrams;
    this.reader = new FrameReader(session, buffer, conditions, snap ?? Number.POSITIVE_INFINITY);
    return this.reader;
  }

  private async copyBatch(reader: FrameReader): Promise<void> {
    const batch = await reader.read();
    const frames = batch.frames.slice(0, (this.request.count ?? Number.POSITIVE_INFINITY) - this.written);
    if (batch.missed > 0 && this.missed === 0) {
      this.run.warn("frames come faster than they can be read (narrow the conditions, use --snap, or raise --buffer)");
    }
    this.missed += batch.missed;
    this.own += batch.own;
    this.waiting = batch.waiting;
    this.agentLosses += frames.filter(({ isAfterLoss }) => isAfterLoss).length;
    if (frames.length > 0) {
      await this.write(
        frames.map(({ octets, time, length, isDamaged }) => pcapngPacket(octets, time, length, isDamaged)),
      );
      // A write that was abandoned may not have arrived.
      if (this.run.abandon.aborted) this.missed += frames.length;
      else this.written += frames.length;
    } else if (this.output.isPipe && performance.now() - this.wroteAt >= HEARTBEAT_MS) await this.writeStatistics();
  }

  private async finish(): Promise<void> {
    const { reader, run } = this;
    if (reader && !this.isComplete && !run.abandon.aborted) {
      try {
        // The check comes first, since after a restart the channel of that number may be another manager's.
        await reader.buffer.contents();
        await reader.buffer.turn("off");
        do await this.copyBatch(reader);
        while (this.waiting > 0 && !this.isComplete && !run.abandon.aborted);
      } catch (error) {
        if (!(error instanceof SetupLost)) throw error;
        run.warn(`${this.session.name} has lost the capture buffer, with its last frames`);
      }
    }
    if (!this.isComplete) this.missed += this.waiting;
    await this.writeStatistics();
  }

  private writeStatistics(): Promise<void> {
    return this.write([pcapngStatistics(1000 * Date.now(), this.missed)]);
  }

  private async write(blocks: readonly Uint8Array[]): Promise<void> {
    await this.output.write(Buffer.concat(blocks));
    this.wroteAt = performance.now();
  }
}
