import type { RecordWriter } from "../record-writer.ts";
import { Total } from "../records.ts";
import type { NicCounts } from "./link.ts";

/**
 * Adds what the NIC counted between two readings to a source's totals. It does not say how long a discarded frame
 * was, so those add no octets, and a length error belongs to neither the undersize nor the oversize frames.
 */
export function tallyNicCounts(
  output: RecordWriter,
  before: NicCounts,
  now: NicCounts,
  deliversBadFrames: boolean,
): void {
  // A counter that went down was reset with its driver.
  const growth = (key: keyof NicCounts): number => Math.max(now[key] - before[key], 0);
  const { tally } = output;
  output.countLoss(Total.LostInNic, growth("lost"));
  tally[Total.Collisions] += growth("collisions");
  if (deliversBadFrames) return;
  const discarded = growth("crcErrors") + growth("lengthErrors");
  tally[Total.CrcErrors] += growth("crcErrors");
  tally[Total.AlignmentErrors] += growth("alignmentErrors");
  tally[Total.Frames] += discarded;
  tally[Total.BadFrames] += discarded;
}
