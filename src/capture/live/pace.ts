// When a live source wakes up, and when it wakes its aggregators. A thread that is woken finds its caches cold, and the
// wake-up costs as much as hundreds of frames. So while traffic is moderate, blocks and records are left to gather.
import { RETIRE_MS } from "./packet-ring.ts";

const HAND_OVER_MS = 100;
const LONGEST_NAP_MS = 20;
/** A nap is so short that a burst at 10 Gbit/s fills three quarters of the kernel's ring at most. */
const NAP_MS_PER_MIB = 0.6;
/** Traffic is moderate while it fills less of that ring than this from one hand-over to the next. */
const MODERATE_SHARE = 1 / 2;
/** Heavy traffic leaves less of the ring to spare. Without any nap, each block would be a wake-up. */
const HEAVY_NAP_SHARE = 1 / 8;

export class Pace {
  /** How long to leave the kernel's ring alone; 0 to watch it. */
  napMs = 0;
  /** When what has been recorded must be handed over, or infinity. */
  handOverAt = Number.POSITIVE_INFINITY;
  /** How much of the ring has been read since the last hand-over. */
  private share = 0;
  private wasModerate = true;
  private lastReadAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly bufferBytes: number) {}

  /** After a turn in which this share of the ring was read. Returns whether to hand over now. */
  follow(now: number, share: number, isCaughtUp: boolean): boolean {
    this.share += share;
    const isModerate = this.share < MODERATE_SHARE;
    if (share > 0) this.lastReadAt = now;
    // A nap may end before the kernel's timer has handed over the next block.
    const mayNap = isCaughtUp && now - this.lastReadAt < RETIRE_MS;
    const longest = Math.min(LONGEST_NAP_MS, (NAP_MS_PER_MIB * this.bufferBytes) / 2 ** 20);
    this.napMs = mayNap ? Math.floor(isModerate && this.wasModerate ? longest : longest * HEAVY_NAP_SHARE) : 0;
    if (now < this.handOverAt && this.handOverAt !== Number.POSITIVE_INFINITY) return false;
    this.handOverAt = this.share > 0 ? now + HAND_OVER_MS : Number.POSITIVE_INFINITY;
    this.wasModerate = isModerate;
    this.share = 0;
    return true;
  }
}
