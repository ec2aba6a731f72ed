// Whole frames of realistic sizes, with skewed popularity, VLAN tags, IPv6, and both TCP and UDP.
import { Ethernet, EtherType } from "../../src/codec/ethernet.ts";
import { ethernetFrame, ipPacket } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { Random } from "../../src/random.ts";
import { sum } from "../statistics.ts";
import { clientPort, receiverOf, SERVICE_PORTS, type Shape, stationsOf } from "./even.ts";
import type { Station } from "./small-frames.ts";
import { repeated, START_MICROSECONDS, type Traffic } from "./workload.ts";

export const MIXED: Shape = { name: "mixed", frames: 3_000_000, hosts: 10_000, conversations: 100_000 };

/** Of IP packets, in the proportions 7:4:1 of the usual Internet mix. The smallest holds IPv6 and TCP. */
const IP_LENGTHS = [...repeated(7, 60), ...repeated(4, 576), 1500];
const VLANS = 16;
const CHUNK_SIZE = 1 << 20;

interface Conversation {
  readonly sender: number;
  readonly receiver: number;
  readonly isIpv6: boolean;
  readonly protocol: IpProtocol;
  readonly fromPort: number;
  readonly toPort: number;
  /** 0 for no tag. */
  readonly vlan: number;
  frames: number;
  octets: number;
}

function conversationsOf({ hosts, conversations }: Shape, random: Random): Conversation[] {
  return Array.from({ length: conversations }, (_, i) => ({
    sender: i % hosts,
    receiver: receiverOf(i, hosts),
    isIpv6: random.below(4) === 0,
    protocol: random.below(4) === 0 ? IpProtocol.Udp : IpProtocol.Tcp,
    fromPort: clientPort(random),
    toPort: random.pick(SERVICE_PORTS),
    vlan: random.below(2) * (1 + random.below(VLANS)),
    frames: 0,
    octets: 0,
  }));
}

function recordOf(conversation: Conversation, ipLength: number, stations: readonly Station[]): Buffer {
  const { sender, receiver, isIpv6, protocol, fromPort, toPort, vlan } = conversation;
  const [from, to] = [stations[sender], stations[receiver]].map((station) => ({
    mac: Buffer.from(station.mac.toString(16).padStart(12, "0"), "hex"),
    ip: Buffer.from(`${isIpv6 ? "20010db8".padEnd(24, "0") : ""}${station.ip.toString(16).padStart(8, "0")}`, "hex"),
  }));
  const data = Buffer.alloc(ipLength - (isIpv6 ? 40 : 20) - (protocol === IpProtocol.Tcp ? 20 : 8));
  const payload = ipPacket(protocol, { ...from, port: fromPort }, { ...to, port: toPort }, data);
  const [tags, type] = [vlan ? [{ tci: vlan }] : [], isIpv6 ? EtherType.IPv6 : EtherType.IPv4];
  return pcapRecord(ethernetFrame({ source: from.mac, destination: to.mac, tags, type, payload }), 0);
}

/** A total for each key. */
function tally(
  items: readonly Conversation[],
  keyOf: (item: Conversation) => number,
  field: "frames" | "octets",
): number[] {
  const totals = new Map<number, number>();
  for (const item of items) totals.set(keyOf(item), (totals.get(keyOf(item)) ?? 0) + item[field]);
  return [...totals.values()];
}

/** Each conversation has one frame at first. After that, the nth is about a nth as likely as the first. */
export function mixed(shape: Shape): Traffic {
  const { name, frames, hosts } = shape;
  const random = new Random(2613);
  const stations = stationsOf(hosts, random);
  const all = conversationsOf(shape, random);
  const order = new Uint32Array(frames).map((_, i) => (i < all.length ? i : (all.length + 1) ** random.fraction() - 1));
  const ipLengths = new Uint16Array(frames).map(() => random.pick(IP_LENGTHS));
  order.forEach((number, i) => {
    const conversation = all[number];
    conversation.frames++;
    conversation.octets +=
      Ethernet.HeaderSize + (conversation.vlan ? Ethernet.TagSize : 0) + ipLengths[i] + Ethernet.FcsSize;
  });
  const ipHost = (host: number, { isIpv6 }: Conversation): number => 2 * host + Number(isIpv6);
  const ipHosts = new Set(all.flatMap((each) => [ipHost(each.sender, each), ipHost(each.receiver, each)]));
  const ipSent = tally(all, (each) => ipHost(each.sender, each), "frames");

  return {
    name,
    frames,
    octets: sum(all.map(({ octets }) => octets)),
    ipOctets: ipLengths.reduce((total, length) => total + length, 0),
    hosts,
    ipHosts: ipHosts.size,
    conversations: all.length,
    *chunks(): Iterable<Uint8Array> {
      const records = new Map<number, Buffer>();
      const chunk = Buffer.alloc(CHUNK_SIZE);
      let at = pcapHeader().copy(chunk);
      for (const [i, number] of order.entries()) {
        const key = number * 2048 + ipLengths[i];
        const record = records.get(key) ?? recordOf(all[number], ipLengths[i], stations);
        records.set(key, record);
        if (at + record.length > chunk.length) {
          yield chunk.subarray(0, at);
          at = 0;
        }
        record.writeUInt32LE(START_MICROSECONDS / 1e6 + Math.floor(i / 1e6), 0);
        record.writeUInt32LE(i % 1e6, 4);
        at += record.copy(chunk, at);
      }
      yield chunk.subarray(0, at);
    },
    macColumns: () => ({
      hostOutPkts: tally(all, ({ sender }) => sender, "frames"),
      hostTimeInOctets: tally(all, ({ receiver }) => receiver, "octets"),
      matrixSDPkts: all.map((each) => each.frames),
      matrixDSOctets: all.map((each) => each.octets),
    }),
    ipColumns: () => ({
      "protocolDistStatsPkts.1.4": [sum(all.map((each) => (each.isIpv6 ? each.frames : 0)))],
      nlHostOutPkts: [...ipSent, ...repeated(ipHosts.size - ipSent.length, 0)],
      nlMatrixSDOctets: all.map((each) => each.octets),
      smonVlanIdStatsTotalPkts: tally(
        all.filter(({ vlan }) => vlan),
        ({ vlan }) => vlan,
        "frames",
      ),
    }),
  };
}
