import { Ethernet, EtherType } from "../codec/ethernet.ts";
import { ABSENT, Layers } from "../codec/layers.ts";
import { type Frame, FrameFlag } from "./frame.ts";

const LONGEST_JUMBO = 16_384;

/** Measures frames that a switch or a packet broker has cut short: they look whole, but their IP length says more. */
export class SliceGauge {
  /** Of the last frame that was measured. */
  readonly layers = new Layers();

  /** What `frame.length` was before any slicing. */
  wholeLength(frame: Frame, hasFcs: boolean): number {
    const { layers } = this;
    const { bytes, start, captured, length } = frame;
    const fcsSize = hasFcs ? Ethernet.FcsSize : 0;
    layers.decode(bytes, start, captured, length - fcsSize);
    // A damaged frame's IP length cannot be trusted, and no switch slices to less than the shortest frame.
    if (frame.flags & FrameFlag.Damaged || (hasFcs && length < Ethernet.MinLength)) return length;
    if (layers.etherType === EtherType.Mpls || layers.etherType === EtherType.MplsMulticast) {
      // Beneath MPLS, IP is known by a length that fits. Here a transport header has to vouch for it instead.
      layers.decode(bytes, start, captured, LONGEST_JUMBO);
      if (layers.sourcePort === ABSENT || layers.packetEnd === start + LONGEST_JUMBO) return length;
    }
    return Math.max(length, layers.packetEnd - start + fcsSize);
  }
}
