import { Ethernet } from "../codec/ethernet.ts";
import { ABSENT, IpProtocol, Ipv4, Layers } from "../codec/layers.ts";
import { BRIDGED_ETHERNET, GENEVE_PORT, GTP_U_PORT, TunnelHeader, type TunnelName } from "../codec/tunnels.ts";
import { Frame, FrameFlag, LinkType } from "./frame.ts";
import { FrameBuffer } from "./frame-buffer.ts";
import { PacketType, replaceHeader } from "./link-types.ts";

/** The UDP ports to which mirrors are sent. */
export interface TunnelPorts {
  readonly vxlan: readonly number[];
  readonly tzsp: readonly number[];
}

/** Finds the frame or the packet that a tunnel or a remote mirror carries. It leaves the outer frame unchanged. */
export class Decapsulator {
  private readonly layers = new Layers();
  private readonly header = new TunnelHeader();
  private readonly inner = new Frame();
  private readonly buffer = new FrameBuffer();

  constructor(private readonly ports: TunnelPorts) {
    this.inner.linkType = LinkType.Ethernet;
  }

  /** Of the last frame that `unwrap` found something in. */
  get tunnelName(): TunnelName {
    return this.header.name;
  }

  /** The result is borrowed until the next call. */
  unwrap(outer: Frame): Frame | undefined {
    const { layers, header, inner } = this;
    const { bytes } = outer;
    if (outer.flags & FrameFlag.Damaged) return undefined;
    layers.decode(bytes, outer.start, outer.captured, outer.length);
    const packetEnd = Math.min(layers.packetEnd, outer.start + outer.length);
    const end = Math.min(packetEnd, outer.start + outer.captured);
    if (!this.readHeader(bytes, end)) return undefined;
    const start = header.payload;
    const isFrame = header.payloadType === BRIDGED_ETHERNET;
    if (start > end || start + (isFrame ? Ethernet.HeaderSize : Ipv4.HeaderSize) > packetEnd) return undefined;
    inner.bytes = bytes;
    inner.start = start;
    inner.captured = end - start;
    inner.length = packetEnd - start;
    inner.time = outer.time;
    inner.stamp = outer.stamp;
    inner.nanoseconds = outer.nanoseconds;
    inner.impliedTag = header.tagControl;

    // A first fragment, or a truncated copy, stands for the whole frame. UDP tells its length.
    const isGre = layers.protocol === IpProtocol.Gre;
    const isCut = layers.hasMoreFragments || header.isTruncated;
    if (isCut && !isGre) this.extendTo(layers.transport + bytes.getUint16(layers.transport + 4));
    // VXLAN and Geneve never carry the FCS (RFC 7348, RFC 8926).
    const mayHaveFcs = isGre ? !isCut : header.name === "TZSP";
    inner.flags = mayHaveFcs ? FrameFlag.MayHaveFcs | (outer.flags & FrameFlag.FoundFcs) : 0;
    if (!isFrame) {
      this.buffer.adopt(inner, Ethernet.HeaderSize);
      replaceHeader(inner, 0, header.payloadType, PacketType.Host);
    }
    // In GRE, only an IP packet within tells the length.
    if (isCut && isGre) {
      layers.decode(inner.bytes, inner.start, inner.captured, inner.length);
      this.extendTo(layers.packetEnd);
    }
    return inner;
  }

  private readHeader(bytes: DataView, end: number): boolean {
    const { header, ports } = this;
    const { protocol, transport, payload, destinationPort } = this.layers;
    if (transport === ABSENT) return false;
    if (protocol === IpProtocol.Gre) return header.readGre(bytes, transport, end);
    if (protocol !== IpProtocol.Udp) return false;
    if (ports.vxlan.includes(destinationPort)) return header.readVxlan(bytes, payload, end);
    if (ports.tzsp.includes(destinationPort)) return header.readTzsp(bytes, payload, end);
    if (destinationPort === GENEVE_PORT) return header.readGeneve(bytes, payload, end);
    return destinationPort === GTP_U_PORT && header.readGtp(bytes, payload, end);
  }

  private extendTo(end: number): void {
    const { inner } = this;
    inner.length = Math.max(inner.length, end - inner.start);
  }
}
