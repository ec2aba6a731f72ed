// Builds PPP packets, whole connections of them, and what carries them.
import { createHash } from "node:crypto";
import { EtherType } from "../../../codec/ethernet.ts";
import { BROADCAST, ethernetFrame, halfWords, ipv4Address } from "../../../codec/frame-builder.ts";
import { Code, Discovery, IpcpOption, LcpOption, Protocol } from "../../../codec/ppp.ts";

/** A PPP frame from its protocol field on; or, with `discovery`, the tags of a PPPoE discovery packet. */
export interface Sent {
  readonly isFromSubscriber: boolean;
  readonly bytes: Buffer;
  readonly discovery?: Discovery;
}

export function fromSubscriber(bytes: Buffer): Sent {
  return { isFromSubscriber: true, bytes };
}

export function fromConcentrator(bytes: Buffer): Sent {
  return { isFromSubscriber: false, bytes };
}

export function packet(protocol: Protocol, code: number, id: number, ...parts: Uint8Array[]): Buffer {
  const data = Buffer.concat(parts);
  return Buffer.concat([halfWords(protocol, (code << 8) | (id & 0xff), 4 + data.length), data]);
}

export function option(type: number, ...parts: Uint8Array[]): Buffer {
  const value = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(type, 2 + value.length), value]);
}

function counted(value: Uint8Array): Buffer {
  return Buffer.concat([Buffer.of(value.length), value]);
}

const MAGIC = { concentrator: halfWords(0x0c0c, 1), subscriber: halfWords(0x0505, 2) };
const AUTHENTICATION = {
  pap: halfWords(Protocol.Pap),
  chap: Buffer.concat([halfWords(Protocol.Chap), Buffer.of(5)]),
  msChapV2: Buffer.concat([halfWords(Protocol.Chap), Buffer.of(0x81)]),
};

export interface Connection {
  readonly user: string;
  readonly password: string;
  readonly address: string;
  readonly authentication?: keyof typeof AUTHENTICATION;
  readonly isRefused?: boolean;
  /** The concentrator's. */
  readonly mru?: number;
  readonly dns?: string;
  /** More LCP options for the concentrator to ask for. */
  readonly options?: readonly Buffer[];
}

function agreed(sender: (bytes: Buffer) => Sent, protocol: Protocol, id: number, options: readonly Buffer[]): Sent[] {
  const receiver = sender === fromSubscriber ? fromConcentrator : fromSubscriber;
  return [
    sender(packet(protocol, Code.ConfigureRequest, id, ...options)),
    receiver(packet(protocol, Code.ConfigureAck, id, ...options)),
  ];
}

function authenticating({ user, password, authentication = "chap", isRefused }: Connection): Sent[] {
  const [name, secret] = [Buffer.from(user), Buffer.from(password)];
  const message = Buffer.from(isRefused ? "Authentication failed" : "");
  if (authentication === "pap") {
    return [
      fromSubscriber(packet(Protocol.Pap, 1, 1, counted(name), counted(secret))),
      fromConcentrator(packet(Protocol.Pap, isRefused ? 3 : 2, 1, counted(message))),
    ];
  }
  const challenge = createHash("md5").update(name).digest();
  const digest = createHash("md5").update(Buffer.of(1)).update(secret).update(challenge).digest();
  return [
    fromConcentrator(packet(Protocol.Chap, 1, 1, counted(challenge), Buffer.from("bras"))),
    fromSubscriber(packet(Protocol.Chap, 2, 1, counted(authentication === "chap" ? digest : Buffer.alloc(49)), name)),
    fromConcentrator(packet(Protocol.Chap, isRefused ? 4 : 3, 1, message)),
  ];
}

export function terminating(sender: (bytes: Buffer) => Sent): Sent[] {
  const receiver = sender === fromSubscriber ? fromConcentrator : fromSubscriber;
  return [sender(packet(Protocol.Lcp, Code.TerminateRequest, 2)), receiver(packet(Protocol.Lcp, Code.TerminateAck, 2))];
}

/** LCP and authentication; then IPCP, or the end if the subscriber is refused. */
export function connecting(connection: Connection): Sent[] {
  const { address, authentication = "chap", isRefused, mru = 1492, dns = "192.0.2.53", options = [] } = connection;
  const addresses = (own: string, server: string): Buffer[] => [
    option(IpcpOption.Address, ipv4Address(own)),
    option(IpcpOption.PrimaryDns, ipv4Address(server)),
  ];
  const opening = [
    ...agreed(fromSubscriber, Protocol.Lcp, 1, [
      option(LcpOption.Mru, halfWords(1492)),
      option(LcpOption.Magic, MAGIC.subscriber),
    ]),
    ...agreed(fromConcentrator, Protocol.Lcp, 1, [
      option(LcpOption.Mru, halfWords(mru)),
      option(LcpOption.Authentication, AUTHENTICATION[authentication]),
      option(LcpOption.Magic, MAGIC.concentrator),
      ...options,
    ]),
    ...authenticating(connection),
  ];
  if (isRefused) return [...opening, ...terminating(fromConcentrator)];
  return [
    ...opening,
    ...agreed(fromConcentrator, Protocol.Ipcp, 1, [option(IpcpOption.Address, ipv4Address("100.64.0.1"))]),
    fromSubscriber(packet(Protocol.Ipcp, Code.ConfigureRequest, 1, ...addresses("0.0.0.0", "0.0.0.0"))),
    fromConcentrator(packet(Protocol.Ipcp, Code.ConfigureNak, 1, ...addresses(address, dns))),
    ...agreed(fromSubscriber, Protocol.Ipcp, 2, addresses(address, dns)),
  ];
}

/** The concentrator's request, and the subscriber's reply. */
export function echoing(id: number): Sent[] {
  return [
    fromConcentrator(packet(Protocol.Lcp, Code.EchoRequest, id, MAGIC.concentrator)),
    fromSubscriber(packet(Protocol.Lcp, Code.EchoReply, id, MAGIC.subscriber)),
  ];
}

export function carrying(ipPacket: Uint8Array): Buffer {
  return Buffer.concat([halfWords(Protocol.IPv4), ipPacket]);
}

const ANY_SERVICE = halfWords(0x0101, 0);

export function discovering(): Sent[] {
  const codes = [Discovery.Initiation, Discovery.Offer, Discovery.Request, Discovery.Confirmation];
  return codes.map((discovery, i) => ({ isFromSubscriber: i % 2 === 0, bytes: ANY_SERVICE, discovery }));
}

export interface PppoeLine {
  readonly client: Uint8Array;
  readonly concentrator: Uint8Array;
  readonly session: number;
  readonly vlans?: readonly number[];
}

export function pppoeFrame({ client, concentrator, session, vlans = [] }: PppoeLine, sent: Sent): Buffer {
  const { isFromSubscriber, bytes, discovery } = sent;
  const hasSession = !discovery || discovery === Discovery.Confirmation || discovery === Discovery.Terminate;
  return ethernetFrame({
    source: isFromSubscriber ? client : concentrator,
    destination: discovery === Discovery.Initiation ? BROADCAST : isFromSubscriber ? concentrator : client,
    tags: vlans.map((tci) => ({ tci })),
    type: discovery ? EtherType.PppoeDiscovery : EtherType.PppoeSession,
    payload: Buffer.concat([halfWords(0x1100 | (discovery ?? 0), hasSession ? session : 0, bytes.length), bytes]),
  });
}
