import type { Frame } from "../../capture/frame.ts";
import { Ethernet, isVlanTag, VLAN_MASK } from "../../codec/ethernet.ts";
import {
  type AnalyserKind,
  type EventQueue,
  type FrameAnalyser,
  type FrameSelector,
  FrameStatus,
} from "../../engine/analyser.ts";
import { copyOctets } from "../../memory/copy-octets.ts";
import { Counters } from "../../memory/counters.ts";
import { Doorbell } from "../../memory/doorbell.ts";
import { NO_ROOM } from "../../memory/ring.ts";
import { Random } from "../../random.ts";
import { type SamplerPlan, SampleWord, type SamplingPlan, UNTAGGED, VlanCounter } from "./sampling-plan.ts";

/** A paced source gives at most 50,000 samples a second, in bursts that fit a collector's socket buffer. */
const BURST = { samples: 200, ms: 4 };
/** How many further pauses it grants a main thread that is behind, and would send several bursts as one. */
const MAX_EXTRA_PAUSES = 5;
/** Keeps the countdown a small integer for V8. */
const MAX_SPAN = 1 << 29;

/** The only type of event that the analyser sends. */
const FLOW_SAMPLE = 0;

class Sampler {
  /** Frames until the next sample, that one included. */
  skip = 0;
  /** Frames since the last message, and the `skip` still to come. */
  pool = 0;
  drops = 0;
  private readonly random: Random;

  constructor(public plan: SamplerPlan) {
    this.random = new Random(plan.seed);
  }

  /** The skips are geometric, so each frame has the same chance whatever came before: no pattern can hide. */
  draw(): void {
    const skip = 1 + Math.floor(Math.log1p(-this.random.fraction()) / Math.log1p(-1 / this.plan.rate));
    this.pool += skip - this.skip;
    this.skip = skip;
  }
}

/** Samples a source's frames in its capture worker, and counts those of the VLANs that are polled. */
class Sampling implements FrameAnalyser<SamplingPlan> {
  selector: FrameSelector = "none";
  private samplers: readonly Sampler[] = [];
  private portSamplers: readonly Sampler[] = [];
  /** By VLAN, if any has a sampler or a poller. */
  private vlans: ({ samplers: Sampler[]; counters?: Counters } | undefined)[] | undefined;
  /** Nothing is to be done until `span` frames have passed, of which `left` are still to come. */
  private span = 1;
  private left = 1;
  private isPaced = false;
  private burstSamples = 0;
  private burstEnd = Number.NEGATIVE_INFINITY;
  private readonly bell = new Doorbell();

  constructor(
    plan: SamplingPlan,
    private readonly events: EventQueue,
  ) {
    this.configure(plan);
  }

  configure({ samplers, vlanCounts, isPaced }: SamplingPlan): void {
    for (const sampler of this.portSamplers) sampler.skip -= this.span - this.left;
    const before = new Map(this.samplers.map((sampler) => [sampler.plan.id, sampler]));
    this.samplers = samplers.map((plan) => {
      const sampler = before.get(plan.id) ?? new Sampler(plan);
      sampler.plan = plan;
      sampler.draw();
      return sampler;
    });
    const samplersOf = (vlan: number): Sampler[] => this.samplers.filter(({ plan }) => plan.vlan === vlan);
    this.portSamplers = samplersOf(0);
    this.vlans = undefined;
    for (const { vlan } of [...samplers, ...vlanCounts]) {
      if (vlan === 0) continue;
      const shared = vlanCounts.find((each) => each.vlan === vlan)?.counters;
      this.vlans ??= new Array(VLAN_MASK + 1).fill(undefined);
      this.vlans[vlan] = { samplers: samplersOf(vlan), counters: shared && new Counters(shared) };
    }
    this.isPaced = isPaced;
    this.startSpan();
    this.selector = samplers.length + vlanCounts.length > 0 ? "all" : "none";
  }

  onFrame(frame: Frame, length: number, status: number): void {
    if (--this.left === 0) this.endSpan(frame, length, status);
  }

  /** A span ends at the next sample, or with every frame if tags must be looked at. */
  private startSpan(): void {
    const { portSamplers } = this;
    let span = this.vlans === undefined ? MAX_SPAN : 1;
    for (let i = 0; i < portSamplers.length; i++) span = Math.min(span, portSamplers[i].skip);
    this.span = this.left = span | 0;
  }

  private endSpan(frame: Frame, length: number, status: number): void {
    this.advance(this.portSamplers, this.span, frame, length);
    if (this.vlans !== undefined) this.countOnVlan(frame, length, status);
    this.startSpan();
  }

  /** `frame` is the last of `count`. */
  private advance(samplers: readonly Sampler[], count: number, frame: Frame, length: number): void {
    for (let i = 0; i < samplers.length; i++) {
      samplers[i].skip -= count;
      if (samplers[i].skip === 0) this.take(samplers[i], frame, length);
    }
  }

  private countOnVlan(frame: Frame, length: number, status: number): void {
    const tag = outerTag(frame);
    const vlan = tag === UNTAGGED ? undefined : this.vlans?.[tag & VLAN_MASK];
    if (vlan === undefined) return;
    this.advance(vlan.samplers, 1, frame, length);
    if (vlan.counters === undefined || status & (FrameStatus.Short | FrameStatus.Damaged)) return;
    vlan.counters.add(VlanCounter.Octets, length);
    vlan.counters.add(destinationCounter(frame), 1);
  }

  private take(sampler: Sampler, frame: Frame, length: number): void {
    const { events } = this;
    const size = Math.max(Math.min(frame.captured, length - Ethernet.FcsSize, sampler.plan.headerSize), 0);
    const messageWords = SampleWord.Header + ((size + 3) >> 2);
    const at = events.reserve(messageWords);
    if (at === NO_ROOM) {
      sampler.drops++;
    } else {
      const { words } = events;
      words[at + SampleWord.Sampler] = sampler.plan.id;
      words[at + SampleWord.Rate] = sampler.plan.rate;
      words[at + SampleWord.Pool] = sampler.pool;
      words[at + SampleWord.Drops] = sampler.drops;
      words[at + SampleWord.Length] = length;
      // The FCS, and any padding that the frame was captured without.
      words[at + SampleWord.Stripped] = Math.max(length - frame.length, Math.min(Ethernet.FcsSize, length));
      words[at + SampleWord.Tag] = outerTag(frame);
      words[at + SampleWord.Size] = size;
      copyOctets(frame.bytes, frame.start, size, words, at + SampleWord.Header);
      events.commit(FLOW_SAMPLE, messageWords);
      sampler.pool = sampler.drops = 0;
    }
    sampler.draw();
    if (this.isPaced && ++this.burstSamples === BURST.samples) this.endBurst();
  }

  private endBurst(): void {
    const early = this.burstEnd - performance.now();
    if (early > 0) {
      const { events } = this;
      events.wake();
      this.bell.wait(never, early);
      for (let i = 0; i < MAX_EXTRA_PAUSES && !events.isEmpty; i++) this.bell.wait(never, BURST.ms);
    }
    this.burstSamples = 0;
    this.burstEnd = performance.now() + BURST.ms;
  }
}

const never = (): boolean => false;

function outerTag({ bytes, start, captured }: Frame): number {
  const isTagged = captured >= Ethernet.Type + Ethernet.TagSize && isVlanTag(bytes.getUint16(start + Ethernet.Type));
  return isTagged ? bytes.getUint16(start + Ethernet.HeaderSize) : UNTAGGED;
}

function destinationCounter({ bytes, start }: Frame): VlanCounter {
  if ((bytes.getUint8(start) & 1) === 0) return VlanCounter.Unicast;
  return (bytes.getInt32(start) & bytes.getInt16(start + 4)) === -1 ? VlanCounter.Broadcast : VlanCounter.Multicast;
}

export const samplingAnalyser: AnalyserKind<SamplingPlan> = {
  name: "sflow",
  input: "frames",
  cost: 0,
  // The counts of a VLAN have one writer.
  canShard: ({ vlanCounts }) => vlanCounts.length === 0,
  create: (plan, { events }) => new Sampling(plan, events),
};
