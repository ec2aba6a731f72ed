import { type Frame, FrameFlag, LinkType } from "../../capture/frame.ts";
import type { Medium } from "../../capture/link-types.ts";
import type { Feed } from "../../capture/replay/feed.ts";
import type { BuiltInTraffic } from "../../engine/analyser.ts";
import { CampusLink } from "../atm/demo/campus-link.ts";
import { Announcements } from "../lldp/demo-announcements.ts";
import { Subscribers } from "../ppp/demo/subscribers.ts";
import { OfficeTraffic } from "./office.ts";

const FRAMES_PER_FILL = 1024;

/** The built-in traffic, without end. */
class DemoFeed implements Feed {
  private readonly traffic: OfficeTraffic | CampusLink;
  private readonly subscribers = new Subscribers();
  private readonly announcements = new Announcements();
  /** In microseconds since 1970. */
  private readonly startTime = 1000 * Date.now();
  private left = 0;

  constructor(medium: Medium) {
    this.traffic = medium === "atm" ? new CampusLink() : new OfficeTraffic();
  }

  async fill(): Promise<boolean> {
    this.left = FRAMES_PER_FILL;
    return true;
  }

  next(frame: Frame): boolean {
    if (this.left === 0) return false;
    this.left--;
    const { traffic } = this;
    if (traffic instanceof OfficeTraffic) {
      frame.bytes = this.announcements.next(traffic.time) ?? this.subscribers.next(traffic.time) ?? traffic.next();
      frame.linkType = LinkType.Ethernet;
      frame.flags = FrameFlag.MayHaveFcs | FrameFlag.DeclaresFcs;
      frame.time = this.startTime + traffic.time;
    } else {
      const { bytes, direction } = traffic.next();
      frame.bytes = bytes;
      frame.linkType = LinkType.ErfCell;
      frame.flags = direction === 0 ? 0 : FrameFlag.SecondDirection;
      frame.time = traffic.time;
    }
    frame.start = 0;
    frame.captured = frame.length = frame.bytes.byteLength;
    return true;
  }

  close(): void {}
}

export const demoTraffic: BuiltInTraffic = { name: "demo", open: (medium) => new DemoFeed(medium) };
