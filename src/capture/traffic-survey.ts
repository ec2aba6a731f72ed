// Samples a source's frames, to warn of traffic that the tables would miss or understate.
import { Ethernet, EtherType } from "../codec/ethernet.ts";
import { ABSENT, Ipv4 } from "../codec/layers.ts";
import { SwitchTag } from "../codec/switch-tags.ts";
import type { TunnelName } from "../codec/tunnels.ts";
import { Decapsulator, type TunnelPorts } from "./decapsulator.ts";
import type { Frame } from "./frame.ts";
import { SliceGauge } from "./slices.ts";

export interface SurveyRules {
  /** Given if --decap is off, and so may be advised. */
  readonly tunnels?: TunnelPorts;
  /** Protocols in their own right, which hide no IP. */
  readonly knownEtherTypes: readonly number[];
}

export enum Finding {
  Sliced,
  Tunnelled,
  Opaque,
}

/** The message is printed after the source's name. */
export type FindingListener = (finding: Finding, message: string) => void;

/** So many frames at the start are all sampled. */
const FULLY_SAMPLED = 4096;
/** After those, the longest gap between samples is a frame for each 64 that have come. */
const GAP_GROWTH = 64;
const LONGEST_GAP = 1024;
/** A source without an end is judged once it has this many samples, and older ones count for less and less. */
const FEWEST_SAMPLES = 20;
const HALF_LIFE_SAMPLES = 256;
const MAX_ETHER_TYPES = 64;
/** IEEE 802's two for local experiments. They are as likely to be test traffic as a header before IP. */
const EXPERIMENTAL = [0x88b5, 0x88b6];
const LONGEST_HEADER = 64;

// biome-ignore format: a compact list
const UNLISTED_PROTOCOLS = [
  0x2000 /* CDP on a serial line */, 0x22ea /* SRP */, 0x22f0 /* AVTP */, 0x6002 /* MOP */, 0x6003 /* DECnet */,
  0x6004 /* LAT */, 0x80f3 /* AARP */, EtherType.Ppp, 0x88a2 /* AoE */, 0x88a4 /* EtherCAT */, 0x88ab /* Powerlink */,
  0x88b8 /* GOOSE */, 0x88ba /* sampled values */, 0x88e1 /* HomePlug */, 0x88e3 /* MRP */, 0x88f5 /* MVRP */,
  0x8914 /* FIP */, 0x8915 /* RoCE */, 0xfefe /* OSI on a serial line */,
];
const CARRIERS: readonly number[] = [EtherType.Mpls, EtherType.MplsMulticast, SwitchTag.MacSec];

/** All counts are estimates in frames: a sample stands for the frames since the one before it. */
export class TrafficSurvey {
  /** The caller counts this down for each frame, and calls `sample` at 0. */
  countdown = 1;
  private gap = 1;
  private random = 1;
  private samples = 0;
  private frames = 0;
  private hasSliced = false;
  private leftToSampleFully = FULLY_SAMPLED;
  private readonly tunnelled = new Map<TunnelName, number>();
  private readonly opaque = new Map<number, number>();
  private readonly found = new Set<Finding>();
  private readonly gauge = new SliceGauge();
  private readonly decapsulator: Decapsulator | undefined;
  private readonly known: ReadonlySet<number>;

  constructor(
    rules: SurveyRules,
    private readonly onFinding: FindingListener,
  ) {
    this.decapsulator = rules.tunnels && new Decapsulator(rules.tunnels);
    const known = [...rules.knownEtherTypes, ...UNLISTED_PROTOCOLS];
    this.known = new Set(known.filter((type) => !CARRIERS.includes(type)));
  }

  sample(frame: Frame, hasFcs: boolean): void {
    const { gauge, decapsulator, gap } = this;
    this.samples++;
    this.frames += gap;
    if (gauge.wholeLength(frame, hasFcs) > frame.length) this.hasSliced = true;
    const { etherType } = gauge.layers;
    if (decapsulator?.unwrap(frame)) add(this.tunnelled, decapsulator.tunnelName, gap);
    else if (this.isOpaque(frame) && (this.opaque.size < MAX_ETHER_TYPES || this.opaque.has(etherType))) {
      add(this.opaque, etherType, gap);
    }
    // Random gaps cannot fall in step with periodic traffic. The sequence is fixed, so a file always has one result.
    this.random = (Math.imul(this.random, 1_664_525) + 1_013_904_223) | 0;
    const longest = Math.min(1 + Math.floor(this.frames / GAP_GROWTH), LONGEST_GAP);
    // No branch: V8 compiles the frame loop during the first frames, and a branch that is new later has it compiled again.
    this.leftToSampleFully = Math.max(this.leftToSampleFully - 1, -1);
    const isSampling = this.leftToSampleFully >>> 31;
    this.countdown = this.gap = 1 + isSampling * ((this.random >>> 16) % longest);
  }

  /** For a source that may never end: call between bursts of frames. */
  judgeSoFar(): void {
    // The next frame is sampled, so that a change on a quiet port is noticed too.
    this.gap -= this.countdown - 1;
    this.countdown = 1;
    if (this.samples < FEWEST_SAMPLES) return;
    this.judge();
    if (this.samples < 2 * HALF_LIFE_SAMPLES) return;
    this.samples = HALF_LIFE_SAMPLES;
    this.frames /= 2;
    halve(this.tunnelled);
    halve(this.opaque);
  }

  /** Each finding is reported once. */
  judge(): void {
    if (this.hasSliced) {
      this.report(
        Finding.Sliced,
        "has frames that are shorter than their IP header says, so octets are undercounted " +
          "(if a switch or packet broker slices them, give --sliced)",
      );
    }
    const tunnel = this.leaderOfMajority(this.tunnelled);
    if (tunnel !== undefined) {
      this.report(
        Finding.Tunnelled,
        `has mostly ${tunnel} frames, so the tables show only the tunnel's ends (give --decap to count what is inside)`,
      );
    }
    const type = this.leaderOfMajority(this.opaque);
    if (type !== undefined) {
      this.report(
        Finding.Opaque,
        `has mostly frames of EtherType 0x${type.toString(16).padStart(4, "0")}, which the probe cannot see through; ` +
          "any IP addresses and ports beneath it are not counted (mirror a port where frames lack that header)",
      );
    }
  }

  private report(finding: Finding, message: string): void {
    if (this.found.has(finding)) return;
    this.found.add(finding);
    this.onFinding(finding, message);
  }

  private isOpaque(frame: Frame): boolean {
    const { etherType, network } = this.gauge.layers;
    if (etherType === ABSENT || etherType === EtherType.IPv4 || etherType === EtherType.IPv6) return false;
    if (this.known.has(etherType)) return false;
    if (CARRIERS.includes(etherType)) return true;
    // Vendors' own control protocols, such as loop detection, go to group addresses or have no room for an IP header.
    const isToGroup = (frame.bytes.getUint8(frame.start + Ethernet.Destination) & 1) !== 0;
    const isTooShort = frame.start + frame.length - network < Ipv4.HeaderSize;
    return !(isToGroup || isTooShort || EXPERIMENTAL.includes(etherType)) || seemsToHoldIp(frame, network);
  }

  /** The commonest key, if all keys together are more than half of the frames. */
  private leaderOfMajority<Key>(counts: ReadonlyMap<Key, number>): Key | undefined {
    let leader: Key | undefined;
    let most = 0;
    let sum = 0;
    for (const [key, count] of counts) {
      sum += count;
      if (count <= most) continue;
      leader = key;
      most = count;
    }
    return 2 * sum > this.frames ? leader : undefined;
  }
}

function add<Key>(counts: Map<Key, number>, key: Key, frames: number): void {
  counts.set(key, (counts.get(key) ?? 0) + frames);
}

function halve<Key>(counts: Map<Key, number>): void {
  for (const [key, count] of counts) {
    if (count < 1) counts.delete(key);
    else counts.set(key, count / 2);
  }
}

/** Whether an IP header whose packet ends with the frame starts soon after `from`. */
function seemsToHoldIp({ bytes, start, captured, length }: Frame, from: number): boolean {
  const last = Math.min(from + LONGEST_HEADER, start + captured - Ipv4.HeaderSize);
  for (let at = from; at <= last; at += 2) {
    const first = bytes.getUint8(at);
    const size = first === 0x45 ? bytes.getUint16(at + 2) : first >> 4 === 6 ? 40 + bytes.getUint16(at + 4) : 0;
    const rest = start + length - at - size;
    if (size > 0 && (rest === 0 || rest === 4)) return true;
  }
  return false;
}
