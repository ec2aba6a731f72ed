import type { Clock, Timer } from "../../clock/clock.ts";
import { circuitOf } from "../../codec/atm/cell.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Activity } from "../../snmp/control/behaviour.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { type CircuitPlan, LoopbackEvent } from "../atm/worker/atm-spec.ts";
import type { Attribute, Differs, Subject } from "../ppp/findings.ts";
import type { Link } from "../ppp/link.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { Encapsulation } from "../ppp/worker/ppp-spec.ts";
import type { pvc } from "./circuits-mib.ts";
import { type Contract, contractsOf, type VcClass } from "./contracts.ts";

export type PvcValues = RowValues<typeof pvc>;

/** A rate finding is cleared once the circuit has conformed for this long. */
const CALM_MS = 10_000;
/** I.610 gives a loopback cell five seconds to come back. */
const LOOPBACK_MS = 5000;

interface Deadline extends Timer {
  readonly time: number;
  readonly onPassed: () => void;
}

export interface CircuitContext {
  readonly clock: Clock;
  readonly ppp: Ppp;
  classNamed(name: Uint8Array): { readonly values: VcClass } | undefined;
  linkOn(circuit: ProvisionedCircuit): Link | undefined;
  onChange(circuit: ProvisionedCircuit, isActive: boolean): Promise<void>;
}

/** An active PVC: the settings that it inherits, and the audit of its traffic against them. */
export class ProvisionedCircuit implements Activity<PvcValues>, Subject {
  readonly circuit: number;
  private parent: { readonly values: VcClass } | undefined;
  private contracts: readonly Contract[] = [];
  /** The rates that the circuit has exceeded, each with the deadline at which its finding clears. */
  private readonly excesses = new Map<Attribute, Deadline>();
  /** By the direction of the request. */
  private readonly awaitedLoopbacks: (Deadline | undefined)[] = [undefined, undefined];
  private isDown = false;
  /** How many loopback results in a row have contradicted `isDown`. */
  private streak = 0;

  constructor(
    private readonly context: CircuitContext,
    readonly source: DataSource,
    public values: PvcValues,
  ) {
    this.circuit = circuitOf(values.vpi, values.vci);
  }

  get ifIndex(): number {
    return this.source.ifIndex;
  }

  get name(): string {
    const { vpi, vci, name } = this.values;
    return `${this.source.name} ${vpi}/${vci} ${Buffer.from(name).toString()}`.trimEnd();
  }

  get inherited(): VcClass | undefined {
    return this.parent?.values;
  }

  get virtualTemplate(): number {
    return this.values.virtualTemplate || (this.inherited?.virtualTemplate ?? 0);
  }

  get multiplexed(): CircuitPlan["multiplexed"] {
    if (this.inherited?.encapsulation !== "aal5mux") return undefined;
    return this.values.muxLinkType === "ip" ? "ip" : this.inherited.muxLinkType;
  }

  get plan(): CircuitPlan {
    const contracts = this.contracts.map(({ interval, tolerance }) => ({ interval, tolerance }));
    return { circuit: this.circuit, multiplexed: this.multiplexed, contracts };
  }

  start(): Promise<void> {
    this.inherit();
    return this.context.onChange(this, true);
  }

  update(values: PvcValues): Promise<void> {
    this.values = values;
    return this.start();
  }

  stop(): Promise<void> {
    for (const deadline of this.deadlines) deadline.cancel();
    this.context.ppp.findings.revise(this, this.context.clock.now());
    return this.context.onChange(this, false);
  }

  /** Takes over the current values of its class. A deleted class still applies to the circuits that use it. */
  inherit(): void {
    this.parent = this.context.classNamed(this.values.class) ?? this.parent;
    const before = this.contracts;
    this.contracts = this.inherited ? contractsOf(this.inherited) : [];
    for (const { attribute, kbps } of before) {
      if (this.contracts.some((each) => each.attribute === attribute && each.kbps === kbps)) continue;
      this.excesses.get(attribute)?.cancel();
      this.excesses.delete(attribute);
    }
    if (!this.isManaged) [this.isDown, this.streak] = [false, 0];
    this.audit(this.context.clock.now());
  }

  /** `what` is the event's EventField.What. */
  onEvent(what: number, direction: number, time: number): void {
    // A file is read ahead of the clock, so the timers may not have fired yet.
    for (const deadline of this.deadlines.filter((each) => each.time <= time).sort((a, b) => a.time - b.time)) {
      deadline.cancel();
      deadline.onPassed();
    }
    if (what === LoopbackEvent.Request) this.onLoopbackRequest(direction, time);
    else if (what === LoopbackEvent.Reply) this.settleLoopback(1 - direction, true, time);
    else {
      const contract = this.contracts.at(what);
      const isInput = direction !== (this.context.linkOn(this)?.localSide ?? 0);
      if (contract?.isInput === isInput) this.onExcess(contract.attribute, time);
    }
  }

  audit(time: number): void {
    this.context.ppp.findings.revise(this, time, (differs) => {
      for (const { attribute, kbps } of this.contracts) {
        if (this.excesses.has(attribute)) differs(attribute, `at most ${kbps} kbit/s`, "more");
      }
      if (this.isDown) differs("oamLoopback", "answered", "not answered");
      this.auditEncapsulation(differs);
    });
  }

  private get isManaged(): boolean {
    return this.inherited?.oamPvcManaged === "true" && this.inherited.oamPvcLF > 0;
  }

  private get deadlines(): Deadline[] {
    return [...this.excesses.values(), ...this.awaitedLoopbacks].filter((each) => each !== undefined);
  }

  private deadlineAt(time: number, onPassed: () => void): Deadline {
    const timer = this.context.clock.at(time, onPassed);
    return { time, onPassed, cancel: () => timer.cancel() };
  }

  private auditEncapsulation(differs: Differs): void {
    const intended = this.inherited?.encapsulation;
    const seen = this.context.linkOn(this)?.encapsulation;
    if (!intended || !seen || intended === "default" || intended === "aal5ciscoppp") return;
    const observed = seen === Encapsulation.Llc ? "aal5snap" : "aal5mux";
    if (observed !== intended) differs("encapsulation", intended, observed);
  }

  private onExcess(attribute: Attribute, time: number): void {
    this.excesses.get(attribute)?.cancel();
    const calm = this.deadlineAt(time + CALM_MS, () => {
      this.excesses.delete(attribute);
      this.audit(time + CALM_MS);
    });
    this.excesses.set(attribute, calm);
    this.audit(time);
  }

  private onLoopbackRequest(direction: number, time: number): void {
    this.settleLoopback(direction, false, time);
    if (!this.isManaged) return;
    const deadline = time + LOOPBACK_MS;
    this.awaitedLoopbacks[direction] = this.deadlineAt(deadline, () => this.settleLoopback(direction, false, deadline));
  }

  private settleLoopback(direction: number, isAnswered: boolean, time: number): void {
    const awaited = this.awaitedLoopbacks[direction];
    awaited?.cancel();
    this.awaitedLoopbacks[direction] = undefined;
    if (!awaited || !this.inherited || !this.isManaged) return;
    this.streak = isAnswered === this.isDown ? this.streak + 1 : 0;
    if (this.streak < (this.isDown ? this.inherited.oamRetryUpCount : this.inherited.oamRetryDownCount)) return;
    this.streak = 0;
    this.isDown = !this.isDown;
    this.audit(time);
    const link = this.isDown ? this.context.linkOn(this) : undefined;
    // In a file, the link may have been seen to connect again since.
    if (!link || link.negotiatedAt > time) return;
    link.end("dead", "its circuit stopped answering OAM loopback", time);
    this.context.ppp.changed(link, time);
  }
}
