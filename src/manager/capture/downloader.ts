// Fetches the frames of a capture buffer in slices.
//
// Changing a buffer's slice takes a SET, which agents log and may save. So the starts of frames, their heads, come from
// a second buffer of the channel where they can, and both buffers keep their slices.
import { Failure } from "../../failure.ts";
import { bufferControl, captureBuffer, captureBufferHc } from "../../features/rmon/capture/capture-mib.ts";
import { isException, Tag, type Value } from "../../snmp/wire/value.ts";
import { Refused } from "../failures.ts";
import { numberIn, octetsIn, oidOf, settingsOf } from "../objects.ts";
import type { Session } from "../session.ts";
import { MAX_REPLY, MIN_SLICE, SizedGets, VARBIND_SIZE } from "./sized-gets.ts";

const NUMBER_SIZE = 4;
/** Enough for the headers of nearly every frame. */
const USUAL_HEAD = 160;
/** With two tags, and without the FCS. */
const FULL_FRAME = 1522;
/** The head buffer needs to keep no more of a frame. */
export const MAX_HEAD = Math.floor(MAX_REPLY / 3);

/** Rows of bufferControlTable. */
export interface Buffers {
  readonly index: number;
  /** The most octets that it keeps of a frame. */
  readonly kept: number;
  readonly headIndex: number | undefined;
}

/** A frame on its way from the agent. */
export class Download {
  octets = Buffer.alloc(0);
  /** The buffer dropped it meanwhile. */
  isGone = false;
  /** With the FCS. */
  length = Number.POSITIVE_INFINITY;
  /** After the buffer was turned on. They wrap at 2^31. */
  milliseconds = 0;
  nanoseconds = 0;
  status = 0;

  constructor(readonly index: number) {}

  startAgain(): void {
    this.octets = Buffer.alloc(0);
    this.isGone = false;
  }
}

export class Downloader {
  private readonly gets: SizedGets;
  /** The largest download slice that the agent takes, as far as we know. */
  private sliceLimit = Number.POSITIVE_INFINITY;
  /** By buffer. */
  private readonly slices = new Map<number, { readonly offset: number; readonly size: number }>();
  private hasFineTimes = true;
  private readonly buffer: number;
  private readonly kept: number;
  private headBuffer: number | undefined;

  constructor(
    private readonly session: Session,
    { index, kept, headIndex }: Buffers,
  ) {
    this.gets = new SizedGets(session);
    this.buffer = index;
    this.kept = kept;
    this.headBuffer = headIndex;
  }

  /**
   * Fetches just the start of each frame. A request and its reply are two more frames where the agent captures them,
   * so one reply must hold more starts than that for the download to catch up.
   */
  async fetchHeads(frames: readonly Download[]): Promise<number> {
    const { headBuffer, gets, kept } = this;
    const share = (parts: number): number => Math.floor(gets.room / parts) - VARBIND_SIZE;
    // A head buffer spares SETs only if one slice holds all the rest of a full frame.
    const needed = Math.max(Math.min(FULL_FRAME, kept) - this.largestSlice, USUAL_HEAD);
    const hasHeads = headBuffer !== undefined && needed <= share(3);
    const size = hasHeads ? needed : Math.max(Math.min(USUAL_HEAD, share(4)), MIN_SLICE);
    if (hasHeads) {
      const twins = await this.alsoIn(headBuffer, frames);
      await this.fetchSlices(headBuffer, twins, 0, size, () => size);
      // The head buffer may have been granted less, so the other may still have what it has dropped.
      for (const frame of twins.filter(({ isGone }) => isGone)) frame.startAgain();
    }
    await this.fetchSlices(this.buffer, frames, 0, size, () => size);
    return size;
  }

  async fetchDetails(frames: readonly Download[]): Promise<void> {
    const columns = (["packetLength", "packetTime", "packetStatus"] as const).map((key) => oidOf(captureBuffer, key));
    if (this.hasFineTimes) columns.push(oidOf(captureBufferHc, "packetHighCapacityTime"));
    const wanted = frames.flatMap(({ index }) =>
      columns.map((column) => ({ oid: [...column, this.buffer, index], size: NUMBER_SIZE })),
    );
    let values: Value[] | undefined;
    while (!values) values = await this.gets.getAll(wanted);
    for (const [position, frame] of frames.entries()) {
      const [length, time, status, fineTime] = values.slice(position * columns.length, (position + 1) * columns.length);
      frame.isGone ||= isException(length) || isException(time);
      frame.length = numberIn(length) ?? 0;
      frame.milliseconds = numberIn(time) ?? 0;
      frame.nanoseconds = numberIn(fineTime) ?? 0;
      frame.status = numberIn(status) ?? 0;
      if (fineTime?.tag === Tag.NoSuchObject) this.hasFineTimes = false;
    }
  }

  /** Extends the frames that have `start` octets up to their `end`, or as far as the agent has kept them. */
  fetchOctets(frames: readonly Download[], start: number, end: (frame: Download) => number): Promise<void> {
    return this.fetchSlices(this.buffer, frames, start, this.kept, end);
  }

  /** The slices depend on `start` and `limit`, and not on the frames, so that the next batch needs the same. */
  private async fetchSlices(
    buffer: number,
    frames: readonly Download[],
    start: number,
    limit: number,
    end: (frame: Download) => number,
  ): Promise<void> {
    for (let offset = start; offset < limit; ) {
      const open = frames.filter((frame) => !frame.isGone && frame.octets.length === offset && end(frame) > offset);
      if (open.length === 0) return;
      const size = await this.select(buffer, offset, Math.min(limit - offset, this.largestSlice));
      const values = await this.gets.getAll(
        open.map(({ index, length }) => ({
          oid: oidOf(captureBuffer, "packetData", buffer, index),
          size: Math.min(size, length - offset),
        })),
      );
      if (!values) continue;
      if (values[0].tag === Tag.NoSuchObject) await this.checkView(buffer, open[0]);
      for (const [position, frame] of open.entries()) {
        const slice = octetsIn(values[position]);
        if (slice) frame.octets = Buffer.concat([frame.octets, slice.subarray(0, size)]);
        else frame.isGone = true;
      }
      offset += size;
    }
  }

  /** The frames that have the same index in the head buffer. An agent may lose a frame for one buffer alone. */
  private async alsoIn(headBuffer: number, frames: readonly Download[]): Promise<Download[]> {
    const ids = await this.gets.getAll(
      frames.flatMap(({ index }) =>
        [this.buffer, headBuffer].map((buffer) => ({
          oid: oidOf(captureBuffer, "packetID", buffer, index),
          size: NUMBER_SIZE,
        })),
      ),
    );
    if (!ids) return this.alsoIn(headBuffer, frames);
    return frames.filter((frame, position) => {
      frame.isGone = ids[2 * position].tag === Tag.NoSuchInstance;
      const [id, headId] = [numberIn(ids[2 * position]), numberIn(ids[2 * position + 1])];
      if (id === undefined || headId === undefined) return false;
      if (id !== headId) this.headBuffer = undefined;
      return id === headId;
    });
  }

  private get largestSlice(): number {
    return Math.min(this.gets.room - VARBIND_SIZE, this.sliceLimit);
  }

  /** Some agents say noSuchObject of a frame that has gone, too. */
  private async checkView(buffer: number, { index }: Download): Promise<void> {
    const [length] = await this.session.get([oidOf(captureBuffer, "packetLength", buffer, index)]);
    if (isException(length)) return;
    throw new Failure(`${this.session.name} hides the contents of frames (add captureBufferPacketData to the view)`);
  }

  /** Sets which part of each frame the agent serves. Returns the size, which is less if the agent wants it so. */
  private async select(buffer: number, offset: number, size: number): Promise<number> {
    const { session, slices } = this;
    const slice = slices.get(buffer);
    if (slice?.offset === offset && slice.size === size) return size;
    slices.delete(buffer);
    try {
      await session.set(settingsOf(bufferControl, buffer, { downloadOffset: offset, downloadSliceSize: size }));
    } catch (error) {
      if (!(error instanceof Refused) || size < 2 * MIN_SLICE) throw error;
      this.sliceLimit = await this.select(buffer, offset, size >> 1);
      return this.sliceLimit;
    }
    const granted = numberIn((await session.get([oidOf(bufferControl, "downloadSliceSize", buffer)]))[0]) || size;
    if (granted > 0 && granted < size) this.sliceLimit = granted;
    const served = Math.min(size, this.sliceLimit);
    slices.set(buffer, { offset, size: served });
    return served;
  }
}
