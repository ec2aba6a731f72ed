// Hosts that come once: each renews a lease, looks up a new name, and connects to it with a hello.
import { dhcpAck, dhcpRenewal } from "../../src/codec/builders/dhcp-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import type { Random } from "../../src/random.ts";
import { dnsMessages, type Opening } from "../workloads/dialogues.ts";
import { Flags, type Flow, type FlowPacket } from "../workloads/flow-frames.ts";
import { openingOf } from "../workloads/openings.ts";

const [CLIENTS, SERVERS, FORGED] = [12, 13, 14].map((network) => network * 2 ** 24);
/** It serves DHCP and DNS, and is the victim of the flood. */
const GATEWAY = CLIENTS - 1;
/** TLS, HTTP and QUIC. */
const SERVICES = [
  [IpProtocol.Tcp, 443],
  [IpProtocol.Tcp, 80],
  [IpProtocol.Udp, 443],
] as const;

type Step = readonly [side: number, flags: number, data: Uint8Array];

const NOTHING = Buffer.alloc(0);
const octetsOf = (address: number): Buffer => Buffer.from(address.toString(16).padStart(8, "0"), "hex");

function flowOf(protocol: Flow["protocol"], hosts: Flow["hosts"], ports: Flow["ports"]): Flow {
  return { protocol, isIpv6: false, hosts, ports };
}

function packetsOf(flow: Flow, steps: readonly Step[]): FlowPacket[] {
  const next = [1, 1];
  return steps.map(([side, flags, data]) => {
    const packet = { flow, microseconds: 0, side, flags, sequence: next[side], acknowledged: next[side ^ 1], data };
    next[side] += flags === Flags.Ack || flags === Flags.PushAck ? data.length : 1;
    return packet;
  });
}

function exchange(flow: Flow, { request, response }: Opening): FlowPacket[] {
  const steps = [...request.map((data): Step => [0, Flags.PushAck, data]), [1, Flags.PushAck, response] as const];
  if (flow.protocol === IpProtocol.Udp) return packetsOf(flow, steps);
  const bare = (...flags: Flags[]): Step[] => flags.map((each, place) => [place % 2, each, NOTHING]);
  const [opening, closing] = [bare(Flags.Syn, Flags.SynAck, Flags.Ack), bare(Flags.FinAck, Flags.FinAck, Flags.Ack)];
  return packetsOf(flow, [...opening, ...steps, ...closing]);
}

export function visit(number: number, random: Random): FlowPacket[] {
  const [client, server, domain] = [CLIENTS + number, SERVERS + number, `site${number}.example`];
  const ip = octetsOf(client);
  const mac = Buffer.concat([Buffer.of(2, 0), ip]);
  const lease = { mac, ip, hostName: `guest${number}`, serverIp: octetsOf(GATEWAY), seconds: 3600 };
  const [protocol, port] = SERVICES[number % SERVICES.length];
  const connection = flowOf(protocol, [client, server], [32_768 + random.below(28_000), port]);
  return [
    ...exchange(flowOf(IpProtocol.Udp, [client, GATEWAY], [68, 67]), {
      request: [dhcpRenewal(lease, number)],
      response: dhcpAck(lease, number),
    }),
    ...exchange(flowOf(IpProtocol.Udp, [client, GATEWAY], [40_000, 53]), dnsMessages(number % 65_536, domain, server)),
    ...exchange(connection, openingOf(connection, domain, random)),
  ];
}

export function forgedSyn(random: Random): FlowPacket {
  const flow = flowOf(IpProtocol.Tcp, [FORGED + random.below(2 ** 24), GATEWAY], [1024 + random.below(64_000), 443]);
  return packetsOf(flow, [[0, Flags.Syn, NOTHING]])[0];
}
