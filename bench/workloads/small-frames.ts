// Files of 60-byte UDP frames. One record is patched, since building millions of frames would outlast the benchmark.
import { EtherType } from "../../src/codec/ethernet.ts";
import { ethernetFrame, ipPacket } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { checksum } from "./checksum.ts";
import { START_MICROSECONDS } from "./workload.ts";

/** With its FCS. */
export const FRAME_LENGTH = 64;
export const IP_LENGTH = 46;

const UDP_LENGTH = 26;
const CHUNK_RECORDS = 10_000;

/** Offsets in a pcap record. */
enum At {
  Seconds = 0,
  Microseconds = 4,
  DestinationMac = 16,
  SourceMac = 22,
  Ip = 30,
  IpChecksum = 40,
  SourceIp = 42,
  DestinationIp = 46,
  SourcePort = 50,
  DestinationPort = 52,
  UdpChecksum = 56,
  End = 76,
}

export interface Station {
  /** 48 bits. */
  readonly mac: number;
  readonly ip: number;
}

export interface SmallFrame {
  readonly from: Station;
  readonly to: Station;
  readonly fromPort: number;
  readonly toPort: number;
  /** From the start of the file. */
  readonly microseconds: number;
}

function setMac(view: DataView, at: number, mac: number): void {
  view.setUint16(at, mac / 2 ** 32);
  view.setUint32(at + 2, mac >>> 0);
}

function patch(view: DataView, at: number, { from, to, fromPort, toPort, microseconds }: SmallFrame): void {
  view.setUint32(at + At.Seconds, START_MICROSECONDS / 1e6 + Math.floor(microseconds / 1e6), true);
  view.setUint32(at + At.Microseconds, microseconds % 1e6, true);
  setMac(view, at + At.DestinationMac, to.mac);
  setMac(view, at + At.SourceMac, from.mac);
  view.setUint32(at + At.SourceIp, from.ip);
  view.setUint32(at + At.DestinationIp, to.ip);
  view.setUint16(at + At.SourcePort, fromPort);
  view.setUint16(at + At.DestinationPort, toPort);
  view.setUint16(at + At.IpChecksum, 0);
  view.setUint16(at + At.IpChecksum, checksum(view, at + At.Ip, at + At.SourcePort, 0));
  // The data is all zero, and adds nothing.
  const udp = checksum(view, at + At.SourceIp, at + At.UdpChecksum, IpProtocol.Udp + UDP_LENGTH);
  view.setUint16(at + At.UdpChecksum, udp || 0xffff);
}

export function* smallFrames(frames: number, frameAt: (position: number) => SmallFrame): Iterable<Uint8Array> {
  const [mac, socket] = [Buffer.alloc(6), { ip: Buffer.alloc(4), port: 0 }];
  const payload = ipPacket(IpProtocol.Udp, socket, socket, Buffer.alloc(UDP_LENGTH - 8));
  const record = pcapRecord(ethernetFrame({ source: mac, destination: mac, type: EtherType.IPv4, payload }), 0);
  const chunk = Buffer.alloc(CHUNK_RECORDS * At.End, record);
  const view = new DataView(chunk.buffer, chunk.byteOffset);
  yield pcapHeader();
  for (let first = 0; first < frames; first += CHUNK_RECORDS) {
    const count = Math.min(CHUNK_RECORDS, frames - first);
    for (let i = 0; i < count; i++) patch(view, i * At.End, frameAt(first + i));
    yield chunk.subarray(0, count * At.End);
  }
}
