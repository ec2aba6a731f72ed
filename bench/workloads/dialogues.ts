// What the two ends of one flow send, and when. Each dialogue has exactly the number of frames that it is asked for.
import { halfWords } from "../../src/codec/frame-builder.ts";
import type { Random } from "../../src/random.ts";
import { Flags, type Flow, type FlowPacket, headersOf, lengthOf, MTU } from "./flow-frames.ts";

const [CLIENT, SERVER] = [0, 1];
/** Three to open and three to close. */
const TCP_OVERHEAD = 6;
/** A request, a response of one segment, and its ACK. */
const SMALLEST_EXCHANGE = 3;
const LOSS_RATE = 0.01;
/** Linux's least retransmission timeout. It is longer than any round trip here, so no loss looks like reordering. */
const RETRANSMIT_US = 200_000;
/** Well within the shortest idle timeout of the probe and its peers. */
const LONGEST_UDP_PAUSE_US = 20e6;

export const LEAST_TCP_FRAMES = TCP_OVERHEAD + SMALLEST_EXCHANGE;

/** The data that a flow starts with in each direction, such as TLS hellos. */
export interface Opening {
  /** A packet each. */
  readonly request: readonly Uint8Array[];
  readonly response: Uint8Array;
}

/** A query for an A record, and its answer (RFC 1035, section 4). */
export function dnsMessages(id: number, name: string, address: number): Opening {
  const labels = name.split(".").map((label) => Buffer.from([label.length, ...Buffer.from(label)]));
  const question = Buffer.concat([...labels, Buffer.of(0), halfWords(1, 1)]);
  const answer = halfWords(0xc00c, 1, 1, 0, 300, 4, address >>> 16, address);
  return {
    request: [Buffer.concat([halfWords(id, 0x0100, 1, 0, 0, 0), question])],
    response: Buffer.concat([halfWords(id, 0x8180, 1, 1, 0, 0), question, answer]),
  };
}

export class Dialogue {
  retransmissions = 0;
  responses = 0;
  /** Each side's next sequence number. */
  private readonly next: number[];
  /** From the probe to each side and back, in microseconds. */
  private readonly roundTrips: number[];

  constructor(
    readonly flow: Flow,
    private time: number,
    private readonly random: Random,
    private readonly emit: (packet: FlowPacket) => void,
  ) {
    this.next = [random.below(2 ** 32), random.below(2 ** 32)];
    this.roundTrips = [200 + random.below(3000), 2000 + random.below(60_000)];
  }

  lookUp(messages: Opening): void {
    this.open(messages);
    this.responses++;
  }

  /** Datagrams at even intervals, two thirds of them large ones from the server. */
  stream(frames: number, lifeUs: number, opening?: Opening): void {
    const pause = Math.min(Math.ceil(lifeUs / frames), LONGEST_UDP_PAUSE_US);
    if (opening) this.open(opening);
    for (let i = opening ? opening.request.length + 1 : 0; i < frames; i++) {
      const side = i % 3 ? SERVER : CLIENT;
      this.send(side, i && pause, 0, 30 + this.random.below(side === SERVER ? 1200 : 200));
    }
  }

  /** A connection that is kept alive for `lifeUs`, with a pause after each of its exchanges. */
  connection(frames: number, lifeUs: number, opening?: Opening): void {
    const { random, roundTrips } = this;
    const exchanges: number[] = [];
    for (
      let left = frames - TCP_OVERHEAD - ((opening?.request.length ?? 1) - 1);
      left > 0;
      left -= exchanges[exchanges.length - 1]
    ) {
      const wanted = SMALLEST_EXCHANGE + random.below(left);
      exchanges.push(left - wanted < SMALLEST_EXCHANGE ? left : wanted);
    }
    this.send(CLIENT, 0, Flags.Syn);
    this.send(SERVER, roundTrips[SERVER], Flags.SynAck);
    this.send(CLIENT, roundTrips[CLIENT], Flags.Ack);
    for (const [i, size] of exchanges.entries()) {
      this.exchange(size, i === 0 ? opening : undefined);
      this.time += Math.floor(lifeUs / exchanges.length);
    }
    const closer = random.below(2);
    this.send(closer, 0, Flags.FinAck);
    this.send(closer ^ 1, roundTrips[closer ^ 1], Flags.FinAck);
    this.send(closer, roundTrips[closer], Flags.Ack);
  }

  private open({ request, response }: Opening): void {
    for (const packet of request) this.send(CLIENT, 0, 0, packet);
    this.send(SERVER, this.roundTrips[SERVER], 0, response);
  }

  /** A request, and a response of full segments and a last, shorter one. The client acknowledges every second. */
  private exchange(frames: number, opening?: Opening): void {
    const { random, roundTrips } = this;
    const full = MTU - headersOf(this.flow);
    for (const data of opening?.request ?? [80 + random.below(600)]) this.send(CLIENT, 100, Flags.PushAck, data);
    this.time += roundTrips[SERVER] + Math.floor(100_000 ** random.fraction());
    this.responses++;
    for (let left = frames - 2, segments = 0; left > 0; ) {
      if (segments > 0 && left >= 2 && random.fraction() < LOSS_RATE) {
        this.loseSegment(full);
        left -= 2;
        continue;
      }
      const data = (segments === 0 && opening?.response) || (left > 1 ? full : 40 + random.below(full - 40));
      this.send(SERVER, 120, left > 1 ? Flags.Ack : Flags.PushAck, data);
      left--;
      if (++segments % 2 === 0 && left > 1) {
        this.send(CLIENT, roundTrips[CLIENT], Flags.Ack);
        left--;
      }
    }
    this.send(CLIENT, roundTrips[CLIENT], Flags.Ack);
  }

  /** Two frames. A segment lost beyond the probe is seen twice; one lost before it leaves a gap, and fills it later. */
  private loseSegment(length: number): void {
    const lost = this.next[SERVER];
    if (this.random.below(2)) this.next[SERVER] += length;
    this.send(SERVER, 120, Flags.Ack, length);
    const highest = this.next[SERVER];
    this.next[SERVER] = lost;
    this.send(SERVER, RETRANSMIT_US, Flags.Ack, length);
    this.next[SERVER] = highest;
    this.retransmissions++;
  }

  private send(side: number, afterUs: number, flags: number, data: FlowPacket["data"] = 0): void {
    const { flow, next } = this;
    this.time += afterUs;
    const [sequence, acknowledged] = [next[side] >>> 0, next[side ^ 1] >>> 0];
    this.emit({ flow, microseconds: this.time, side, flags, sequence, acknowledged, data });
    // A SYN and a FIN each take a sequence number.
    next[side] += lengthOf(data) + (flags & 3 ? 1 : 0);
  }
}
