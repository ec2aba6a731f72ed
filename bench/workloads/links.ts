// The PPP workload: subscribers that all connect, and then send data.
import { mac } from "../../src/codec/frame-builder.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import {
  carrying,
  connecting,
  discovering,
  fromSubscriber,
  type PppoeLine,
  pppoeFrame,
} from "../../src/features/ppp/demo/ppp-frames.ts";
import { START_MICROSECONDS, type Workload } from "./workload.ts";

const DATA_ROUNDS = 100;
const CONCENTRATOR = mac("02:00:00:00:00:fe");

function lineOf(number: number): PppoeLine {
  const client = Buffer.of(2, 0, 0, 1, number >> 8, number);
  return { client, concentrator: CONCENTRATOR, session: number + 1, vlans: [1 + (number >> 11), 1 + (number & 2047)] };
}

function setUp(link: number): Buffer[] {
  const address = `100.65.${link >> 8}.${link & 0xff}`;
  const sent = [...discovering(), ...connecting({ user: `user${link}@example.net`, password: "secret", address })];
  return sent.map((each) => pcapRecord(pppoeFrame(lineOf(link), each), START_MICROSECONDS));
}

/** The data frames of each round are shared out among the links. */
export function subscribers(links: number, framesPerRound: number): Workload {
  return {
    name: "links",
    frames: links * setUp(0).length + DATA_ROUNDS * framesPerRound,
    *chunks(): Iterable<Uint8Array> {
      yield pcapHeader();
      for (let i = 0; i < links; i++) yield Buffer.concat(setUp(i));
      const data = fromSubscriber(carrying(Buffer.alloc(30)));
      const record = (i: number): Buffer => pcapRecord(pppoeFrame(lineOf(i % links), data), START_MICROSECONDS);
      const round = Buffer.concat(Array.from({ length: framesPerRound }, (_, i) => record(i)));
      for (let i = 0; i < DATA_ROUNDS; i++) yield round;
    },
  };
}
