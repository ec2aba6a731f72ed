import { Ethernet } from "../../codec/ethernet.ts";
import type { SinkOutput } from "../frame-sink.ts";
import { type LinkState, type Report, VIRTUAL_LINK } from "../source.ts";
import { Total } from "../totals.ts";
import { activeFeatures, speedAndDuplex } from "./ethtool.ts";
import { type KernelLink, queryLink, queryPeer } from "./link.ts";
import { growthOf, JUMBO_MTU, tallyNicCounts } from "./nic-tally.ts";
import { mtuTooSmall, senderMerges } from "./notices.ts";
import { hasMerging, OffloadGuard } from "./offloads.ts";
import { NO_LIMIT } from "./packet-ring.ts";

/** What a frame may have beyond the MTU. */
const FRAMING = Ethernet.HeaderSize + 2 * Ethernet.TagSize + Ethernet.FcsSize;

/** An interface, known by its name. It captures from whichever kernel interface has that name now. */
export class Port {
  link: KernelLink | undefined;
  state: LinkState = VIRTUAL_LINK;
  keepsFcs = false;
  private deliversBadFrames = false;
  private offloads: OffloadGuard | undefined;
  /** The readings that the source's totals are up to. */
  private tallied: { readonly link: KernelLink; readonly peer: KernelLink | undefined } | undefined;
  /** Above 0 while frames that the port itself has merged may still be in the ring: the polls until they are not. */
  private ownMergingPolls = 0;
  private isMerging = false;
  /** By `Number(isOutgoing)`. */
  private readonly hasSeenMerged = [false, false];

  constructor(
    readonly name: string,
    private readonly output: SinkOutput,
    private readonly report: Report,
  ) {}

  /** No frame on the wire is longer. */
  get longestFrame(): number {
    return this.link && !this.link.isLoopback ? this.link.mtu + FRAMING : NO_LIMIT;
  }

  findLink(): void {
    this.link = queryLink(this.name);
  }

  /** `isKeeper` is for the one worker that looks after the offloads. */
  readFeatures(isKeeper: boolean): void {
    const { link, name } = this;
    if (!link) return;
    const features = activeFeatures(name);
    this.keepsFcs = features.includes("rx-fcs");
    this.deliversBadFrames = features.includes("rx-all");
    this.isMerging = hasMerging(features);
    if (this.isMerging) this.ownMergingPolls = 2;
    if (!isKeeper || link.isLoopback) return;
    if (this.offloads?.kernelIndex !== link.index) this.offloads = new OffloadGuard(name, link.index, this.report);
    this.offloads.check(features);
  }

  /** To be called once a second. */
  poll(isKeeper: boolean): void {
    if (!this.isMerging && this.ownMergingPolls > 0) this.ownMergingPolls--;
    if (isKeeper) this.tallyNic();
  }

  readState(isCaptured: boolean): void {
    const { link } = this;
    if (!link) {
      this.state = { ...this.state, status: "notPresent" };
      return;
    }
    const { isEnabled, mtu, address } = link;
    const status = isEnabled && link.hasCarrier && isCaptured ? "up" : "down";
    this.state = { isEnabled, status, mtu, address, ...speedAndDuplex(this.name), hasConnector: !link.isVirtual };
  }

  /** Adds what the driver has counted since the last call. */
  tallyNic(): void {
    const link = queryLink(this.name);
    const before = this.tallied;
    const peer = link && queryPeer(link);
    this.tallied = link && { link, peer };
    if (!link || before?.link.index !== link.index) return;
    const { mtu } = before.link;
    if (tallyNicCounts(this.output, before.link.counts, link.counts, this.deliversBadFrames, mtu) > 0) {
      this.report({ type: "notice", notice: mtuTooSmall(this.name, JUMBO_MTU) });
    }
    // A veth has no counter of its own for what it refuses, but the other end counts each such frame as dropped.
    if (!peer || !before.peer || !link.hasCarrier || !before.link.hasCarrier) return;
    const refused = growthOf(before.peer.transmitDrops, peer.transmitDrops);
    this.output.countLoss(Total.LostInNic, refused);
    if (refused > 0 && peer.mtu > mtu) this.report({ type: "notice", notice: mtuTooSmall(this.name, peer.mtu) });
  }

  /**
   * The kernel sends a frame beyond the MTU, and a veth delivers one, only if it is merged. A NIC may pass on a real
   * jumbo frame, and so may a bond or a bridge above it.
   */
  onLongFrame(length: number, isOutgoing: boolean): void {
    if (this.hasSeenMerged[Number(isOutgoing)] || length <= this.longestFrame) return;
    const { link } = this;
    const isMerged = isOutgoing || link?.peer !== undefined || (link?.isVirtual && length > JUMBO_MTU + FRAMING);
    if (!isMerged || (!isOutgoing && this.ownMergingPolls > 0)) return;
    // It may be a frame from just after the MTU was raised.
    const mtu = queryLink(this.name)?.mtu;
    if (mtu === undefined || length <= mtu + FRAMING) return;
    this.hasSeenMerged[Number(isOutgoing)] = true;
    this.report({ type: "notice", notice: senderMerges(this.name, isOutgoing) });
  }
}
