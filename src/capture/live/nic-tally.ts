import type { SinkOutput } from "../frame-sink.ts";
import { Total } from "../totals.ts";
import type { NicCounts } from "./link.ts";

/** The longest payload that switches commonly forward. */
export const JUMBO_MTU = 9216;

/** A counter that went down was reset with its driver. */
export function growthOf(before: number, now: number): number {
  return Math.max(now - before, 0);
}

/**
 * Adds what the NIC counted between two readings to a source's totals. It does not say how long a discarded frame
 * was, so those add no octets, and a length error belongs to neither the undersize nor the oversize frames.
 *
 * Drivers count a frame beyond the MTU as a length error. Switches forward no runts, so while the MTU leaves no room
 * for jumbo frames, length errors are taken for good frames that were lost. Returns how many of those there were.
 */
export function tallyNicCounts(
  output: SinkOutput,
  before: NicCounts,
  now: NicCounts,
  deliversBadFrames: boolean,
  mtu: number = JUMBO_MTU,
): number {
  const growth = (key: keyof NicCounts): number => growthOf(before[key], now[key]);
  const { tally } = output;
  const tooLong = mtu < JUMBO_MTU && !deliversBadFrames ? growth("lengthErrors") : 0;
  output.countLoss(Total.LostInNic, growth("lost") + tooLong);
  tally[Total.Collisions] += growth("collisions");
  if (deliversBadFrames) return 0;
  const discarded = growth("crcErrors") + growth("lengthErrors") - tooLong;
  tally[Total.CrcErrors] += growth("crcErrors");
  tally[Total.AlignmentErrors] += growth("alignmentErrors");
  tally[Total.Frames] += discarded;
  tally[Total.BadFrames] += discarded;
  return tooLong;
}
