// TCP connections, from SYN to FIN. A station's answer passes the probe one round trip after what it answers.
import { IpProtocol } from "../../codec/layers.ts";
import { around, choosePorts, type Parties, type Script, SEND_US, type Stage } from "./script.ts";
import { SHORTEST_MESSAGE, type TcpProtocol } from "./tcp-protocols.ts";
import { type Marking, NO_HEAD, Path, type Segment } from "./wire.ts";

/** Times and sizes are means. */
export interface TcpService extends Marking {
  readonly port: number;
  readonly protocol: TcpProtocol;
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
const RETRANSMISSION_TIMEOUT_US = 200_000;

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
  private readonly header: Buffer;

  constructor(
    private readonly stage: Stage,
    private readonly parties: Parties,
    private readonly service: TcpService,
  ) {
    const { client, server } = parties;
    this.header = Buffer.from(service.protocol.header);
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
      let thinkUs = yield* this.opening();
      for (let left = Math.max(around(random, service.requests), 1); left > 0; left--) {
        yield* this.message(client, server, thinkUs, service.requestOctets, 0);
        const responseUs = server.rttUs + around(random, service.serverTimeUs);
        yield* this.message(server, client, responseUs, service.responseOctets, service.loss ?? 0);
        thinkUs = around(random, service.thinkUs);
      }
      yield SEND_US;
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
    const { resolver } = this.parties;
    if (resolver) yield* resolver.lookUp(this.parties.server, afterUs);
    yield resolver ? client.rttUs : afterUs;
    this.send(client, SYN, client.next++, 0);
  }

  /** Returns the time until the client's first request. */
  private *opening(): Generator<number, number, void> {
    const { client, server, service } = this;
    const { random } = this.stage;
    const messages = service.protocol.opening?.(this.parties.server.name, random);
    if (!messages) return SEND_US;
    yield* this.greeting(client, server, SEND_US, messages[0]);
    yield* this.greeting(server, client, server.rttUs + around(random, service.serverTimeUs), messages[1]);
    return client.rttUs;
  }

  private *greeting(from: End, to: End, afterUs: number, message: Buffer): Script {
    for (let at = 0; at < message.length; at += SEGMENT_OCTETS) {
      const data = message.subarray(at, at + SEGMENT_OCTETS);
      yield at === 0 ? afterUs : SEND_US;
      this.send(from, PSH | ACK, from.next, to.next, data);
      from.next += data.length;
    }
  }

  /** A window at a time. The response acknowledges a request's last window. */
  private *message(from: End, to: End, afterUs: number, meanOctets: number, loss: number): Script {
    const { random } = this.stage;
    const end = from.next + Math.max(around(random, meanOctets), SHORTEST_MESSAGE);
    for (let waitUs = afterUs; from.next < end; waitUs = from.rttUs) {
      const start = from.next;
      let lost: number | undefined;
      for (let i = 0; i < WINDOW_SEGMENTS && from.next < end; i++) {
        yield i === 0 ? waitUs : SEND_US;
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
        yield acknowledged === start ? to.rttUs : SEND_US;
        this.send(to, ACK, to.next, Math.min(acknowledged + step, from.next));
      }
    }
  }

  /** Sends the segment at `sequence` of a message that runs to `end`, and returns its length. */
  private sendData(from: End, sequence: number, end: number, acknowledgement: number): number {
    const rest = end - sequence;
    const length = rest <= SEGMENT_OCTETS ? rest : Math.min(SEGMENT_OCTETS, rest - SHORTEST_MESSAGE);
    this.service.protocol.setLength(this.header, length);
    this.send(from, length === rest ? PSH | ACK : ACK, sequence, acknowledgement, this.header, length);
    return length;
  }

  private send(
    from: End,
    flags: number,
    sequence: number,
    acknowledgement: number,
    head: Uint8Array = NO_HEAD,
    length = head.length,
  ): void {
    const { segment } = this;
    segment.flags = flags;
    segment.sequence = sequence;
    segment.acknowledgement = acknowledgement;
    this.stage.wire.tcp(from.path, segment, head, length);
  }
}
