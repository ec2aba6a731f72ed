import { FrameFlag } from "../../../capture/frame.ts";
import { EtherType } from "../../../codec/ethernet.ts";
import { type AnalyserKind, type FrameAnalyser, type FrameContext, FrameStatus } from "../../../engine/analyser.ts";
import { NOT_PPPOE, PppCounter, pppoeStart } from "./ppp-counter.ts";
import type { Inspection } from "./ppp-spec.ts";

/** Hands a source's PPPoE frames and serial PPP frames to a PppCounter. */
function pppFrames(inspection: Inspection | undefined, context: FrameContext): FrameAnalyser<Inspection | undefined> {
  const counter = new PppCounter(context);
  counter.configure(inspection);
  return {
    configure: (next) => counter.configure(next),
    selector: { etherTypes: [EtherType.PppoeSession, EtherType.PppoeDiscovery], frameFlags: FrameFlag.Serial },
    onFrame(frame, _, status) {
      const header = pppoeStart(frame.bytes, frame.start, frame.start + frame.captured);
      if (header !== NOT_PPPOE) counter.ethernetFrame(frame, header, (status & FrameStatus.Damaged) !== 0);
      else if (frame.flags & FrameFlag.Serial) counter.serialFrame(frame);
    },
    flush: (isBarrier) => counter.flush(isBarrier),
  };
}

export const pppAnalyser: AnalyserKind<Inspection | undefined> = {
  name: "ppp",
  input: "frames",
  cost: 0,
  create: pppFrames,
};
