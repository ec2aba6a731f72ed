// Who is on the demo's network, and what they say to each other. Its IP addresses are private or for documentation.
import { EtherType } from "../../codec/ethernet.ts";
import {
  arpRequest,
  BROADCAST,
  ethernetFrame,
  halfWords,
  ipPacket,
  ipv4Address,
  mac,
  type VlanTag,
  withFcs,
} from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import type { Random } from "../../random.ts";

/** Frames that are sent in turn, over and over, while the flow is on. */
export interface Flow {
  readonly frames: readonly Buffer[];
  readonly framesPerSecond: number;
  /** The share of the time that it is on. */
  readonly spec: number;
}

interface Station {
  readonly mac: Uint8Array;
  readonly ip: Uint8Array;
}

interface Service {
  readonly protocol: IpProtocol;
  readonly port: number;
  /** Payload sizes in turn: positive from the client, negative from the server, and 0 for the client's ACK. */
  readonly sizes: readonly number[];
  readonly tags?: readonly VlanTag[];
}

const { Tcp, Udp } = IpProtocol;
const WEB: Service = { protocol: Tcp, port: 443, sizes: [517, -1440, -1440, 0, -1440, -812, 0, 93, -310, 0] };
const VIDEO_CALL: Service = { protocol: Udp, port: 443, sizes: [-1200, -1200, 1100, -180, 160] };
const DNS: Service = { protocol: Udp, port: 53, sizes: [38, -102] };
const FILE_SHARE: Service = { protocol: Tcp, port: 445, sizes: [117, -1460, -1460, 0, -1460, -640, 0] };
const BACKUP: Service = { protocol: Tcp, port: 22, sizes: [1460, 1460, 1460, 1460, -36] };
const PRINTING: Service = { protocol: Tcp, port: 631, sizes: [1460, 1460, 402, -220] };
const VOICE: Service = { protocol: Udp, port: 5004, sizes: [172, -172], tags: [{ tci: (5 << 13) | 20 }] };
const DISCOVERY: Service = { protocol: Udp, port: 5353, sizes: [46, 230] };

const DESKS = 36;
const PHONES = 8;
const DESK_VENDORS = ["f8:bc:12", "3c:22:fb", "54:e1:ad", "3c:52:82"];

function exchange(client: Station, server: Station, { protocol, port, sizes, tags }: Service): Buffer[] {
  const clientEnd = { ...client, port: 49_152 + client.mac[5] };
  const serverEnd = { ...server, port };
  return sizes.map((size) => {
    const [from, to] = size < 0 ? [serverEnd, clientEnd] : [clientEnd, serverEnd];
    const type = from.ip.length === 4 ? EtherType.IPv4 : EtherType.IPv6;
    const payload = ipPacket(protocol, from, to, Buffer.alloc(Math.abs(size)));
    return withFcs(ethernetFrame({ source: from.mac, destination: to.mac, tags, type, payload }));
  });
}

function ipv6Address(network: number, host: number): Buffer {
  return halfWords(0x2001, 0xdb8, network, 0, 0, 0, 0, host);
}

function spanningTree(bridge: Uint8Array): Flow {
  const id = Buffer.concat([halfWords(0x8000), bridge]);
  const timers = halfWords(0x8001, 0, 20 << 8, 2 << 8, 15 << 8);
  const payload = Buffer.concat([halfWords(0x4242, 0x0300, 0, 0), id, halfWords(0, 0), id, timers]);
  const frame = ethernetFrame({ source: bridge, destination: mac("01:80:c2:00:00:00"), type: payload.length, payload });
  return { frames: [withFcs(frame)], framesPerSecond: 0.5, spec: 1 };
}

/** One desk has a bad cable. */
function damagedFrames(frames: readonly Buffer[]): Flow {
  const flipped = frames.map((frame) => Buffer.from(frame.map((octet, i) => (i === 40 ? octet ^ 4 : octet))));
  return { frames: [...flipped, flipped[0].subarray(0, 48)], framesPerSecond: 0.5, spec: 0.7 };
}

export function officeFlows(random: Random): Flow[] {
  const station = (vendor: string, ip: string): Station => ({
    mac: Buffer.concat([mac(vendor), Buffer.from([random.below(256), random.below(256), random.below(256)])]),
    ip: ipv4Address(ip),
  });
  const router = station("00:1b:54", "10.0.10.1");
  const fileServer = station("00:25:90", "10.0.10.5");
  const nameServer = station("00:50:56", "10.0.10.6");
  const storage = station("00:11:32", "10.0.10.7");
  const printer = station("00:80:77", "10.0.10.9");
  const phoneExchange = station("00:50:56", "10.0.20.2");
  const everyResponder = { mac: mac("01:00:5e:00:00:fb"), ip: ipv4Address("224.0.0.251") };
  const site = (): Station => ({ mac: router.mac, ip: ipv4Address(`203.0.113.${1 + random.below(24)}`) });

  const flows = [spanningTree(station("00:1b:54", "10.0.10.2").mac)];
  const add = (frames: Buffer[], framesPerSecond: number, spec: number): void => {
    flows.push({ frames, framesPerSecond, spec });
  };
  add(exchange(fileServer, storage, BACKUP), 1800, 0.25);
  for (let i = 0; i < DESKS; i++) {
    const desk = station(random.pick(DESK_VENDORS), `10.0.10.${100 + i}`);
    // A few people make most of the traffic.
    const appetite = 1 / (1 + i / 3);
    const deskV6 = { ...desk, ip: ipv6Address(10, 100 + i) };
    const payload = arpRequest(desk.mac, desk.ip, router.ip);
    add(exchange(desk, site(), WEB), 240 * appetite, 0.4);
    add(exchange(deskV6, { mac: router.mac, ip: ipv6Address(0xcafe, 1 + (i % 5)) }, WEB), 90 * appetite, 0.3);
    add(exchange(desk, nameServer, DNS), 1, 0.8);
    add(exchange(desk, fileServer, FILE_SHARE), 300 * appetite, 0.12);
    add(exchange(desk, everyResponder, DISCOVERY), 0.1, 1);
    add([withFcs(ethernetFrame({ source: desk.mac, destination: BROADCAST, type: EtherType.Arp, payload }))], 0.1, 1);
    if (i % 9 === 2) add(exchange(desk, site(), VIDEO_CALL), 220, 0.5);
    if (i % 6 === 1) add(exchange(desk, printer, PRINTING), 80, 0.04);
    if (i === 4) flows.push(damagedFrames(exchange(desk, fileServer, BACKUP).slice(0, 3)));
  }
  for (let i = 0; i < PHONES; i++)
    add(exchange(station("00:04:f2", `10.0.20.${50 + i}`), phoneExchange, VOICE), 100, 0.3);
  return flows;
}
