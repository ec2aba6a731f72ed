// Calls, video over QUIC, and frames that are only repeated.
import { clientHello, randomOctets } from "../../codec/builders/hello-builder.ts";
import { quicInitials } from "../../codec/builders/quic-builder.ts";
import { halfWords } from "../../codec/frame-builder.ts";
import type { Random } from "../../random.ts";
import { around, choosePorts, type Parties, type Script, SEND_US, type Stage } from "./script.ts";
import { type Marking, udpPaths } from "./wire.ts";

/** How a stream begins, and the headers of its datagrams. */
interface Session {
  /** The client's first datagrams. */
  readonly opening: readonly Buffer[];
  /** It is borrowed. Zeros follow it. */
  nextHeader(isFromClient: boolean): Buffer;
}

export interface StreamService extends Marking {
  readonly port: number;
  readonly session: (serverName: string, random: Random) => Session;
  /** Payload sizes in turn: positive from the client, negative from the server. */
  readonly sizes: readonly number[];
  readonly framesPerSecond: number;
  /** The means of a stream's length, and of the pause between two streams. */
  readonly lengthUs: number;
  readonly pauseUs: number;
}

const RTP_VERSION_AND_DYNAMIC_TYPE = 0x8060;
const RTP_SAMPLES = 160;
const QUIC_SHORT_HEADER = 0x40;
const CONNECTION_ID_SIZE = 8;

/** RFC 3550, 5.1. */
export function rtp(_: string, random: Random): Session {
  const newHeader = () => Buffer.concat([halfWords(RTP_VERSION_AND_DYNAMIC_TYPE), randomOctets(random, 10)]);
  const [client, server] = [newHeader(), newHeader()];
  return {
    opening: [],
    nextHeader(isFromClient) {
      const header = isFromClient ? client : server;
      header.writeUint16BE((header.readUint16BE(2) + 1) & 0xffff, 2);
      header.writeUint32BE((header.readUint32BE(4) + RTP_SAMPLES) >>> 0, 4);
      return header;
    },
  };
}

/** The client's hello, and then packets with short headers: RFC 9000, 17.3. The rest of the handshake is left out. */
export function quic(serverName: string, random: Random): Session {
  const id = randomOctets(random, CONNECTION_ID_SIZE);
  const [client, server] = [Buffer.from([QUIC_SHORT_HEADER, ...id]), Buffer.from([QUIC_SHORT_HEADER])];
  return {
    opening: quicInitials(clientHello(serverName, random, "quic"), id),
    nextHeader: (isFromClient) => (isFromClient ? client : server),
  };
}

export function* streams(stage: Stage, parties: Parties, service: StreamService, startUs: number): Script {
  const { wire, random } = stage;
  const { client, server, resolver } = parties;
  const { sizes } = service;
  const [toServer, toClient] = udpPaths(client, server, service);
  const gapUs = Math.round(1e6 / service.framesPerSecond);
  for (let pauseUs = startUs; ; pauseUs = around(random, service.pauseUs)) {
    if (resolver) yield* resolver.lookUp(server, pauseUs);
    let waitUs = resolver ? client.rttUs : pauseUs;
    choosePorts(random, toServer, toClient, service.port);
    const session = service.session(server.name, random);
    for (const [i, datagram] of session.opening.entries()) {
      yield i === 0 ? waitUs : SEND_US;
      wire.udp(toServer, datagram);
      waitUs = server.rttUs;
    }
    const frames = around(random, service.lengthUs) / gapUs;
    for (let i = 0; i < frames; i++) {
      yield i === 0 ? waitUs : gapUs;
      const size = sizes[i % sizes.length];
      wire.udp(size > 0 ? toServer : toClient, session.nextHeader(size > 0), Math.abs(size));
    }
  }
}

/** Sends whole frames in turn, over and over. */
export function* repeating({ wire, random }: Stage, frames: readonly Uint8Array[], meanGapUs: number): Script {
  for (let i = 0; ; i++) {
    yield i === 0 ? random.below(meanGapUs) : around(random, meanGapUs);
    wire.copy(frames[i % frames.length]);
  }
}
