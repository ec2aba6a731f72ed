// Every host has as many conversations, and every conversation as many frames, as any other.
import { Random } from "../../src/random.ts";
import { FRAME_LENGTH, IP_LENGTH, type Station, smallFrames } from "./small-frames.ts";
import { repeated, shuffled, type Traffic } from "./workload.ts";

export interface Shape {
  readonly name: string;
  readonly frames: number;
  readonly hosts: number;
  readonly conversations: number;
  /** Each conversation has a client port of its own, as on a real network, unless this is set. */
  readonly onePort?: boolean;
}

export const OFFICE: Shape = { name: "office", frames: 10_000_000, hosts: 200, conversations: 2000 };
export const CAMPUS: Shape = { name: "campus", frames: 10_000_000, hosts: 10_000, conversations: 100_000 };
export const CORE: Shape = { name: "core", frames: 10_000_000, hosts: 50_000, conversations: 1_000_000 };

export const SERVICE_PORTS = [53, 123, 161, 443, 514, 5004];

export function clientPort(random: Random): number {
  return 49_152 + random.below(16_384);
}

/** At most 65,536, with the IP addresses from 10.1.0.0 on. */
export function stationsOf(hosts: number, random: Random): Station[] {
  return Array.from({ length: hosts }, (_, i) => ({
    mac: Buffer.of(2, random.below(256), random.below(256), random.below(256), i >> 8, i).readUIntBE(0, 6),
    ip: 0x0a01_0000 + i,
  }));
}

/** The sender is `conversation % hosts`. No two conversations have the same ends. */
export function receiverOf(conversation: number, hosts: number): number {
  return (conversation + 1 + 397 * Math.floor(conversation / hosts)) % hosts;
}

function chunksOf({ frames, hosts, conversations, onePort }: Shape): Iterable<Uint8Array> {
  const random = new Random(2819);
  const stations = stationsOf(hosts, random);
  const ports = new Uint16Array(2 * conversations).map((_, i) => {
    if (onePort) return 5004;
    return i % 2 ? random.pick(SERVICE_PORTS) : clientPort(random);
  });
  const order = shuffled(frames, conversations, random);
  return smallFrames(frames, (position) => {
    const conversation = order[position];
    return {
      from: stations[conversation % hosts],
      to: stations[receiverOf(conversation, hosts)],
      fromPort: ports[2 * conversation],
      toPort: ports[2 * conversation + 1],
      microseconds: position,
    };
  });
}

/** The frames come in random order, a microsecond apart. */
export function even(shape: Shape): Traffic {
  const { name, frames, hosts, conversations } = shape;
  const octets = frames * FRAME_LENGTH;
  const shared = (total: number, rows: number): number[] => repeated(rows, total / rows);
  return {
    name,
    frames,
    octets,
    ipOctets: frames * IP_LENGTH,
    hosts,
    ipHosts: hosts,
    conversations,
    chunks: () => chunksOf(shape),
    macColumns: () => ({
      hostOutPkts: shared(frames, hosts),
      hostTimeInOctets: shared(octets, hosts),
      matrixSDPkts: shared(frames, conversations),
      matrixDSOctets: shared(octets, conversations),
    }),
    ipColumns: () => ({
      "protocolDistStatsPkts.1.3": [frames],
      addressMapInserts: [hosts],
      nlHostInPkts: shared(frames, hosts),
      nlMatrixSDOctets: shared(octets, conversations),
    }),
  };
}
