// TCP connections and DNS look-ups with known delays, as lists of { time, bytes } with times in microseconds.
import { ethernetFrame, halfWords } from "../../src/codec/frame-builder.ts";
import { station } from "./captures.ts";
import { frameOf } from "./hand-fed-source.ts";
import { ipOf } from "./ip.ts";

/** 2026-03-01T00:00:00Z. */
export const EPOCH_US = 1_772_323_200e6;
const FLAGS = { F: 1, S: 2, R: 4, P: 8, A: 16 };

/** `from` and `to` are hosts as `ipOf` takes them. `fragment` is the IPv4 header's flags and offset. */
export function ipDatagram({ from, to, version = 4, protocol, payload, id = 0, dscp = 0, fragment = 0, tags = [] }) {
  const header =
    version === 4
      ? halfWords(0x4500 | (dscp << 2), 20 + payload.length, id & 0xffff, fragment, 0x4000 | protocol, 0)
      : halfWords(0x6000 | (dscp << 6), 0, payload.length, (protocol << 8) | 64);
  return ethernetFrame({
    source: station(from),
    destination: station(to),
    tags,
    type: version === 4 ? 0x0800 : 0x86dd,
    payload: Buffer.concat([header, ipOf(from, version), ipOf(to, version), payload]),
  });
}

export function udpFrame({ ports, data = Buffer.alloc(18), ...fields }) {
  const payload = Buffer.concat([halfWords(...ports, 8 + data.length, 0), data]);
  return ipDatagram({ ...fields, protocol: 17, payload });
}

/** A DNS message with a header only. It is an answer if it has a `code`. */
export function dnsFrame({ client = 1, server = 2, port = 40_000, id, code = undefined, ...fields }) {
  const data = halfWords(id, code === undefined ? 0x0100 : 0x8180 | code, 0, 0, 0, 0);
  const ends =
    code === undefined
      ? { from: client, to: server, ports: [port, 53] }
      : { from: server, to: client, ports: [53, port] };
  return udpFrame({ ...fields, ...ends, data });
}

/** Each method adds frames, `afterUs` after the one before, and returns the connection. */
export class Connection {
  frames = [];

  constructor({ client = 1, server = 2, ports = [40_000, 443], isn = [1000, 5000], time = EPOCH_US, ...ip } = {}) {
    Object.assign(this, { hosts: [client, server], ports, next: [...isn], time, ip });
  }

  /** `side` is 0 for the client. Without `seq`, the segment is the side's next. `isLost` leaves it out of the capture. */
  send(side, afterUs, flags, length = 0, { seq = undefined, window = 65_535, isLost = false, ...ip } = {}) {
    const header = Buffer.alloc(20);
    header.writeUint16BE(this.ports[side], 0);
    header.writeUint16BE(this.ports[1 - side], 2);
    header.writeUint32BE((seq ?? this.next[side]) >>> 0, 4);
    header.writeUint32BE(flags.includes("A") ? this.next[1 - side] >>> 0 : 0, 8);
    header.writeUint16BE(0x5000 | [...flags].reduce((bits, flag) => bits | FLAGS[flag], 0), 12);
    header.writeUint16BE(window, 14);
    if (seq === undefined) this.next[side] += length + Number(/[SF]/.test(flags));
    this.time += afterUs;
    const ends = { from: this.hosts[side], to: this.hosts[1 - side] };
    const payload = Buffer.concat([header, Buffer.alloc(length)]);
    const bytes = ipDatagram({ ...this.ip, ...ends, id: this.frames.length + 1, ...ip, protocol: 6, payload });
    if (!isLost) this.frames.push({ time: this.time, bytes, side });
    return this;
  }

  /** The mirror delivers the last frame again. */
  duplicate(afterUs = 5) {
    this.time += afterUs;
    this.frames.push({ ...this.frames.at(-1), time: this.time });
    return this;
  }

  open(serverRttUs = 10_000, clientRttUs = 1000) {
    return this.send(0, 0, "S").send(1, serverRttUs, "SA").send(0, clientRttUs, "A");
  }

  exchange(responseUs, requestLength = 100, responseLength = 1000) {
    return this.send(0, 100, "PA", requestLength).send(1, responseUs, "PA", responseLength).send(0, 100, "A");
  }

  close() {
    return this.send(0, 100, "FA").send(1, 100, "FA").send(0, 100, "A");
  }
}

/** The frames of connections and of lists of frames, by time. */
export function merged(...parts) {
  return parts.flatMap((part) => part.frames ?? part).sort((a, b) => a.time - b.time);
}

/** Feeds frames to a source of a rig, with the rig's data clock at each frame's time after `originUs`. */
export async function play({ dataClock, sources }, frames, { source = sources[0], originUs = EPOCH_US } = {}) {
  for (const { time, bytes } of frames) {
    await dataClock.advanceTo(Math.max((time - originUs) / 1000, dataClock.now()));
    source.feed([frameOf(bytes, { time })]);
  }
}
