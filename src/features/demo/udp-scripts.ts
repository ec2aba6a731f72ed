// Calls, DNS look-ups, and frames that are only repeated.
import { halfWords } from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { around, choosePorts, type Script, type Stage } from "./script.ts";
import { type Marking, NO_HEAD, Path, type Station } from "./wire.ts";

export interface CallService extends Marking {
  readonly port: number;
  /** Payload sizes in turn: positive from the client, negative from the server. */
  readonly sizes: readonly number[];
  readonly framesPerSecond: number;
  /** The means of a call's length, and of the pause between two calls. */
  readonly callUs: number;
  readonly pauseUs: number;
}

export interface NamedHost {
  readonly name: string;
  /** Four octets or sixteen. */
  readonly ip: Uint8Array;
}

const [DNS_PORT, MDNS_PORT] = [53, 5353];
/** RFC 1035, 3.2.2 and 4.1.1, and RFC 3596. */
const [TYPE_A, TYPE_PTR, TYPE_AAAA, CLASS_IN] = [1, 12, 28, 1];
const [QUERY, ANSWER, SERVER_FAILURE, NAME_ERROR] = [0x0100, 0x8180, 2, 3];
const POINTER_TO_QUESTION = 0xc00c;
const TTL_SECONDS = 300;

const LOOK_UP_EVERY_US = 2.5e6;
const DISCOVER_EVERY_US = 10e6;
const [CACHED_SHARE, CACHED_US, RECURSION_US] = [0.8, 300, 20_000];
const [FAILING_SHARE, MISTYPED_SHARE] = [0.005, 0.04];

function dnsMessage(flags: number, name: string, type: number, address?: Uint8Array): Buffer {
  const labels = [...name.split("."), ""].map((label) => Buffer.from([label.length, ...Buffer.from(label)]));
  const answer = address
    ? [halfWords(POINTER_TO_QUESTION, type, CLASS_IN, 0, TTL_SECONDS, address.length), address]
    : [];
  return Buffer.concat([
    halfWords(0, flags, 1, address ? 1 : 0, 0, 0),
    ...labels,
    halfWords(type, CLASS_IN),
    ...answer,
  ]);
}

/** The messages of the look-ups of one name. Each look-up writes its ID into them. */
export function lookUpsOf({ name, ip }: NamedHost) {
  const type = ip.length === 4 ? TYPE_A : TYPE_AAAA;
  const pair = (asked: string, code: number, address?: Uint8Array) => ({
    query: dnsMessage(QUERY, asked, type),
    answer: dnsMessage(ANSWER | code, asked, type, address),
  });
  return { found: pair(name, 0, ip), failed: pair(name, SERVER_FAILURE), mistyped: pair(`w${name}`, NAME_ERROR) };
}

function pathsBetween(client: Station, server: Station, marking: Marking = {}): [Path, Path] {
  return [new Path(IpProtocol.Udp, client, server, marking), new Path(IpProtocol.Udp, server, client, marking)];
}

export function* lookUps(
  { wire, random }: Stage,
  client: Station,
  server: Station,
  names: readonly ReturnType<typeof lookUpsOf>[],
): Script {
  const [toServer, toClient] = pathsBetween(client, server);
  for (let pauseUs = random.below(LOOK_UP_EVERY_US); ; pauseUs = around(random, LOOK_UP_EVERY_US)) {
    const { found, failed, mistyped } = random.pick(names);
    const luck = random.fraction();
    const { query, answer } = luck < FAILING_SHARE ? failed : luck < FAILING_SHARE + MISTYPED_SHARE ? mistyped : found;
    const id = random.below(0x10000);
    choosePorts(random, toServer, toClient, DNS_PORT);
    yield pauseUs;
    query.writeUint16BE(id);
    wire.udp(toServer, query);
    yield server.rttUs + around(random, random.fraction() < CACHED_SHARE ? CACHED_US : RECURSION_US);
    answer.writeUint16BE(id);
    wire.udp(toClient, answer);
  }
}

/** Asks for printers by multicast DNS. */
export function* discoveries({ wire, random }: Stage, client: Station, group: Station): Script {
  const path = new Path(IpProtocol.Udp, client, group, {});
  path.sourcePort = path.destinationPort = MDNS_PORT;
  const query = dnsMessage(0, "_ipp._tcp.local", TYPE_PTR);
  for (let pauseUs = random.below(DISCOVER_EVERY_US); ; pauseUs = around(random, DISCOVER_EVERY_US)) {
    yield pauseUs;
    wire.udp(path, query);
  }
}

export function* calls(stage: Stage, client: Station, server: Station, service: CallService, startUs: number): Script {
  const { wire, random } = stage;
  const { sizes } = service;
  const [toServer, toClient] = pathsBetween(client, server, service);
  const gapUs = Math.round(1e6 / service.framesPerSecond);
  for (let pauseUs = startUs; ; pauseUs = around(random, service.pauseUs)) {
    choosePorts(random, toServer, toClient, service.port);
    const frames = around(random, service.callUs) / gapUs;
    for (let i = 0; i < frames; i++) {
      yield i === 0 ? pauseUs : gapUs;
      const size = sizes[i % sizes.length];
      wire.udp(size > 0 ? toServer : toClient, NO_HEAD, Math.abs(size));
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
