// The messages that name hosts: DNS look-ups, DHCP leases and multicast DNS.
import { dhcpAck, dhcpRenewal } from "../../codec/builders/dhcp-builder.ts";
import {
  addressType,
  DnsFailure,
  DnsType,
  dnsAnswer,
  dnsFailure,
  dnsQuery,
  mdnsAnnouncement,
  mdnsQuery,
} from "../../codec/builders/dns-builder.ts";
import { ipv4Address, mac } from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { around, choosePorts, type Script, type Stage } from "./script.ts";
import { type Host, Path, type Station, udpPaths } from "./wire.ts";

const [DNS_PORT, DHCP_SERVER_PORT, DHCP_CLIENT_PORT, MDNS_PORT] = [53, 67, 68, 5353];
const MDNS_GROUP: Station = { mac: mac("01:00:5e:00:00:fb"), ip: ipv4Address("224.0.0.251"), rttUs: 0 };

/** Every host gives its name within this time of the start. */
const INTRODUCTIONS_US = 500e3;
const LOOK_UP_EVERY_US = 2.5e6;
const DISCOVER_EVERY_US = 10e6;
const ANNOUNCE_EVERY_US = 120e6;
const LEASE_SECONDS = 600;
const DHCP_SERVER_US = 1500;
const [CACHED_SHARE, CACHED_US, RECURSION_US] = [0.8, 300, 20_000];
const [FAILING_SHARE, MISTYPED_SHARE] = [0.005, 0.04];

/** One client's DNS. */
export class Resolver {
  constructor(
    private readonly stage: Stage,
    private readonly client: Station,
    private readonly server: Station,
  ) {}

  lookUp({ name, ip }: Host, afterUs: number): Script {
    return this.exchange(dnsQuery(name, addressType(ip)), dnsAnswer(name, ip), afterUs);
  }

  /** Look-ups that no connection follows. A few of them fail. */
  *browsing(hosts: readonly Host[]): Script {
    const { random } = this.stage;
    for (let pauseUs = random.below(LOOK_UP_EVERY_US); ; pauseUs = around(random, LOOK_UP_EVERY_US)) {
      const host = random.pick(hosts);
      const luck = random.fraction();
      if (luck < FAILING_SHARE) yield* this.fail(host.name, DnsFailure.ServerFailure, pauseUs);
      else if (luck < FAILING_SHARE + MISTYPED_SHARE) yield* this.fail(`w${host.name}`, DnsFailure.NameError, pauseUs);
      else yield* this.lookUp(host, pauseUs);
    }
  }

  private fail(name: string, code: DnsFailure, afterUs: number): Script {
    return this.exchange(dnsQuery(name, DnsType.A), dnsFailure(name, DnsType.A, code), afterUs);
  }

  private *exchange(query: Buffer, answer: Buffer, afterUs: number): Script {
    const { wire, random } = this.stage;
    const [toServer, toClient] = udpPaths(this.client, this.server);
    choosePorts(random, toServer, toClient, DNS_PORT);
    const id = random.below(0x10000);
    for (const message of [query, answer]) message.writeUint16BE(id);
    yield afterUs;
    wire.udp(toServer, query);
    yield this.server.rttUs + around(random, random.fraction() < CACHED_SHARE ? CACHED_US : RECURSION_US);
    wire.udp(toClient, answer);
  }
}

/** Renews a lease whenever half of it has passed. `ownMac` is for a client behind a router. */
export function* renewals({ wire, random }: Stage, client: Host, server: Station, ownMac = client.mac): Script {
  const lease = { mac: ownMac, ip: client.ip, hostName: client.name, serverIp: server.ip, seconds: LEASE_SECONDS };
  const [toServer, toClient] = udpPaths(client, server);
  toServer.sourcePort = toClient.destinationPort = DHCP_CLIENT_PORT;
  toServer.destinationPort = toClient.sourcePort = DHCP_SERVER_PORT;
  for (let pauseUs = random.below(INTRODUCTIONS_US); ; pauseUs = around(random, (1e6 * LEASE_SECONDS) / 2)) {
    const transaction = random.below(2 ** 32);
    yield pauseUs;
    wire.udp(toServer, dhcpRenewal(lease, transaction));
    yield server.rttUs + around(random, DHCP_SERVER_US);
    wire.udp(toClient, dhcpAck(lease, transaction));
  }
}

function* multicasts(
  { wire, random }: Stage,
  from: Station,
  message: Buffer,
  firstUs: number,
  everyUs: number,
): Script {
  const path = new Path(IpProtocol.Udp, from, MDNS_GROUP, {});
  path.sourcePort = path.destinationPort = MDNS_PORT;
  for (let pauseUs = random.below(firstUs); ; pauseUs = around(random, everyUs)) {
    yield pauseUs;
    wire.udp(path, message);
  }
}

/** Asks for printers. */
export function discoveries(stage: Stage, client: Station): Script {
  return multicasts(stage, client, mdnsQuery("_ipp._tcp.local", DnsType.Ptr), DISCOVER_EVERY_US, DISCOVER_EVERY_US);
}

/** Announces the first label of a host's name under `.local`. */
export function announcements(stage: Stage, host: Host, ...otherIps: readonly Uint8Array[]): Script {
  const message = mdnsAnnouncement(`${host.name.split(".")[0]}.local`, host.ip, ...otherIps);
  return multicasts(stage, host, message, INTRODUCTIONS_US, ANNOUNCE_EVERY_US);
}
