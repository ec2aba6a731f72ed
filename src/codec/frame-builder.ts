// Builds well-formed frames, for the demo, the tests and the benchmarks.
import { crc32 } from "./crc32.ts";
import { Ethernet, EtherType } from "./ethernet.ts";
import { IpProtocol } from "./layers.ts";

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function mac(text: string): Buffer {
  return Buffer.from(text.replaceAll(":", ""), "hex");
}

export function ipv4Address(text: string): Buffer {
  return Buffer.from(text.split(".").map(Number));
}

export const BROADCAST = mac("ff:ff:ff:ff:ff:ff");

/** Big-endian 16-bit numbers. */
export function halfWords(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]));
}

export interface VlanTag {
  /** The priority and the VLAN's number. */
  readonly tci: number;
  readonly tpid?: number;
}

export interface EthernetFields {
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  /** Outermost first. */
  readonly tags?: readonly VlanTag[];
  /** An EtherType, or the payload's length for LLC. */
  readonly type: number;
  readonly payload: Uint8Array;
}

/** Padded to 60 octets, without an FCS. */
export function ethernetFrame({ source, destination, tags = [], type, payload }: EthernetFields): Buffer {
  const tagWords = tags.flatMap(({ tpid = EtherType.Vlan, tci }) => [tpid, tci]);
  const frame = Buffer.concat([destination, source, halfWords(...tagWords, type), payload]);
  return Buffer.concat([frame], Math.max(frame.length, Ethernet.MinLength - Ethernet.FcsSize));
}

export function withFcs(frame: Uint8Array): Buffer {
  const whole = Buffer.concat([frame], frame.length + Ethernet.FcsSize);
  whole.writeInt32LE(crc32(viewOf(whole), 0, frame.length), frame.length);
  return whole;
}

/** RFC 1071. */
function internetChecksum(...parts: Uint8Array[]): number {
  let sum = Buffer.concat(parts).reduce((total, octet, i) => total + (i % 2 ? octet : octet << 8), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

export interface Socket {
  /** Four octets or sixteen. */
  readonly ip: Uint8Array;
  readonly port: number;
}

/** An IPv4 or IPv6 packet, by the length of the addresses, that holds a UDP datagram or a TCP segment. */
export function ipPacket(protocol: IpProtocol, from: Socket, to: Socket, data: Uint8Array): Buffer {
  const isTcp = protocol === IpProtocol.Tcp;
  const rest = isTcp ? halfWords(0, 1, 0, 1, 0x5010, 0xffff, 0, 0) : halfWords(8 + data.length, 0);
  const segment = Buffer.concat([halfWords(from.port, to.port), rest, data]);
  const checksum = internetChecksum(from.ip, to.ip, halfWords(protocol, segment.length), segment);
  segment.writeUInt16BE(checksum || 0xffff, isTcp ? 16 : 6);
  if (from.ip.length === 16) {
    return Buffer.concat([halfWords(0x6000, 0, segment.length, (protocol << 8) | 64), from.ip, to.ip, segment]);
  }
  const header = Buffer.concat([
    halfWords(0x4500, 20 + segment.length, 0, 0x4000, 0x4000 | protocol, 0),
    from.ip,
    to.ip,
  ]);
  header.writeUInt16BE(internetChecksum(header), 10);
  return Buffer.concat([header, segment]);
}

export function arpRequest(senderMac: Uint8Array, senderIp: Uint8Array, targetIp: Uint8Array): Buffer {
  return Buffer.concat([halfWords(1, EtherType.IPv4, 0x0604, 1), senderMac, senderIp, Buffer.alloc(6), targetIp]);
}
