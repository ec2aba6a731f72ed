import { Ethernet } from "../../codec/ethernet.ts";
import { Ipv4, Ipv6, Layers } from "../../codec/layers.ts";
import { Decapsulator, type TunnelPorts } from "../decapsulator.ts";
import type { Frame } from "../frame.ts";
import type { MirrorHealth } from "../source.ts";

const JUDGE_INTERVAL_MS = 10_000;
/** Fewer frames than this say nothing about what is missing. */
const ENOUGH_FRAMES = 20;
/** For each kind of address, so that a flood of one kind leaves room for the other. */
const SLOTS = 4096;
/** After so many frames without a reply, a sample of the rest will do until the next verdict. */
const FRAMES_IN_FULL = 16_384;
const LATER_ONE_IN = 16;

enum Kind {
  Mac,
  Ip,
}

/** The workers share a clock, so they all judge at the same time, and their views can be compared. */
export function nextJudgement(now: number): number {
  return (Math.round(now / JUDGE_INTERVAL_MS) + 1) * JUDGE_INTERVAL_MS;
}

/**
 * Judges from the frames that a port receives whether a mirror is feeding it. A reply by MAC addresses will do, or one by
 * IP addresses: a VRRP or HSRP gateway answers from another MAC address than it is asked at.
 */
export class MirrorWatch {
  private frames = 0;
  private offered = 0;
  private unicastFrames = 0;
  private isTwoWay = false;
  private wasSilent = true;
  /** The first conversations seen, each as the difference of its addresses' hashes: a reply has the negative. */
  private readonly conversations = new Int32Array(2 * SLOTS);
  private readonly layers = new Layers();
  private readonly decapsulator: Decapsulator | undefined;

  /** A remote mirror flows one way, so with `tunnels` it is judged by the frames inside. */
  constructor(tunnels?: TunnelPorts) {
    this.decapsulator = tunnels && new Decapsulator(tunnels);
  }

  /** Whether to show it the next frame, or block of frames. On a working mirror a reply comes at once, and settles it. */
  wantsMore(): boolean {
    return !this.isTwoWay && (this.frames < FRAMES_IN_FULL || ++this.offered % LATER_ONE_IN === 0);
  }

  see(frame: Frame): void {
    if (this.isTwoWay || frame.captured < Ethernet.HeaderSize) return;
    this.frames++;
    this.wasSilent = false;
    if (!this.seeUnicast(frame)) return;
    const inner = this.decapsulator?.unwrap(frame);
    if (inner === undefined || inner.captured < Ethernet.HeaderSize || this.seeUnicast(inner)) this.unicastFrames++;
  }

  /** The conversations since the last verdict, unless one of them has had a reply. */
  unanswered(): Int32Array {
    if (this.isTwoWay || this.wasSilent) return new Int32Array(0);
    return this.conversations.filter((difference) => difference !== 0);
  }

  /** Judges the time since the last call. With too few frames it returns undefined, and goes on collecting. */
  judge(): MirrorHealth | undefined {
    const health = this.verdict();
    this.wasSilent = true;
    if (health && health !== "noFrames") {
      this.frames = this.offered = this.unicastFrames = 0;
      this.isTwoWay = false;
      this.conversations.fill(0);
    }
    return health;
  }

  /** Returns false for a frame to a group. */
  private seeUnicast({ bytes, start, captured, length }: Frame): boolean {
    if (bytes.getUint8(start) & 1) return false;
    this.seeConversation(Kind.Mac, bytes, start + Ethernet.Source, start, Ethernet.AddressSize);
    const { layers } = this;
    layers.decode(bytes, start, captured, length);
    const { network, ipVersion } = layers;
    if (ipVersion === 4) this.seeConversation(Kind.Ip, bytes, network + Ipv4.Source, network + Ipv4.Destination, 4);
    if (ipVersion === 6) this.seeConversation(Kind.Ip, bytes, network + Ipv6.Source, network + Ipv6.Destination, 16);
    return true;
  }

  private seeConversation(kind: Kind, bytes: DataView, source: number, destination: number, size: number): void {
    const difference = (hashAddress(bytes, source, size) - hashAddress(bytes, destination, size)) | 0;
    const slot = kind * SLOTS + ((Math.abs(difference) >>> 8) & (SLOTS - 1));
    if (this.conversations[slot] === 0) this.conversations[slot] = difference;
    else if (this.conversations[slot] + difference === 0) this.isTwoWay = true;
  }

  private verdict(): MirrorHealth | undefined {
    if (this.isTwoWay) return "working";
    if (this.wasSilent) return "noFrames";
    if (this.unicastFrames >= ENOUGH_FRAMES) return "oneDirection";
    return this.frames - this.unicastFrames >= ENOUGH_FRAMES ? "noUnicast" : undefined;
  }
}

/** It mixes well, since with a hash that is nearly linear, neighbouring addresses would pass for each other's replies. */
function hashAddress(bytes: DataView, at: number, size: number): number {
  let hash = size;
  for (let i = 0; i < size; i += 2) {
    hash = Math.imul(hash ^ bytes.getUint16(at + i), 0x2c1b3c6d);
    hash = Math.imul(hash ^ (hash >>> 15), 0x297a2d39);
    hash ^= hash >>> 16;
  }
  return hash;
}
