import type { Frame } from "./frame.ts";

const FIRST_SIZE = 2048;

/** Holds a copy of one frame at a time. It grows to the longest that it has held. */
export class FrameBuffer {
  private bytes = new DataView(new ArrayBuffer(FIRST_SIZE));

  /** Moves a frame's octets here, after `room` free ones. */
  adopt(frame: Frame, room = 0): void {
    const { bytes: from, start, captured } = frame;
    if (room + captured > this.bytes.byteLength) this.bytes = new DataView(new ArrayBuffer(2 * (room + captured)));
    const { bytes } = this;
    let at = 0;
    for (; at + 4 <= captured; at += 4) bytes.setInt32(room + at, from.getInt32(start + at, true), true);
    for (; at < captured; at++) bytes.setUint8(room + at, from.getUint8(start + at));
    frame.bytes = bytes;
    frame.start = room;
  }
}
