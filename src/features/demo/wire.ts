// Writes the demo's frames into one buffer, with true checksums and a true FCS.
import { crc32 } from "../../codec/crc32.ts";
import { Ethernet, EtherType } from "../../codec/ethernet.ts";
import { ethernetFrame, halfWords, type VlanTag, viewOf } from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";

export interface Station {
  readonly mac: Uint8Array;
  /** Four octets or sixteen. */
  readonly ip: Uint8Array;
  /** From the probe to the station and back. */
  readonly rttUs: number;
}

export interface Host extends Station {
  readonly name: string;
}

export interface Marking {
  readonly dscp?: number;
  readonly tags?: readonly VlanTag[];
}

export interface Segment {
  flags: number;
  sequence: number;
  acknowledgement: number;
}

/** A payload is `head`, and then zeros up to its length. */
export const NO_HEAD = Buffer.alloc(0);

const LONGEST_FRAME = 1522;
const TCP_HEADER = 20;
const UDP_HEADER = 8;

/** One direction between two ports, with the headers that all its frames start with. */
export class Path {
  readonly headers: Buffer;
  /** Where the IP header starts. */
  readonly network: number;
  readonly isV4: boolean;
  sourcePort = 0;
  destinationPort = 0;
  /** The IPv4 ID of the last frame. */
  id = 0;

  constructor(protocol: IpProtocol, from: Station, to: Station, { dscp = 0, tags = [] }: Marking) {
    this.isV4 = from.ip.length === 4;
    const start = this.isV4
      ? halfWords(0x4500 | (dscp << 2), 0, 0, 0x4000, 0x4000 | protocol, 0)
      : halfWords(0x6000 | (dscp << 6), 0, 0, (protocol << 8) | 64);
    const payload = Buffer.concat([start, from.ip, to.ip]);
    const type = this.isV4 ? EtherType.IPv4 : EtherType.IPv6;
    this.network = 14 + 4 * tags.length;
    const padded = ethernetFrame({ source: from.mac, destination: to.mac, tags, type, payload });
    this.headers = padded.subarray(0, this.network + payload.length);
  }
}

/** To the server, and to the client. */
export function udpPaths(client: Station, server: Station, marking: Marking = {}): [Path, Path] {
  return [new Path(IpProtocol.Udp, client, server, marking), new Path(IpProtocol.Udp, server, client, marking)];
}

export class Wire {
  private readonly bytes = Buffer.alloc(LONGEST_FRAME);
  /** Of the buffer's start, by length. */
  private readonly views = Array.from({ length: LONGEST_FRAME + 1 }, (_, end) => viewOf(this.bytes.subarray(0, end)));
  /** What was written last, with its FCS. */
  frame = this.views[0];

  /** A frame that is complete already, whether sound or not. */
  copy(frame: Uint8Array): void {
    this.bytes.set(frame);
    this.frame = this.views[frame.length];
  }

  tcp(path: Path, { flags, sequence, acknowledgement }: Segment, head: Uint8Array, length: number): void {
    const { bytes } = this;
    const at = this.begin(path, TCP_HEADER, head, length);
    bytes.writeUint32BE(sequence >>> 0, at + 4);
    bytes.writeUint32BE(acknowledgement >>> 0, at + 8);
    bytes.writeUint16BE(0x5000 | flags, at + 12);
    bytes.writeUint16BE(0xffff, at + 14);
    bytes.writeUint16BE(this.transportChecksum(path, IpProtocol.Tcp, TCP_HEADER, head, length), at + 16);
    this.finish(at + TCP_HEADER + length);
  }

  udp(path: Path, head: Uint8Array, length = head.length): void {
    const at = this.begin(path, UDP_HEADER, head, length);
    this.bytes.writeUint16BE(UDP_HEADER + length, at + 4);
    this.bytes.writeUint16BE(this.transportChecksum(path, IpProtocol.Udp, UDP_HEADER, head, length) || 0xffff, at + 6);
    this.finish(at + UDP_HEADER + length);
  }

  /** Writes all but the transport header's fields after the ports, and returns where that header starts. */
  private begin(path: Path, headerLength: number, head: Uint8Array, length: number): number {
    const { bytes } = this;
    const { headers, network } = path;
    const at = headers.length;
    bytes.fill(0).set(headers);
    if (path.isV4) {
      path.id = (path.id + 1) & 0xffff;
      bytes.writeUint16BE(at - network + headerLength + length, network + 2);
      bytes.writeUint16BE(path.id, network + 4);
      bytes.writeUint16BE(this.checksum(network, at, 0), network + 10);
    } else bytes.writeUint16BE(headerLength + length, network + 4);
    bytes.writeUint16BE(path.sourcePort, at);
    bytes.writeUint16BE(path.destinationPort, at + 2);
    bytes.set(head, at + headerLength);
    return at;
  }

  /** The addresses of the pseudo-header lie just before the transport header, and the zeros after `head` add nothing. */
  private transportChecksum(path: Path, protocol: number, headerLength: number, head: Uint8Array, length: number) {
    const at = path.headers.length;
    return this.checksum(at - (path.isV4 ? 8 : 32), at + headerLength + head.length, protocol + headerLength + length);
  }

  /** RFC 1071. */
  private checksum(start: number, end: number, initial: number): number {
    let sum = initial;
    for (let at = start; at < end; at += 2) sum += this.bytes.readUint16BE(at);
    while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
    return ~sum & 0xffff;
  }

  private finish(end: number): void {
    const padded = Math.max(end, Ethernet.MinLength - Ethernet.FcsSize);
    this.frame = this.views[padded + Ethernet.FcsSize];
    this.frame.setInt32(padded, crc32(this.frame, 0, padded), true);
  }
}
