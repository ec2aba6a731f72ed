// Fetches the frames of a capture buffer in slices, with replies that each fit one Ethernet frame.
import { Failure } from "../../failure.ts";
import { captureBufferTwin } from "../../modules/hc-rmon/hc-rmon-mib.ts";
import { bufferControl, captureBuffer } from "../../modules/rmon/capture/capture-mib.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { MIN_MESSAGE_SIZE } from "../../snmp/wire/pdu.ts";
import { isException, Tag, type Value } from "../../snmp/wire/value.ts";
import { isTooBig, Refused } from "../failures.ts";
import { numberIn, octetsIn, oidOf, settingsOf } from "../objects.ts";
import type { Session } from "../session.ts";

/** What UDP over IPv6 carries without fragments. */
const MAX_REPLY = 1452;
/** A varbind of captureBufferTable without the contents of its value. */
const VARBIND_SIZE = 29;
const NUMBER_SIZE = 4;
const REQUESTS_IN_FLIGHT = 4;
const MIN_SLICE = 32;
/** Enough for the headers of nearly every frame. */
const MAX_HEAD = 160;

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
}

interface Wanted {
  readonly oid: Oid;
  /** The most octets that its value can have. */
  readonly size: number;
}

export class Downloader {
  private replySize = MAX_REPLY;
  /** The largest download slice that the agent takes, as far as we know. */
  private sliceLimit = Number.POSITIVE_INFINITY;
  private slice: { readonly offset: number; readonly size: number } | undefined;
  private hasFineTimes = true;

  constructor(
    private readonly session: Session,
    private readonly buffer: number,
  ) {}

  /**
   * Fetches just the start of each frame. A request and its reply are two more frames where the agent captures them,
   * so one reply must hold more starts than that for the download to catch up.
   */
  async fetchHeads(frames: readonly Download[]): Promise<number> {
    const size = Math.max(Math.min(MAX_HEAD, Math.floor(this.room / 4) - VARBIND_SIZE), MIN_SLICE);
    await this.fetchOctets(frames, 0, () => size);
    return size;
  }

  async fetchDetails(frames: readonly Download[]): Promise<void> {
    const columns = (["packetLength", "packetTime", "packetStatus"] as const).map((key) => oidOf(captureBuffer, key));
    if (this.hasFineTimes) columns.push(oidOf(captureBufferTwin, "packetHighCapacityTime"));
    const wanted = frames.flatMap(({ index }) =>
      columns.map((column) => ({ oid: [...column, this.buffer, index], size: NUMBER_SIZE })),
    );
    let values: Value[] | undefined;
    while (!values) values = await this.getAll(wanted);
    for (const [place, frame] of frames.entries()) {
      const [length, time, status, fineTime] = values.slice(place * columns.length, (place + 1) * columns.length);
      frame.isGone ||= isException(length) || isException(time);
      frame.length = numberIn(length) ?? 0;
      frame.milliseconds = numberIn(time) ?? 0;
      frame.nanoseconds = numberIn(fineTime) ?? 0;
      frame.status = numberIn(status) ?? 0;
      if (fineTime?.tag === Tag.NoSuchObject) this.hasFineTimes = false;
    }
  }

  /** Extends the frames that have `start` octets up to their `end`, or as far as the agent has kept them. */
  async fetchOctets(frames: readonly Download[], start: number, end: (frame: Download) => number): Promise<void> {
    for (let offset = start; ; ) {
      const open = frames.filter((frame) => !frame.isGone && frame.octets.length === offset && end(frame) > offset);
      if (open.length === 0) return;
      const longest = Math.max(...open.map(end)) - offset;
      const size = await this.select(offset, Math.min(longest, this.room - VARBIND_SIZE, this.sliceLimit));
      const values = await this.getAll(
        open.map(({ index, length }) => ({
          oid: oidOf(captureBuffer, "packetData", this.buffer, index),
          size: Math.min(size, length - offset),
        })),
      );
      if (!values) continue;
      if (values[0].tag === Tag.NoSuchObject) await this.checkView(open[0]);
      for (const [place, frame] of open.entries()) {
        const slice = octetsIn(values[place]);
        if (slice) frame.octets = Buffer.concat([frame.octets, slice.subarray(0, size)]);
        else frame.isGone = true;
      }
      offset += size;
    }
  }

  /** For the varbinds of one reply. */
  private get room(): number {
    return Math.max(this.replySize - this.session.envelope, VARBIND_SIZE + MIN_SLICE);
  }

  /** Some agents say noSuchObject of a frame that has gone, too. */
  private async checkView({ index }: Download): Promise<void> {
    const [length] = await this.session.get([oidOf(captureBuffer, "packetLength", this.buffer, index)]);
    if (isException(length)) return;
    throw new Failure(`${this.session.name} hides the contents of frames (add captureBufferPacketData to the view)`);
  }

  /** Sets which part of each frame the agent serves. Returns the size, which is less if the agent wants it so. */
  private async select(offset: number, size: number): Promise<number> {
    const { session, buffer } = this;
    if (this.slice?.offset === offset && this.slice.size === size) return size;
    this.slice = undefined;
    try {
      await session.set(settingsOf(bufferControl, buffer, { downloadOffset: offset, downloadSliceSize: size }));
    } catch (error) {
      if (!(error instanceof Refused) || size < 2 * MIN_SLICE) throw error;
      this.sliceLimit = await this.select(offset, size >> 1);
      return this.sliceLimit;
    }
    const granted = numberIn((await session.get([oidOf(bufferControl, "downloadSliceSize", buffer)]))[0]) || size;
    if (granted > 0 && granted < size) this.sliceLimit = granted;
    this.slice = { offset, size: Math.min(size, this.sliceLimit) };
    return this.slice.size;
  }

  /** Undefined if the agent's messages are smaller than we thought. The caller then tries again. */
  private async getAll(wanted: readonly Wanted[]): Promise<Value[] | undefined> {
    const requests: Oid[][] = [];
    let left = 0;
    for (const { oid, size } of wanted) {
      if (VARBIND_SIZE + size > left) {
        requests.push([]);
        left = this.room;
      }
      requests[requests.length - 1].push(oid);
      left -= VARBIND_SIZE + size;
    }
    const values: Value[] = [];
    try {
      for (let at = 0; at < requests.length; at += REQUESTS_IN_FLIGHT) {
        const replies = requests.slice(at, at + REQUESTS_IN_FLIGHT).map((oids) => this.session.get(oids));
        values.push(...(await Promise.all(replies)).flat());
      }
      return values;
    } catch (error) {
      if (!isTooBig(error) || this.replySize === MIN_MESSAGE_SIZE) throw error;
      this.replySize = Math.max(Math.floor(this.replySize * 0.7), MIN_MESSAGE_SIZE);
      return undefined;
    }
  }
}
