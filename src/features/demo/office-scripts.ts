// Which of the demo's hosts says what to which.
import { EtherType } from "../../codec/ethernet.ts";
import { arpRequest, BROADCAST, ethernetFrame, halfWords, ipPacket, mac, withFcs } from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { announcements, discoveries, Resolver, renewals } from "./name-scripts.ts";
import { officeHosts } from "./office-hosts.ts";
import { STREAMS, TCP } from "./office-services.ts";
import type { Parties, Script, Stage } from "./script.ts";
import { TcpClient, type TcpService } from "./tcp-scripts.ts";
import { repeating, type StreamService, streams } from "./udp-scripts.ts";
import type { Host, Station } from "./wire.ts";

/** What is under way from the start begins within this time. */
const EARLY_US = 100_000;
const ZOOM_PORT = 8801;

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
  const hosts = officeHosts(random);
  const { router, nameServer, fileServer, storage, sites, ipv6Sites, desks } = hosts;
  const resolverOf = (client: Station) => new Resolver(stage, client, nameServer);
  const byName = (client: Station, server: Host): Parties => ({ client, server, resolver: resolverOf(client) });
  const early = () => random.below(EARLY_US);
  const tcp = (parties: Parties, service: TcpService, startUs = random.below(service.pauseUs)) =>
    new TcpClient(stage, parties, service).connections(startUs);
  const stream = (parties: Parties, service: StreamService, startUs = random.below(service.pauseUs)) =>
    streams(stage, parties, service, startUs);
  const [reception, design, meetingRoom, , accounts, warehouse, , sales] = desks;

  const scripts = [
    repeating(stage, [spanningTree(hosts.bridge.mac)], 2e6),
    ...[nameServer, fileServer, storage, hosts.printer].map((host) => announcements(stage, host)),
    stream(byName(reception, hosts.youTube), STREAMS.video, early()),
    stream(byName(meetingRoom, hosts.teams), STREAMS.meeting, early()),
    stream(byName(design, hosts.zoom), { ...STREAMS.meeting, port: ZOOM_PORT }),
    ...hosts.peers.map((server) => tcp({ client: warehouse, server }, TCP.torrent, early())),
    tcp(byName(fileServer, storage), TCP.backup, 15e6),
    tcp(byName(storage, hosts.backblaze), TCP.cloudBackup, early()),
    renewals(stage, hosts.homeWorker, nameServer, hosts.homeWorkerMac),
    tcp(byName(hosts.homeWorker, hosts.mailServer), TCP.lossyMail),
    repeating(stage, damagedFrames(accounts, fileServer), 2.5e6),
    new TcpClient(stage, { client: sales, server: storage }, { ...TCP.web, port: 8443 }).refusals(0),
  ];
  for (const [i, desk] of desks.entries()) {
    const resolver = resolverOf(desk);
    const overIpv6 = { client: { ...desk, ip: desk.ipv6 }, server: ipv6Sites[i % ipv6Sites.length], resolver };
    // A few people make most of the traffic.
    const idleness = 1 + i / 3;
    const payload = arpRequest(desk.mac, desk.ip, router.ip);
    const arp = withFcs(ethernetFrame({ source: desk.mac, destination: BROADCAST, type: EtherType.Arp, payload }));
    scripts.push(
      renewals(stage, desk, nameServer),
      announcements(stage, desk, desk.ipv6),
      tcp(byName(desk, sites[i % sites.length]), { ...TCP.web, pauseUs: TCP.web.pauseUs * idleness }),
      tcp(overIpv6, { ...TCP.web, pauseUs: 3 * TCP.web.pauseUs * idleness }),
      tcp(byName(desk, fileServer), { ...TCP.fileShare, thinkUs: TCP.fileShare.thinkUs * idleness }),
      resolver.browsing([...sites, ...ipv6Sites]),
      discoveries(stage, desk),
      repeating(stage, [arp], 10e6),
    );
    if (i % 6 === 0) scripts.push(tcp(byName(desk, hosts.intranet), TCP.slowIntranet));
    if (i % 6 === 1) scripts.push(tcp({ client: desk, server: hosts.printer }, TCP.printing));
    if (i % 9 === 3) scripts.push(tcp(byName(desk, hosts.shop), TCP.farShop));
  }
  for (const [i, phone] of hosts.phones.entries()) {
    scripts.push(
      renewals(stage, phone, nameServer),
      stream(byName(phone, hosts.phoneExchange), STREAMS.voice, i % 2 === 0 ? early() : undefined),
    );
  }
  return scripts;
}
