import { closeSync, openSync, writeSync } from "node:fs";
import { EtherType } from "../src/decode/ethernet.ts";
import { IpProtocol } from "../src/decode/layers.ts";
import { ethernetFrame, ipPacket } from "../src/traffic/frames.ts";
import { pcapHeader, pcapRecord } from "../src/traffic/pcap.ts";
import { Random } from "../src/traffic/random.ts";

/** 60-byte IPv4 frames. Every host has as many conversations, and every conversation as many frames, as any other. */
export interface Workload {
  readonly name: string;
  readonly frames: number;
  readonly hosts: number;
  readonly conversations: number;
  /** Each conversation has a client port of its own, as on a real network, unless this is set. */
  readonly onePort?: boolean;
}

export const CAMPUS: Workload = { name: "campus", frames: 10_000_000, hosts: 10_000, conversations: 100_000 };
/** darkstat also keeps a table of ports for each host, which this spares it. */
export const CAMPUS_ONE_PORT: Workload = { ...CAMPUS, name: "campus on one UDP port", onePort: true };
export const CORE: Workload = { name: "core", frames: 10_000_000, hosts: 50_000, conversations: 1_000_000 };

/** With its FCS. */
export const FRAME_LENGTH = 64;

const SERVICE_PORTS = [53, 123, 161, 443, 514, 5004];
const RECORD_SIZE = 16 + 60;
const START_SECONDS = 1_700_000_000;

export function shuffle(numbers: Uint32Array, random: Random): void {
  for (let i = numbers.length - 1; i > 0; i--) {
    const other = random.below(i + 1);
    [numbers[i], numbers[other]] = [numbers[other], numbers[i]];
  }
}

/** One pcap record for each conversation. */
function conversationRecords({ hosts, conversations, onePort }: Workload, random: Random): Buffer {
  const stations = Array.from({ length: hosts }, (_, i) => ({
    mac: Buffer.from([2, random.below(256), random.below(256), random.below(256), i >> 8, i & 0xff]),
    ip: Buffer.from([10, 1, i >> 8, i & 0xff]),
  }));
  const records = Buffer.alloc(conversations * RECORD_SIZE);
  for (let i = 0; i < conversations; i++) {
    const from = stations[i % hosts];
    const to = stations[(i + 1 + 397 * Math.floor(i / hosts)) % hosts];
    const client = { ...from, port: onePort ? 5004 : 49_152 + random.below(16_384) };
    const server = { ...to, port: onePort ? 5004 : random.pick(SERVICE_PORTS) };
    const payload = ipPacket(IpProtocol.Udp, client, server, Buffer.alloc(18));
    const frame = ethernetFrame({ source: from.mac, destination: to.mac, type: EtherType.IPv4, payload });
    pcapRecord(frame, 0).copy(records, i * RECORD_SIZE);
  }
  return records;
}

/** The frames come in random order, a microsecond apart, so that no cache is helped by a pattern. */
export function writeWorkload(workload: Workload, path: string): void {
  const random = new Random(2819);
  const records = conversationRecords(workload, random);
  const order = Uint32Array.from({ length: workload.frames }, (_, i) => i % workload.conversations);
  shuffle(order, random);

  const fd = openSync(path, "w");
  writeSync(fd, pcapHeader());
  const chunk = Buffer.alloc(10_000 * RECORD_SIZE);
  for (let next = 0; next < order.length; ) {
    let at = 0;
    for (; at < chunk.length && next < order.length; at += RECORD_SIZE, next++) {
      records.copy(chunk, at, order[next] * RECORD_SIZE, (order[next] + 1) * RECORD_SIZE);
      chunk.writeUInt32LE(START_SECONDS + Math.floor(next / 1e6), at);
      chunk.writeUInt32LE(next % 1e6, at + 4);
    }
    writeSync(fd, chunk, 0, at);
  }
  closeSync(fd);
}
