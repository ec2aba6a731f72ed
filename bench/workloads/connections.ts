// Traffic as on an office's uplink: TCP connections from their handshake to their close, DNS look-ups, and other UDP.
import { IpProtocol } from "../../src/codec/layers.ts";
import { Random } from "../../src/random.ts";
import { sum } from "../statistics.ts";
import { Dialogue, dnsMessages, LEAST_TCP_FRAMES } from "./dialogues.ts";
import { type Flow, type FlowPacket, flowFrames, headersOf, lengthOf } from "./flow-frames.ts";
import { openingOf, showsName } from "./openings.ts";
import { repeated, type Workload } from "./workload.ts";

export const CONNECTIONS = 180_000;

const FRAMES_PER_FLOW = 20;
/** Flows start evenly over this time, so 1,000 a second at the full size. */
const STARTS_US = 180e6;
/** 800 flows a second are not DNS. If they last 37.5 s on average, 30,000 are open at once (Little's law). */
const LONGEST_LIFE_US = 75e6;
const CLIENTS = 5000;
const SERVERS = 20_000;
/** 10.0.0.0/8 and 198.18.0.0/15. */
const [FIRST_CLIENT, RESOLVER, FIRST_SERVER] = [0x0a01_0000, 0x0a00_0035, 0xc612_0000];

enum Kind {
  Tcp,
  Dns,
  Udp,
}

const KINDS = [...repeated(15, Kind.Tcp), ...repeated(4, Kind.Dns), Kind.Udp];
const LEAST_FRAMES = [LEAST_TCP_FRAMES, 2, 4];
const SERVER_PORTS = [[...repeated(16, 443), 80, 80, 22, 993], [53], [443, 443, 3478]];

/** A workload with the counts that its generator knows. */
export interface FlowTraffic extends Workload {
  readonly ipOctets: number;
  readonly flows: number;
  /** The flows whose first data names their server. */
  readonly named?: number;
}

export interface Connections extends FlowTraffic {
  readonly retransmissions: number;
  /** Of TCP and DNS. */
  readonly responses: number;
}

/** What flows other than DNS start with: random data, or the hellos of their protocols. */
export type Payloads = "random" | "hellos";

/** Most flows are small and a few are large: what they have beyond their least is a Pareto distribution of shape 1.5. */
function framesOf(kinds: readonly Kind[], payloads: Payloads, random: Random): number[] {
  // A ClientHello takes a second segment.
  const least = (kind: Kind): number => LEAST_FRAMES[kind] + Number(kind === Kind.Tcp && payloads === "hellos");
  const weights = kinds.map((kind) => (kind === Kind.Dns ? 0 : (1 - 0.9999 * random.fraction()) ** (-1 / 1.5) - 1));
  const spare = FRAMES_PER_FLOW * kinds.length - sum(kinds.map(least));
  const scale = spare / sum(weights);
  let given = 0;
  return kinds.map((kind, i) => {
    const before = Math.round(given * scale);
    given += weights[i];
    return least(kind) + Math.round(given * scale) - before;
  });
}

/** The same on each call. The packets are in the order of their flows. */
function play(flows: number, payloads: Payloads, emit: (packet: FlowPacket) => void): Dialogue[] {
  const random = new Random(7011);
  const kinds = Array.from({ length: flows }, () => random.pick(KINDS));
  // No client uses a port twice, so that every tool finds the same flows.
  const nextPorts = new Uint16Array(CLIENTS).map(() => 32_768 + random.below(20_000));
  return framesOf(kinds, payloads, random).map((frames, i) => {
    const [kind, client] = [kinds[i], random.below(CLIENTS)];
    // The nth server is about a nth as busy as the first.
    const server = Math.floor(SERVERS ** random.fraction());
    const domain = `site${server}.example`;
    const flow: Flow = {
      protocol: kind === Kind.Tcp ? IpProtocol.Tcp : IpProtocol.Udp,
      isIpv6: random.below(5) === 0,
      hosts: [FIRST_CLIENT + client, kind === Kind.Dns ? RESOLVER : FIRST_SERVER + server],
      ports: [nextPorts[client]++, random.pick(SERVER_PORTS[kind])],
    };
    const dialogue = new Dialogue(flow, Math.floor(((i + random.fraction()) * STARTS_US) / flows), random, emit);
    const life = random.below(LONGEST_LIFE_US);
    const opening = kind !== Kind.Dns && payloads === "hellos" ? openingOf(flow, domain, random) : undefined;
    if (kind === Kind.Dns) dialogue.lookUp(dnsMessages(random.below(1 << 16), `www.${domain}`, FIRST_SERVER + server));
    else if (kind === Kind.Udp) dialogue.stream(frames, life, opening);
    else dialogue.connection(frames, life, opening);
    return dialogue;
  });
}

export function connections(flows: number, payloads: Payloads = "random"): Connections {
  let [frames, ipOctets] = [0, 0];
  const dialogues = play(flows, payloads, ({ flow, data }) => {
    frames++;
    ipOctets += headersOf(flow) + lengthOf(data);
  });
  return {
    name: payloads === "hellos" ? "hellos" : "connections",
    frames,
    ipOctets,
    flows,
    retransmissions: sum(dialogues.map(({ retransmissions }) => retransmissions)),
    responses: sum(dialogues.map(({ responses }) => responses)),
    named: payloads === "hellos" ? dialogues.filter(({ flow }) => showsName(flow)).length : 0,
    chunks() {
      const packets: FlowPacket[] = [];
      play(flows, payloads, (packet) => packets.push(packet));
      // The time and the position in one number, since typed arrays sort many times faster.
      const order = Float64Array.from(packets, ({ microseconds }, i) => microseconds * frames + i).sort();
      return flowFrames(frames, (position) => packets[order[position] % frames]);
    },
  };
}
