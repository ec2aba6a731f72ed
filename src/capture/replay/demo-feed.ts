import { OfficeTraffic } from "../../traffic/office.ts";
import { type Frame, FrameFlag, LinkType } from "../frame.ts";
import type { Feed } from "./feed.ts";

const FRAMES_PER_FILL = 1024;

export const DEMO_BITS_PER_SECOND = 100e6;

/** The built-in traffic, without end. */
export class DemoFeed implements Feed {
  private readonly traffic = new OfficeTraffic();
  private left = 0;

  async fill(): Promise<boolean> {
    this.left = FRAMES_PER_FILL;
    return true;
  }

  next(frame: Frame): boolean {
    if (this.left === 0) return false;
    this.left--;
    frame.bytes = this.traffic.next();
    frame.start = 0;
    frame.captured = frame.length = frame.bytes.byteLength;
    frame.time = this.traffic.time;
    frame.linkType = LinkType.Ethernet;
    frame.flags = FrameFlag.MayHaveFcs | FrameFlag.DeclaresFcs;
    return true;
  }

  close(): void {}
}
