// Writes the TCP and UDP packets of flows as whole frames with true checksums, straight into the chunks of a file.
import { Ethernet, EtherType } from "../../src/codec/ethernet.ts";
import { viewOf } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import { pcapHeader } from "../../src/codec/pcap-writer.ts";
import { Random } from "../../src/random.ts";
import { checksum } from "./checksum.ts";
import { START_MICROSECONDS } from "./workload.ts";

export const MTU = 1500;

const CHUNK_SIZE = 1 << 20;
const RECORD_HEADER = 16;
/** With the timestamp option, as Linux sends it. So no frame is short enough to be padded, which some peers count. */
const TCP_HEADER = 32;
const UDP_HEADER = 8;

export enum Flags {
  Syn = 0x02,
  Ack = 0x10,
  FinAck = 0x11,
  SynAck = 0x12,
  PushAck = 0x18,
}

/** Each pair has the client's value first. */
export interface Flow {
  readonly protocol: IpProtocol.Tcp | IpProtocol.Udp;
  readonly isIpv6: boolean;
  /** An IPv4 address, or the last word of an address in 2001:db8::/96. */
  readonly hosts: readonly [number, number];
  readonly ports: readonly [number, number];
}

export interface FlowPacket {
  readonly flow: Flow;
  /** From the start of the file. */
  readonly microseconds: number;
  /** 0 from the client, 1 from the server. */
  readonly side: number;
  /** These three are for TCP. */
  readonly flags: number;
  readonly sequence: number;
  readonly acknowledged: number;
  /** The data, or the length of data that looks encrypted. */
  readonly data: Uint8Array | number;
}

/** Of IP and TCP or UDP together. */
export function headersOf({ isIpv6, protocol }: Flow): number {
  return (isIpv6 ? 40 : 20) + (protocol === IpProtocol.Tcp ? TCP_HEADER : UDP_HEADER);
}

export function lengthOf(data: FlowPacket["data"]): number {
  return typeof data === "number" ? data : data.length;
}

/** Returns where the IP header ends. */
function writeIp(view: DataView, at: number, { flow, side }: FlowPacket, length: number, id: number): number {
  if (flow.isIpv6) {
    view.setUint8(at, 0x60);
    view.setUint16(at + 4, length - 40);
    view.setUint16(at + 6, (flow.protocol << 8) | 64);
    for (const end of [0, 1]) {
      view.setUint32(at + 8 + 16 * end, 0x2001_0db8);
      view.setUint32(at + 20 + 16 * end, flow.hosts[side ^ end]);
    }
    return at + 40;
  }
  view.setUint32(at, 0x4500_0000 | length);
  view.setUint32(at + 4, (id << 16) | 0x4000);
  view.setUint16(at + 8, 0x4000 | flow.protocol);
  for (const end of [0, 1]) view.setUint32(at + 12 + 4 * end, flow.hosts[side ^ end]);
  view.setUint16(at + 10, checksum(view, at, at + 20, 0));
  return at + 20;
}

/** The data is in place already, and the addresses come just before `at`. */
function writeTransport(view: DataView, at: number, end: number, packet: FlowPacket): void {
  const { flow, side } = packet;
  const isTcp = flow.protocol === IpProtocol.Tcp;
  view.setUint16(at, flow.ports[side]);
  view.setUint16(at + 2, flow.ports[side ^ 1]);
  if (isTcp) {
    view.setUint32(at + 4, packet.sequence);
    view.setUint32(at + 8, packet.flags & Flags.Ack ? packet.acknowledged : 0);
    view.setUint16(at + 12, (TCP_HEADER << 10) | packet.flags);
    view.setUint16(at + 14, 64_240);
    // Two NOPs, and the timestamp option of RFC 7323.
    view.setUint32(at + 20, 0x0101_080a);
    view.setUint32(at + 24, 1 + packet.microseconds / 1000);
  } else view.setUint16(at + 4, end - at);
  const sum = checksum(view, at - (flow.isIpv6 ? 32 : 8), end, flow.protocol + end - at);
  view.setUint16(at + (isTcp ? 16 : 6), isTcp ? sum : sum || 0xffff);
}

/** A pcap file of packets that are in the order of their times. */
export function* flowFrames(frames: number, packetAt: (position: number) => FlowPacket): Iterable<Uint8Array> {
  const random = new Random(8446);
  const noise = new Uint8Array(2 * MTU).map(() => random.below(256));
  const chunk = Buffer.alloc(CHUNK_SIZE);
  const view = viewOf(chunk);
  let at = pcapHeader().copy(chunk);
  for (let position = 0; position < frames; position++) {
    if (at + RECORD_HEADER + Ethernet.HeaderSize + MTU > CHUNK_SIZE) {
      yield chunk.subarray(0, at);
      at = 0;
    }
    const packet = packetAt(position);
    const { flow, side, data, microseconds } = packet;
    const [frame, ip] = [at + RECORD_HEADER, at + RECORD_HEADER + Ethernet.HeaderSize];
    const payload = ip + headersOf(flow);
    const end = payload + lengthOf(data);
    chunk.fill(0, at, payload);
    chunk.set(typeof data === "number" ? noise.subarray(position % MTU, (position % MTU) + data) : data, payload);
    view.setUint32(at, START_MICROSECONDS / 1e6 + Math.floor(microseconds / 1e6), true);
    view.setUint32(at + 4, microseconds % 1e6, true);
    view.setUint32(at + 8, end - frame, true);
    view.setUint32(at + 12, end - frame, true);
    for (const place of [0, 1]) {
      view.setUint8(frame + 6 * place, 0x02);
      view.setUint32(frame + 6 * place + 2, flow.hosts[side ^ place ^ 1]);
    }
    view.setUint16(ip - 2, flow.isIpv6 ? EtherType.IPv6 : EtherType.IPv4);
    writeTransport(view, writeIp(view, ip, packet, end - ip, position), end, packet);
    at = end;
  }
  yield chunk.subarray(0, at);
}
