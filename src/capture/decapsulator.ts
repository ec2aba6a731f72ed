import { Ethernet } from "../decode/ethernet.ts";
import { ABSENT, IpProtocol, Layers } from "../decode/layers.ts";
import { frameInGre, frameInTzsp, frameInVxlan, isTruncatedInGre } from "../decode/tunnels.ts";
import { Frame, FrameFlag, LinkType } from "./frame.ts";

/** The UDP ports to which mirrors are sent. */
export interface TunnelPorts {
  readonly vxlan: readonly number[];
  readonly tzsp: readonly number[];
}

/** Finds the mirrored frame in a frame of a remote mirror. */
export class Decapsulator {
  private readonly layers = new Layers();
  private readonly inner = new Frame();

  constructor(private readonly ports: TunnelPorts) {
    this.inner.linkType = LinkType.Ethernet;
  }

  /** The result is borrowed until the next call. */
  unwrap(outer: Frame): Frame | undefined {
    const { layers, inner } = this;
    const { bytes } = outer;
    if (outer.flags & FrameFlag.Damaged) return undefined;
    layers.decode(bytes, outer.start, outer.captured, outer.length);
    const packetEnd = Math.min(layers.packetEnd, outer.start + outer.length);
    const end = Math.min(packetEnd, outer.start + outer.captured);
    const start = this.findFrame(bytes, end);
    if (start === ABSENT || start > end || start + Ethernet.HeaderSize > packetEnd) return undefined;
    inner.bytes = bytes;
    inner.start = start;
    inner.captured = end - start;
    inner.length = packetEnd - start;
    inner.time = outer.time;
    const isGre = layers.protocol === IpProtocol.Gre;
    const isCut = isGre && (layers.hasMoreFragments || isTruncatedInGre(bytes, layers.transport));
    // VXLAN never carries the FCS (RFC 7348).
    const isVxlan = !isGre && this.ports.vxlan.includes(layers.destinationPort);
    inner.flags = isCut || isVxlan ? 0 : FrameFlag.MayHaveFcs;
    if (isCut || layers.hasMoreFragments) inner.length = Math.max(inner.length, this.uncutEnd() - start);
    return inner;
  }

  private findFrame(bytes: DataView, end: number): number {
    const { protocol, transport, payload, destinationPort } = this.layers;
    if (transport === ABSENT) return ABSENT;
    if (protocol === IpProtocol.Gre) return frameInGre(bytes, transport, end);
    if (protocol !== IpProtocol.Udp) return ABSENT;
    if (this.ports.vxlan.includes(destinationPort)) return frameInVxlan(bytes, payload, end);
    return this.ports.tzsp.includes(destinationPort) ? frameInTzsp(bytes, payload, end) : ABSENT;
  }

  /** A first fragment, or a truncated copy, stands for the whole frame. UDP tells its length; in GRE, only an IP packet within does. */
  private uncutEnd(): number {
    const { layers, inner } = this;
    if (layers.protocol === IpProtocol.Udp) return layers.transport + inner.bytes.getUint16(layers.transport + 4);
    layers.decode(inner.bytes, inner.start, inner.captured, inner.length);
    return layers.packetEnd;
  }
}
