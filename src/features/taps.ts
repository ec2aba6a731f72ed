// Every kind of tap. This is all that a capture worker knows of the modules.

import type { Appetite, PlannedTap, TapContext } from "../engine/analyser.ts";
import type { DirectoryPlan } from "../engine/classifier.ts";
import type { Recorder } from "../engine/worker/frame-loop.ts";
import { LldpTap } from "./lldp/lldp-analyser.ts";
import { PppRecorder } from "./ppp/worker/ppp-recorder.ts";
import type { CircuitPlan } from "./ppp/worker/ppp-spec.ts";
import { ChannelTap } from "./rmon/filter/channel-analyser.ts";
import type { ChannelPlans } from "./rmon/filter/channel-plan.ts";
import { SamplingTap } from "./sflow/sampling-analyser.ts";
import type { SamplingPlan } from "./sflow/sampling-plan.ts";

/** What each kind is told by the main thread. Plain data, so that it can be posted. */
export interface TapPlans {
  /** For the recorder itself. Empty while no table needs decoded records. */
  directory: DirectoryPlan;
  /** For the recorder of an ATM link. */
  circuits: readonly CircuitPlan[];
  channels: ChannelPlans;
  sampling: SamplingPlan;
  lldp: boolean;
}

type TapKind = Exclude<keyof TapPlans, "directory" | "circuits">;

/** The taps of one source. Only those that have something to do are on its recorder. */
export class Taps {
  private readonly taps: { readonly [Kind in TapKind]: PlannedTap<TapPlans[Kind]> };
  private readonly appetites = new Map<TapKind, Appetite>();
  private readonly plans: Partial<TapPlans> = {};

  constructor(
    context: TapContext,
    private readonly recorder: Recorder,
  ) {
    recorder.ppp = new PppRecorder(context);
    this.taps = {
      channels: new ChannelTap(context),
      sampling: new SamplingTap(context),
      lldp: new LldpTap(context),
    };
  }

  /** With these changes. Channels follow frames in order, and the counts of a VLAN have one writer. */
  wouldNeedEveryFrame(changes: Partial<TapPlans>): boolean {
    const { channels, sampling } = { ...this.plans, ...changes };
    return Boolean(channels?.channels.length || sampling?.vlanCounts.length);
  }

  follow(plans: Partial<TapPlans>): void {
    Object.assign(this.plans, plans);
    if (plans.directory) this.recorder.decodeBy(plans.directory);
    if (plans.circuits) this.provision();
    let kind: TapKind;
    for (kind in this.taps) this.followOne(kind, plans[kind]);
    const wanting = (wanted: Appetite): PlannedTap<never>[] =>
      [...this.appetites].flatMap(([each, appetite]) => (appetite === wanted ? [this.taps[each]] : []));
    this.recorder.taps = wanting("all");
    this.recorder.multicastTaps = wanting("multicast");
  }

  /** To be called again when a pipe has turned out to be an ATM link. */
  provision(): void {
    this.recorder.cells?.provision(this.plans.circuits ?? []);
  }

  private followOne<Kind extends TapKind>(kind: Kind, plan: TapPlans[Kind] | undefined): void {
    if (plan !== undefined) this.appetites.set(kind, this.taps[kind].follow(plan));
  }
}
