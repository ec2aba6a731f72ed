import type { Frame } from "../../../capture/frame.ts";
import { ABSENT } from "../../../codec/layers.ts";
import type { Classifier } from "../../../engine/classifier.ts";
import type { FilterPlan } from "./channel-plan.ts";

/** Beyond any frame. An offset must stay positive as a 32-bit number. */
const FARTHEST_OFFSET = 2 ** 30 - 1;

/** One octet to look at. */
enum Test {
  Offset,
  Mask,
  Value,
  Words,
}

/**
 * One row of filterTable (RFC 2819). Read literally, the RFC's rule for the not-mask would fail every frame when no
 * relevant bit is set in it. As is usual in the field, the rule is skipped in that case.
 */
export class FrameFilter {
  private readonly minCaptured: number;
  private readonly mustEqual: Int32Array;
  private readonly oneMustDiffer: Int32Array;
  private readonly status: number;
  private readonly statusMustEqual: number;
  private readonly statusMustDiffer: number;
  private readonly dataProtocol: number;
  private readonly protocol: number;
  /** An early-out test that most frames fail, kept in plain fields for speed. Its mask is 0 if there is none. */
  readonly firstOffset: number;
  private readonly firstMask: number;
  private readonly firstValue: number;

  /** If the filter names a protocol, the classifier has decoded each frame before the filter sees it. */
  constructor(
    { pktDataOffset, pktData, pktDataMask, pktDataNotMask, ...plan }: FilterPlan,
    private readonly classifier: Classifier,
  ) {
    const tests = (select: (notMask: number) => number): Int32Array =>
      Int32Array.from(
        [...pktData].flatMap((value, i) => {
          const mask = (pktDataMask.at(i) ?? 0xff) & select(pktDataNotMask.at(i) ?? 0);
          return mask === 0 ? [] : [Math.min(pktDataOffset + i, FARTHEST_OFFSET), mask, value];
        }),
      );
    this.minCaptured = pktData.length > 0 ? pktDataOffset + pktData.length : 0;
    this.mustEqual = tests((notMask) => ~notMask);
    this.oneMustDiffer = tests((notMask) => notMask);
    const first = plan.protocolDirDataLocalIndex === 0 ? this.mustEqual.subarray(-Test.Words) : [];
    [this.firstOffset = 0, this.firstMask = 0, this.firstValue = 0] = first;
    this.dataProtocol = plan.protocolDirDataLocalIndex;
    this.protocol = plan.protocolDirLocalIndex;
    this.status = plan.pktStatus;
    this.statusMustEqual = plan.pktStatusMask & ~plan.pktStatusNotMask;
    this.statusMustDiffer = plan.pktStatusMask & plan.pktStatusNotMask;
  }

  matches(frame: Frame, status: number): boolean {
    const { firstOffset } = this;
    const isRuledOut = firstOffset < frame.captured && this.rulesOut(frame.bytes.getUint8(frame.start + firstOffset));
    return !isRuledOut && this.passesAll(frame, status);
  }

  /** Whether no frame matches that has this octet at `firstOffset`. */
  rulesOut(octet: number): boolean {
    return ((octet ^ this.firstValue) & this.firstMask) !== 0;
  }

  private passesAll(frame: Frame, status: number): boolean {
    const statusDifference = status ^ this.status;
    const start = this.dataProtocol === 0 ? frame.start : this.classifier.startOf(this.dataProtocol, frame);
    return (
      start !== ABSENT &&
      (this.protocol === 0 || this.classifier.protocols.includes(this.protocol)) &&
      frame.start + frame.captured - start >= this.minCaptured &&
      !differs(frame.bytes, start, this.mustEqual) &&
      (this.oneMustDiffer.length === 0 || differs(frame.bytes, start, this.oneMustDiffer)) &&
      (statusDifference & this.statusMustEqual) === 0 &&
      (this.statusMustDiffer === 0 || (statusDifference & this.statusMustDiffer) !== 0)
    );
  }
}

/** Compares from the last octet back, since addresses and ports differ most often in their last octets. */
function differs(bytes: DataView, start: number, tests: Int32Array): boolean {
  for (let at = tests.length - Test.Words; at >= 0; at -= Test.Words) {
    if ((bytes.getUint8(start + tests[at + Test.Offset]) ^ tests[at + Test.Value]) & tests[at + Test.Mask]) return true;
  }
  return false;
}
