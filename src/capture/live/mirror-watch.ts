import { Ethernet } from "../../decode/ethernet.ts";
import type { Frame } from "../frame.ts";
import type { MirrorHealth } from "../source.ts";

export const JUDGE_INTERVAL_MS = 10_000;
/** Fewer frames than this say nothing about what is missing. */
const ENOUGH_FRAMES = 20;
const SLOTS = 4096;
/** After so many frames without a reply, a sample of the rest will do until the next verdict. */
const FRAMES_IN_FULL = 16_384;
const LATER_ONE_IN = 16;

export const HEALTH_ADVICE: Readonly<Record<Exclude<MirrorHealth, "unknown">, string>> = {
  working: "the mirror works: conversations are seen in both directions",
  noFrames:
    "no frames are arriving (check the cable, and that the switch's mirror session has this port as destination)",
  noUnicast:
    "only broadcast and multicast frames are arriving, as on an ordinary switch port " +
    "(check that the mirror session is on; in a virtual machine, allow promiscuous mode on the virtual switch)",
  oneDirection:
    "conversations are seen in one direction only " +
    "(set the mirror session to copy both received and sent frames; a tap has a port for each direction)",
};

const BEST_FIRST: readonly MirrorHealth[] = ["working", "oneDirection", "noUnicast", "unknown", "noFrames"];

/** Of a port whose workers each judge their share of the conversations. */
export function overallHealth(shares: readonly MirrorHealth[]): MirrorHealth {
  return BEST_FIRST.find((health) => shares.includes(health)) ?? "unknown";
}

/** Judges from the frames that a port receives whether a mirror is feeding it. */
export class MirrorWatch {
  private frames = 0;
  private offered = 0;
  private unicastFrames = 0;
  private isTwoWay = false;
  private wasSilent = true;
  /** The first conversations seen, each as the difference of its addresses' hashes: a reply has the negative. */
  private readonly conversations = new Int32Array(SLOTS);

  /** Whether to show it the next frame, or block of frames. On a working mirror a reply comes at once, and settles it. */
  wantsMore(): boolean {
    return !this.isTwoWay && (this.frames < FRAMES_IN_FULL || ++this.offered % LATER_ONE_IN === 0);
  }

  see({ bytes, start, captured }: Frame): void {
    if (captured < Ethernet.HeaderSize) return;
    this.frames++;
    this.wasSilent = false;
    if (bytes.getUint8(start) & 1) return;
    this.unicastFrames++;
    const difference = (hashAddress(bytes, start + Ethernet.Source) - hashAddress(bytes, start)) | 0;
    const slot = (Math.abs(difference) >>> 8) & (SLOTS - 1);
    if (this.conversations[slot] === 0) this.conversations[slot] = difference;
    else if (this.conversations[slot] + difference === 0) this.isTwoWay = true;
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

  private verdict(): MirrorHealth | undefined {
    if (this.isTwoWay) return "working";
    if (this.wasSilent) return "noFrames";
    if (this.unicastFrames >= ENOUGH_FRAMES) return "oneDirection";
    return this.frames - this.unicastFrames >= ENOUGH_FRAMES ? "noUnicast" : undefined;
  }
}

function hashAddress(bytes: DataView, at: number): number {
  const mixed = Math.imul(bytes.getInt32(at), 0x2c1b3c6d) ^ bytes.getUint16(at + 4);
  return Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39);
}
