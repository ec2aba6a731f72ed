// TCP connections, from SYN to FIN. A station's answer passes the probe one round trip after what it answers.
import { IpProtocol } from "../../codec/layers.ts";
import { around, choosePorts, type Script, type Stage } from "./script.ts";
import { type Marking, NO_HEAD, Path, type Segment, type Station } from "./wire.ts";

/** Times and sizes are means. */
export interface TcpService extends Marking {
  readonly port: number;
  /** Whether each segment is a TLS record. Otherwise it holds zeros. */
  readonly isTls?: boolean;
  readonly requestOctets: number;
  readonly responseOctets: number;
  /** What the server itself takes for a request. */
  readonly serverTimeUs: number;
  /** Between a response and the next request. */
  readonly thinkUs: number;
  /** In one connection. */
  readonly requests: number;
  /** Between two connections. */
  readonly pauseUs: number;
  /** The share of the server's segments that are lost between the probe and the client. */
  readonly loss?: number;
}

const [FIN, SYN, RST, PSH, ACK] = [1, 2, 4, 8, 16];
/** It fits an MTU of 1500 in either version of IP. */
const SEGMENT_OCTETS = 1440;
const WINDOW_SEGMENTS = 16;
/** A full frame on Fast Ethernet. */
const SEGMENT_US = 123;
const RETRANSMISSION_TIMEOUT_US = 200_000;
/** The header of a record of application data (RFC 8446, 5.2), with room for its length. */
const TLS_HEADER = [23, 3, 3, 0, 0];
/** Room for a TLS record's header and authentication tag. */
const LEAST_OCTETS = 24;

class End {
  /** The next sequence number. */
  next = 0;

  constructor(
    readonly path: Path,
    readonly rttUs: number,
  ) {}
}

/** One client's connections to one server, one after another. */
export class TcpClient {
  private readonly client: End;
  private readonly server: End;
  private readonly segment: Segment = { flags: 0, sequence: 0, acknowledgement: 0 };
  private readonly tlsHeader = Buffer.from(TLS_HEADER);

  constructor(
    private readonly stage: Stage,
    client: Station,
    server: Station,
    private readonly service: TcpService,
  ) {
    this.client = new End(new Path(IpProtocol.Tcp, client, server, service), client.rttUs);
    this.server = new End(new Path(IpProtocol.Tcp, server, client, service), server.rttUs);
  }

  *connections(startUs: number): Script {
    const { client, server, service } = this;
    const { random } = this.stage;
    for (let pauseUs = startUs; ; pauseUs = around(random, service.pauseUs)) {
      yield* this.dial(pauseUs);
      yield server.rttUs;
      this.send(server, SYN | ACK, server.next++, client.next);
      yield client.rttUs;
      this.send(client, ACK, client.next, server.next);
      let thinkUs = SEGMENT_US;
      for (let left = Math.max(around(random, service.requests), 1); left > 0; left--) {
        yield* this.message(client, server, thinkUs, service.requestOctets, 0);
        const responseUs = server.rttUs + around(random, service.serverTimeUs);
        yield* this.message(server, client, responseUs, service.responseOctets, service.loss ?? 0);
        thinkUs = around(random, service.thinkUs);
      }
      yield SEGMENT_US;
      this.send(client, FIN | ACK, client.next++, server.next);
      yield server.rttUs;
      this.send(server, FIN | ACK, server.next++, client.next);
      yield client.rttUs;
      this.send(client, ACK, client.next, server.next);
    }
  }

  /** Nothing listens on the server's port. */
  *refusals(startUs: number): Script {
    for (let pauseUs = startUs; ; pauseUs = around(this.stage.random, this.service.pauseUs)) {
      yield* this.dial(pauseUs);
      yield this.server.rttUs;
      this.send(this.server, RST | ACK, 0, this.client.next);
    }
  }

  private *dial(afterUs: number): Script {
    const { client, server } = this;
    const { random } = this.stage;
    choosePorts(random, client.path, server.path, this.service.port);
    client.next = random.below(2 ** 32);
    server.next = random.below(2 ** 32);
    yield afterUs;
    this.send(client, SYN, client.next++, 0);
  }

  /** A window at a time. The response acknowledges a request's last window. */
  private *message(from: End, to: End, afterUs: number, meanOctets: number, loss: number): Script {
    const { random } = this.stage;
    const end = from.next + Math.max(around(random, meanOctets), LEAST_OCTETS);
    for (let waitUs = afterUs; from.next < end; waitUs = from.rttUs) {
      const start = from.next;
      let lost: number | undefined;
      for (let i = 0; i < WINDOW_SEGMENTS && from.next < end; i++) {
        yield i === 0 ? waitUs : SEGMENT_US;
        if (random.fraction() < loss) lost ??= from.next;
        from.next += this.sendData(from, from.next, end, to.next);
      }
      if (from.next === end && from === this.client) return;
      if (lost !== undefined) {
        yield to.rttUs;
        this.send(to, ACK, to.next, lost);
        yield RETRANSMISSION_TIMEOUT_US;
        this.sendData(from, lost, end, to.next);
      }
      // Every second segment is acknowledged (RFC 5681, 4.2), and so is one that fills a gap.
      const step = lost === undefined ? 2 * SEGMENT_OCTETS : from.next - start;
      for (let acknowledged = start; acknowledged < from.next; acknowledged += step) {
        yield acknowledged === start ? to.rttUs : SEGMENT_US;
        this.send(to, ACK, to.next, Math.min(acknowledged + step, from.next));
      }
    }
  }

  /** Sends the segment at `sequence` of a message that runs to `end`, and returns its length. */
  private sendData(from: End, sequence: number, end: number, acknowledgement: number): number {
    const rest = end - sequence;
    const length = rest <= SEGMENT_OCTETS ? rest : Math.min(SEGMENT_OCTETS, rest - LEAST_OCTETS);
    this.tlsHeader.writeUint16BE(length - TLS_HEADER.length, 3);
    this.send(from, length === rest ? PSH | ACK : ACK, sequence, acknowledgement, length);
    return length;
  }

  private send(from: End, flags: number, sequence: number, acknowledgement: number, length = 0): void {
    const { segment } = this;
    segment.flags = flags;
    segment.sequence = sequence;
    segment.acknowledgement = acknowledgement;
    this.stage.wire.tcp(from.path, segment, length > 0 && this.service.isTls ? this.tlsHeader : NO_HEAD, length);
  }
}
