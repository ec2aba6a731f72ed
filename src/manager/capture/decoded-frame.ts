import { Ethernet, EtherType, isVlanTag } from "../../codec/ethernet.ts";
import { ABSENT, IpProtocol, Ipv4, Ipv6, Layers } from "../../codec/layers.ts";
import { VLAN_BITS } from "./conditions.ts";

/** Longer than any frame, for when only the start of one is known. */
const UNKNOWN_LENGTH = 1 << 20;
/** Of SNAP, and of PPPoE with its protocol. */
const WRAPPER_SIZE = 8;
const IPV4_ID = 4;
const IPV6_NEXT_HEADER = 6;

/** What conditions ask about, from as much of a frame as has been downloaded. */
export class DecodedFrame {
  readonly layers = new Layers();
  /** Those of the tags, then the one beneath them. */
  readonly etherTypes: number[] = [];
  readonly vlans: number[] = [];

  constructor(
    readonly octets: Buffer,
    length = UNKNOWN_LENGTH,
  ) {
    this.layers.decode(new DataView(octets.buffer, octets.byteOffset, octets.length), 0, octets.length, length);
    for (let at = Ethernet.Type; at + 2 <= octets.length; at += Ethernet.TagSize) {
      const type = octets.readUInt16BE(at);
      this.etherTypes.push(type);
      if (!isVlanTag(type) || at + Ethernet.TagSize > octets.length) break;
      this.vlans.push(octets.readUInt16BE(at + 2) & VLAN_BITS);
    }
  }

  get macs(): Buffer[] {
    return [Ethernet.Source, Ethernet.Destination].map((at) => this.octets.subarray(at, at + Ethernet.AddressSize));
  }

  /** The source, then the destination; none if it is not IP. */
  get ips(): Buffer[] {
    const { ipVersion, network } = this.layers;
    if (ipVersion === 0) return [];
    const [source, size] = ipVersion === 4 ? [Ipv4.Source, 4] : [Ipv6.Source, 16];
    return [network + source, network + source + size].map((at) => this.octets.subarray(at, at + size));
  }

  /** In the same order. */
  get ports(): number[] {
    const { sourcePort, destinationPort } = this.layers;
    return sourcePort === ABSENT ? [] : [sourcePort, destinationPort];
  }

  /** Whether more octets could still change any of the above. */
  get isCutInHeaders(): boolean {
    const { etherType, ipVersion, protocol, transport, network } = this.layers;
    if (etherType === EtherType.Mpls || etherType === EtherType.MplsMulticast) return true;
    if (etherType !== EtherType.IPv4 && etherType !== EtherType.IPv6) {
      return network === ABSENT || network + WRAPPER_SIZE > this.octets.length;
    }
    return ipVersion === 0 || protocol === ABSENT || transport + 4 > this.octets.length;
  }

  get isLaterFragment(): boolean {
    return this.layers.transport === ABSENT && this.datagram !== undefined;
  }

  /** What the fragments of one IP datagram share. Undefined if this is no fragment. */
  get datagram(): string | undefined {
    const { ipVersion, network, protocol, transport, hasMoreFragments } = this.layers;
    if (ipVersion === 0 || (transport !== ABSENT && !hasMoreFragments)) return undefined;
    const id = ipVersion === 4 ? `${protocol} ${this.octets.readUInt16BE(network + IPV4_ID)}` : this.ipv6FragmentId();
    return id && `${Buffer.concat(this.ips).toString("hex")} ${id}`;
  }

  private ipv6FragmentId(): string | undefined {
    const { octets } = this;
    const { network } = this.layers;
    let next = octets[network + IPV6_NEXT_HEADER];
    for (let at = network + Ipv6.HeaderSize; at + 8 <= octets.length; at += 8 * (octets[at + 1] + 1)) {
      if (next === IpProtocol.Fragment) return octets.toString("hex", at + 4, at + 8);
      next = octets[at];
    }
    return undefined;
  }
}
