import { FrameFlag } from "../../capture/frame.ts";
import { Ethernet, longestNormalLength } from "../../codec/ethernet.ts";
import { LLDP_ETHER_TYPE } from "../../codec/lldp.ts";
import type { AnalyserKind, FrameAnalyser, FrameContext } from "../../engine/analyser.ts";
import { RecordFlag } from "../../engine/records.ts";
import { copyOctets } from "../../memory/copy-octets.ts";
import { NO_ROOM } from "../../memory/ring.ts";

/** An LLDPDU in the event queue. */
export enum LldpWord {
  /** A double: milliseconds on the data clock. */
  Time = 0,
  Size = 2,
  Data = 3,
}

/** In octets: a jumbo frame's worth. A longer PDU is truncated. */
const MAX_PDU = 9216;

/** The only type of event that the analyser sends. */
const LLDPDU = 0;

/** Hands a source's LLDP frames to the main thread. */
function lldpFrames({ events, timeOf }: FrameContext): FrameAnalyser<undefined> {
  return {
    selector: { etherTypes: [LLDP_ETHER_TYPE] },
    onFrame(frame, length, _, flags) {
      if (!(flags & RecordFlag.Multicast)) return;
      // Only frames that this machine sends on a live port have neither flag, and the machine is not its own neighbour.
      if (!(frame.flags & (FrameFlag.MayHaveFcs | FrameFlag.MadeUpHeader))) return;
      const { bytes, start, captured } = frame;
      // A remote mirror delivers LLDP with its own VLAN tags in front.
      const offset = Ethernet.HeaderSize + longestNormalLength(bytes, start, captured) - Ethernet.MaxLength;
      const size = Math.min(Math.min(captured, length - Ethernet.FcsSize) - offset, MAX_PDU);
      const messageWords = LldpWord.Data + ((size + 3) >> 2);
      const at = events.reserve(messageWords);
      if (at === NO_ROOM) return;
      events.doubles[(at + LldpWord.Time) / 2] = timeOf(frame);
      events.words[at + LldpWord.Size] = size;
      copyOctets(bytes, start + offset, size, events.words, at + LldpWord.Data);
      events.commit(LLDPDU, messageWords);
    },
  };
}

export const lldpAnalyser: AnalyserKind<undefined> = {
  name: "lldp",
  input: "frames",
  cost: 0,
  create: (_, context) => lldpFrames(context),
};
