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
  withFcs,
} from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import type { Script, Stage } from "./script.ts";
import { TcpClient, type TcpService } from "./tcp-scripts.ts";
import { type CallService, calls, discoveries, lookUps, lookUpsOf, repeating } from "./udp-scripts.ts";
import type { Station } from "./wire.ts";

const [CS1, AF21, AF41, EF] = [8, 18, 34, 46];

// biome-ignore format: a service a line
const TCP = {
  web: { port: 443, isTls: true, requestOctets: 500, responseOctets: 40e3, serverTimeUs: 8000, thinkUs: 150e3, requests: 6, pauseUs: 4.5e6 },
  fileShare: { port: 445, requestOctets: 120, responseOctets: 30e3, serverTimeUs: 2000, thinkUs: 1.2e6, requests: 200, pauseUs: 10e6 },
  backup: { port: 22, dscp: CS1, requestOctets: 64e3, responseOctets: 36, serverTimeUs: 1500, thinkUs: 20e3, requests: 330, pauseUs: 30e6 },
  printing: { port: 631, requestOctets: 40e3, responseOctets: 220, serverTimeUs: 15e3, thinkUs: 100e3, requests: 3, pauseUs: 40e6 },
  slowIntranet: { port: 443, isTls: true, dscp: AF21, requestOctets: 700, responseOctets: 9000, serverTimeUs: 800e3, thinkUs: 200e3, requests: 2, pauseUs: 2e6 },
  farShop: { port: 443, isTls: true, requestOctets: 500, responseOctets: 12e3, serverTimeUs: 6000, thinkUs: 200e3, requests: 3, pauseUs: 2e6 },
  lossyMail: { port: 993, isTls: true, requestOctets: 80, responseOctets: 30e3, serverTimeUs: 3000, thinkUs: 100e3, requests: 4, pauseUs: 500e3, loss: 0.1 },
} satisfies Record<string, TcpService>;

// biome-ignore format: a service a line
const CALLS = {
  video: { port: 443, dscp: AF41, sizes: [1100, -1200, -1200, -180, 160], framesPerSecond: 220, callUs: 20e6, pauseUs: 20e6 },
  voice: { port: 5004, dscp: EF, tags: [{ tci: (5 << 13) | 20 }], sizes: [172, -172], framesPerSecond: 100, callUs: 12e6, pauseUs: 28e6 },
} satisfies Record<string, CallService>;

const DESKS = 36;
const PHONES = 8;
const SITES = 24;
const IPV6_SITES = 5;
const DESK_VENDORS = ["f8:bc:12", "3c:22:fb", "54:e1:ad", "3c:52:82"];
const SERVER_RTT_US = 200;
const DESK_RTT_US = 400;

function ipv6Address(network: number, host: number): Buffer {
  return halfWords(0x2001, 0xdb8, network, 0, 0, 0, 0, host);
}

function spanningTree(bridge: Uint8Array): Buffer {
  const id = Buffer.concat([halfWords(0x8000), bridge]);
  const timers = halfWords(0x8001, 0, 20 << 8, 2 << 8, 15 << 8);
  const payload = Buffer.concat([halfWords(0x4242, 0x0300, 0, 0), id, halfWords(0, 0), id, timers]);
  const destination = mac("01:80:c2:00:00:00");
  return withFcs(ethernetFrame({ source: bridge, destination, type: payload.length, payload }));
}

/** What a bad cable makes of a station's frames: three with a flipped bit, and a fragment. */
function damagedFrames(from: Station, to: Station): Buffer[] {
  const payload = ipPacket(IpProtocol.Udp, { ...from, port: 49_151 }, { ...to, port: 9 }, Buffer.alloc(1472));
  const frame = withFcs(ethernetFrame({ source: from.mac, destination: to.mac, type: EtherType.IPv4, payload }));
  frame[100] ^= 4;
  return [frame, frame, frame, frame.subarray(0, 48)];
}

export function officeScripts(stage: Stage): Script[] {
  const { random } = stage;
  const station = (vendor: string, ip: string, rttUs = SERVER_RTT_US): Station => ({
    mac: Buffer.concat([mac(vendor), Buffer.from([random.below(256), random.below(256), random.below(256)])]),
    ip: ipv4Address(ip),
    rttUs,
  });
  const router = station("00:1b:54", "10.0.10.1");
  const fileServer = station("00:25:90", "10.0.10.5");
  const nameServer = station("00:50:56", "10.0.10.6");
  const storage = station("00:11:32", "10.0.10.7");
  const printer = station("00:80:77", "10.0.10.9");
  const phoneExchange = station("00:50:56", "10.0.20.2");
  const bridge = station("00:1b:54", "10.0.10.2");
  const intranet = station("00:50:56", "10.0.10.8");
  const mailServer = station("00:50:56", "10.0.10.11");
  const everyResponder = { mac: mac("01:00:5e:00:00:fb"), ip: ipv4Address("224.0.0.251"), rttUs: 0 };
  const routed = (ip: Uint8Array, rttUs: number): Station => ({ mac: router.mac, ip, rttUs });
  const shop = routed(ipv4Address("198.51.100.20"), 180_000);
  const homeWorker = routed(ipv4Address("10.0.30.17"), 35_000);
  const sites = Array.from({ length: SITES }, (_, i) => routed(ipv4Address(`203.0.113.${i + 1}`), 4000 + 500 * i));
  const ipv6Sites = Array.from({ length: IPV6_SITES }, (_, i) => routed(ipv6Address(0xcafe, i + 1), 6000 + 1000 * i));
  const names = [
    { name: "intranet.example.net", ip: intranet.ip },
    { name: "shop.example.com", ip: shop.ip },
    ...sites.map(({ ip }, i) => ({ name: `www${i + 1}.example.com`, ip })),
    ...ipv6Sites.map(({ ip }, i) => ({ name: `www${i + 1}.example.org`, ip })),
  ].map(lookUpsOf);

  const tcp = (client: Station, server: Station, service: TcpService, startUs = random.below(service.pauseUs)) =>
    new TcpClient(stage, client, server, service).connections(startUs);
  /** Half of the calls are under way from the start. */
  const call = (client: Station, server: Station, service: CallService, isEarly: boolean) =>
    calls(stage, client, server, service, random.below(isEarly ? 100_000 : service.pauseUs));

  const scripts = [
    repeating(stage, [spanningTree(bridge.mac)], 2e6),
    tcp(fileServer, storage, TCP.backup, 15e6),
    tcp(homeWorker, mailServer, TCP.lossyMail),
  ];
  for (let i = 0; i < DESKS; i++) {
    const desk = station(random.pick(DESK_VENDORS), `10.0.10.${100 + i}`, DESK_RTT_US);
    const deskV6 = { ...desk, ip: ipv6Address(10, 100 + i) };
    // A few people make most of the traffic.
    const idleness = 1 + i / 3;
    const payload = arpRequest(desk.mac, desk.ip, router.ip);
    const arp = withFcs(ethernetFrame({ source: desk.mac, destination: BROADCAST, type: EtherType.Arp, payload }));
    scripts.push(
      tcp(desk, random.pick(sites), { ...TCP.web, pauseUs: TCP.web.pauseUs * idleness }),
      tcp(deskV6, ipv6Sites[i % IPV6_SITES], { ...TCP.web, pauseUs: 3 * TCP.web.pauseUs * idleness }),
      tcp(desk, fileServer, { ...TCP.fileShare, thinkUs: TCP.fileShare.thinkUs * idleness }),
      lookUps(stage, desk, nameServer, names),
      discoveries(stage, desk, everyResponder),
      repeating(stage, [arp], 10e6),
    );
    if (i % 6 === 0) scripts.push(tcp(desk, intranet, TCP.slowIntranet));
    if (i % 6 === 1) scripts.push(tcp(desk, printer, TCP.printing));
    if (i % 9 === 2) scripts.push(call(desk, random.pick(sites), CALLS.video, i % 2 === 0));
    if (i % 9 === 3) scripts.push(tcp(desk, shop, TCP.farShop));
    if (i === 4) scripts.push(repeating(stage, damagedFrames(desk, fileServer), 2.5e6));
    if (i === 7) scripts.push(new TcpClient(stage, desk, storage, { ...TCP.web, port: 8443 }).refusals(0));
  }
  for (let i = 0; i < PHONES; i++) {
    scripts.push(call(station("00:04:f2", `10.0.20.${50 + i}`), phoneExchange, CALLS.voice, i % 2 === 0));
  }
  return scripts;
}
