import { type Frame, FrameFlag } from "../../capture/frame.ts";
import { Ethernet, longestNormalLength } from "../../codec/ethernet.ts";
import { LLDP_ETHER_TYPE } from "../../codec/lldp.ts";
import type { Appetite, PlannedTap, TapContext } from "../../engine/analyser.ts";
import { SideMessage } from "../../engine/records.ts";
import { copyOctets } from "../../memory/copy-octets.ts";
import { NO_ROOM } from "../../memory/ring.ts";

/** An LLDPDU in the side ring. */
export enum LldpWord {
  /** A double: milliseconds on the data clock. */
  Time = 0,
  Size = 2,
  Data = 3,
}

/** In octets: a jumbo frame's worth. What is longer is taken as cut off there. */
const MAX_PDU = 9216;

/** Hands a source's LLDP frames to the main thread. Its plan is whether to. */
export class LldpTap implements PlannedTap<boolean> {
  constructor(private readonly context: TapContext) {}

  follow(isOn: boolean): Appetite {
    return isOn ? "multicast" : "none";
  }

  see(frame: Frame, length: number): void {
    const { bytes, start, captured } = frame;
    // A remote mirror delivers LLDP with its own VLAN tags in front.
    const offset = Ethernet.HeaderSize + longestNormalLength(bytes, start, captured) - Ethernet.MaxLength;
    if (captured < offset || bytes.getUint16(start + offset - 2) !== LLDP_ETHER_TYPE) return;
    // Only what this machine sends on a live port has neither flag, and it is no neighbour of its own.
    if (!(frame.flags & (FrameFlag.MayHaveFcs | FrameFlag.MadeUpHeader))) return;

    const { output } = this.context;
    const size = Math.min(Math.min(captured, length - Ethernet.FcsSize) - offset, MAX_PDU);
    const messageWords = LldpWord.Data + ((size + 3) >> 2);
    const at = output.reserveSide(messageWords);
    if (at === NO_ROOM) return;
    const { words, doubles } = output.sideRing;
    doubles[(at + LldpWord.Time) / 2] = this.context.timeOf(frame);
    words[at + LldpWord.Size] = size;
    copyOctets(frame.bytes, frame.start + offset, size, words, at + LldpWord.Data);
    output.sideRing.commit(SideMessage.Lldpdu, messageWords);
  }
}
