import { ipPacket, ipv4Address, mac, viewOf, withFcs } from "../../../codec/frame-builder.ts";
import { IpProtocol } from "../../../codec/layers.ts";
import {
  type Connection,
  carrying,
  connecting,
  discovering,
  echoing,
  fromConcentrator,
  fromSubscriber,
  pppoeFrame,
  type Sent,
} from "./ppp-frames.ts";

const CONCENTRATOR = mac("02:00:5e:00:53:01");
const SERVER = { ip: ipv4Address("198.51.100.80"), port: 443 };
const FIRST_VLAN = 101;
const ECHO_SECONDS = 10;
const RETRY_SECONDS = 30;

/** The demo intends CHAP, so the third is wrongly set up. The fourth is refused, and keeps trying. */
const SUBSCRIBERS: readonly Connection[] = [
  { user: "ana@example.net", password: "demo", address: "100.64.1.10" },
  { user: "bo@example.net", password: "demo", address: "100.64.1.11" },
  { user: "cy@example.net", password: "demo", address: "100.64.1.12", authentication: "pap" },
  { user: "di@example.net", password: "demo", address: "100.64.1.13", isRefused: true },
];

function sentBy(subscriber: Connection, second: number): Sent[] {
  const dials = subscriber.isRefused ? second % RETRY_SECONDS === 0 : second === 0;
  if (dials) return [...discovering(), ...connecting(subscriber)];
  if (subscriber.isRefused) return [];
  const own = { ip: ipv4Address(subscriber.address), port: 50_000 };
  return [
    fromSubscriber(carrying(ipPacket(IpProtocol.Udp, own, SERVER, Buffer.alloc(92)))),
    fromConcentrator(carrying(ipPacket(IpProtocol.Udp, SERVER, own, Buffer.alloc(1412)))),
    ...(second % ECHO_SECONDS === 0 ? echoing(second / ECHO_SECONDS) : []),
  ];
}

/** A few PPPoE subscribers, each on a VLAN of its own. They send once a second. */
export class Subscribers {
  private second = 0;
  private waiting: Buffer[] = [];

  /** A whole frame with its FCS, if one is due at `time`, which is in microseconds. */
  next(time: number): DataView | undefined {
    if (this.waiting.length === 0 && time >= this.second * 1e6) this.waiting = this.framesOf(this.second++);
    const frame = this.waiting.shift();
    return frame && viewOf(frame);
  }

  private framesOf(second: number): Buffer[] {
    return SUBSCRIBERS.flatMap((subscriber, i) => {
      const client = mac(`02:00:5e:00:53:1${i}`);
      const line = { client, concentrator: CONCENTRATOR, session: i + 1, vlans: [FIRST_VLAN + i] };
      return sentBy(subscriber, second).map((sent) => withFcs(pppoeFrame(line, sent)));
    });
  }
}
