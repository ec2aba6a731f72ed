// What the main thread and a capture worker tell each other about sampling.

export interface SamplerPlan {
  /** A sampler that keeps its number from one plan to the next goes on counting. */
  readonly id: number;
  readonly seed: number;
  /** 0 for every frame. */
  readonly vlan: number;
  readonly rate: number;
  readonly headerSize: number;
}

export interface VlanCountPlan {
  readonly vlan: number;
  /** Counters, by VlanCounter. */
  readonly counters: SharedArrayBuffer;
}

export interface SamplingPlan {
  readonly samplers: readonly SamplerPlan[];
  readonly vlanCounts: readonly VlanCountPlan[];
  /** Whether the source can wait, and so need not send samples faster than a collector reads them. */
  readonly isPaced: boolean;
}

/** Positions of 64-bit counters, in words. */
export enum VlanCounter {
  Octets = 0,
  Unicast = 4,
  Multicast = 8,
  Broadcast = 12,
  Words = 16,
}

export const UNTAGGED = -1;

/** A flow sample in the event queue. */
export enum SampleWord {
  Sampler,
  Rate,
  /** These two are what has been added since the sampler's last message. */
  Pool,
  Drops,
  Length,
  Stripped,
  /** The outer tag's priority and VLAN, or UNTAGGED. */
  Tag,
  Size,
  /** `Size` octets of the frame, and zeros up to a whole word. */
  Header,
}
