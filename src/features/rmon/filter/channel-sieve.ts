// Rules out most channels for a frame at once, by one lookup for each offset that their filters test first.
import type { Frame } from "../../../capture/frame.ts";
import type { FrameFilter } from "./frame-filter.ts";

/** The channels from this position on share its bit, and are never ruled out. */
export const LAST_BIT = 29;

const OCTET_VALUES = 256;

export interface SievedChannel {
  readonly acceptsMatched: boolean;
  readonly filters: readonly FrameFilter[];
}

/** Undefined unless the octet at one offset can show that the channel does not accept a frame. */
function decidingOffset({ acceptsMatched, filters }: SievedChannel): number | undefined {
  const offset = filters.at(0)?.firstOffset;
  return acceptsMatched && filters.every(({ firstOffset }) => firstOffset === offset) ? offset : undefined;
}

export class ChannelSieve {
  private readonly all: number;
  /** Ascending. */
  private readonly offsets: Int32Array;
  /** For each offset and each value of the octet there: a bit for each channel that may accept the frame. */
  private readonly survivors: Int32Array;

  constructor(channels: readonly SievedChannel[]) {
    const deciding = channels.slice(0, LAST_BIT).map(decidingOffset);
    this.all = (1 << Math.min(channels.length, LAST_BIT + 1)) - 1;
    this.offsets = Int32Array.from(new Set(deciding.flatMap((offset) => offset ?? []))).sort();
    this.survivors = new Int32Array(this.offsets.length * OCTET_VALUES).fill(this.all);
    for (const [position, offset] of deciding.entries()) {
      if (offset === undefined) continue;
      const at = this.offsets.indexOf(offset) * OCTET_VALUES;
      for (let octet = 0; octet < OCTET_VALUES; octet++) {
        if (channels[position].filters.every((filter) => filter.rulesOut(octet)))
          this.survivors[at + octet] ^= 1 << position;
      }
    }
  }

  /** A bit for the position of each channel that may accept the frame. */
  candidates({ bytes, start, captured }: Frame): number {
    const { offsets, survivors } = this;
    let bits = this.all;
    for (let i = 0; i < offsets.length && offsets[i] < captured; i++) {
      bits &= survivors[(i << 8) | bytes.getUint8(start + offsets[i])];
    }
    return bits;
  }
}
