import type { Frame } from "../../../capture/frame.ts";
import type { FilterPlan } from "./channel-plan.ts";

/** One octet to look at. */
enum Test {
  Offset,
  Mask,
  Value,
  Words,
}

/**
 * One row of filterTable (RFC 2819). Read to the letter, its rule for the not-mask would fail every frame when no
 * relevant bit has it set; as everywhere in the field, the rule then does not apply.
 */
export class FrameFilter {
  private readonly minCaptured: number;
  private readonly mustEqual: Int32Array;
  private readonly oneMustDiffer: Int32Array;
  private readonly status: number;
  private readonly statusMustEqual: number;
  private readonly statusMustDiffer: number;

  constructor({ pktDataOffset, pktData, pktDataMask, pktDataNotMask, ...plan }: FilterPlan) {
    const tests = (select: (notMask: number) => number): Int32Array =>
      Int32Array.from(
        [...pktData].flatMap((value, i) => {
          const mask = (pktDataMask.at(i) ?? 0xff) & select(pktDataNotMask.at(i) ?? 0);
          return mask === 0 ? [] : [pktDataOffset + i, mask, value];
        }),
      );
    this.minCaptured = pktData.length > 0 ? pktDataOffset + pktData.length : 0;
    this.mustEqual = tests((notMask) => ~notMask);
    this.oneMustDiffer = tests((notMask) => notMask);
    this.status = plan.pktStatus;
    this.statusMustEqual = plan.pktStatusMask & ~plan.pktStatusNotMask;
    this.statusMustDiffer = plan.pktStatusMask & plan.pktStatusNotMask;
  }

  matches(frame: Frame, status: number): boolean {
    const statusDifference = status ^ this.status;
    return (
      frame.captured >= this.minCaptured &&
      !differs(frame, this.mustEqual) &&
      (this.oneMustDiffer.length === 0 || differs(frame, this.oneMustDiffer)) &&
      (statusDifference & this.statusMustEqual) === 0 &&
      (this.statusMustDiffer === 0 || (statusDifference & this.statusMustDiffer) !== 0)
    );
  }
}

/** From the end, where addresses and ports differ soonest. */
function differs({ bytes, start }: Frame, tests: Int32Array): boolean {
  for (let at = tests.length - Test.Words; at >= 0; at -= Test.Words) {
    if ((bytes.getUint8(start + tests[at + Test.Offset]) ^ tests[at + Test.Value]) & tests[at + Test.Mask]) return true;
  }
  return false;
}
