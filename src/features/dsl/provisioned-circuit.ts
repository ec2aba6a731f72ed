import type { Clock } from "../../clock/clock.ts";
import { circuitOf } from "../../codec/atm/cell.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Activity } from "../../snmp/control/behaviour.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { CircuitEvent, type CircuitPlan, EventField } from "../atm/worker/atm-spec.ts";
import { equalTo, type Judge, type Subject } from "../ppp/checks.ts";
import { Evidence, type Link } from "../ppp/link.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { Encapsulation } from "../ppp/worker/ppp-spec.ts";
import { Cadence } from "./cadence.ts";
import { type pvc, vcClass } from "./circuits-mib.ts";
import { contractsOf, type VcClass } from "./contracts.ts";
import { Deadlines } from "./deadlines.ts";
import { IdleWatch } from "./idle-watch.ts";
import { isManaged, Loopbacks } from "./loopbacks.ts";
import { RateAudit } from "./rate-audit.ts";

export type PvcValues = RowValues<typeof pvc>;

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
  private readonly rates: RateAudit;
  private readonly deadlines: Deadlines;
  private readonly loopbacks: Loopbacks;
  /** Each is made at the first request. */
  private oam: Cadence | undefined;
  private inarp: Cadence | undefined;
  private idle: IdleWatch | undefined;

  constructor(
    private readonly context: CircuitContext,
    readonly source: DataSource,
    public values: PvcValues,
  ) {
    this.circuit = circuitOf(values.vpi, values.vci);
    this.deadlines = new Deadlines(context.clock);
    this.rates = new RateAudit(this.deadlines, (time) => this.audit(time));
    this.loopbacks = new Loopbacks(
      this.deadlines,
      () => this.inherited,
      (time) => this.onUpOrDown(time),
    );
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
    const contracts = this.rates.contracts.map(({ interval, tolerance }) => ({ interval, tolerance }));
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
    this.deadlines.cancelAll();
    this.context.ppp.findings.revise(this, this.context.clock.now());
    return this.context.onChange(this, false);
  }

  /** Takes over the current values of its class. A deleted class still applies to the circuits that use it. */
  inherit(): void {
    this.parent = this.context.classNamed(this.values.class) ?? this.parent;
    this.rates.adopt(this.inherited ? contractsOf(this.inherited) : []);
    if (!isManaged(this.inherited)) this.loopbacks.reset();
    const { idleTimeout = 0, idleMTR = 0 } = this.inherited ?? {};
    if (idleTimeout !== this.idle?.seconds || idleMTR !== this.idle.kbps) {
      this.idle = idleTimeout > 0 ? new IdleWatch(idleTimeout, idleMTR) : undefined;
    }
    this.audit(this.context.clock.now());
  }

  /** `event` has each EventField. */
  onEvent(event: Float64Array): void {
    const [what, direction, time] = [event[EventField.What], event[EventField.Direction], event[EventField.Time]];
    this.deadlines.passUntil(time);
    const isRequest = what === CircuitEvent.LoopbackRequest || what === CircuitEvent.SegmentRequest;
    this.loopbacks.isTwoWay = event[EventField.IsTwoWay] === 1;
    if (isRequest) this.loopbacks.onRequest(direction, time);
    else if (what === CircuitEvent.LoopbackReply || what === CircuitEvent.SegmentReply)
      this.loopbacks.onReply(direction, time);

    if (what === CircuitEvent.LoopbackRequest) {
      this.oam ??= new Cadence();
      this.oam.onRequest(direction, time, this.inherited?.oamRetryUpCount);
    } else if (what === CircuitEvent.InarpRequest) {
      this.inarp ??= new Cadence();
      this.inarp.onRequest(direction, time);
    } else if (what === CircuitEvent.LoopbackReply) this.oam?.onReply(direction);
    else if (what === CircuitEvent.InarpReply) this.inarp?.onReply(direction);
    else if (what === CircuitEvent.RateReached || what === CircuitEvent.RateExceeded) {
      this.rates.onRate(event[EventField.Contract], direction, what === CircuitEvent.RateExceeded, time);
    }
    this.audit(time);
  }

  onLinkChange(link: Link, time: number): void {
    this.idle?.update(link, time);
    this.audit(time);
  }

  compare(judge: Judge): void {
    const { inherited: values, idle } = this;
    if (!values) return;
    const link = this.context.linkOn(this);
    // Nothing but PPP tells the ends apart, so on other circuits the concentrator's direction is 0 by convention.
    this.rates.compare(judge, link?.localSide ?? 0, link?.evidence === Evidence.Guess);
    if (isManaged(values)) judge("oamLoopback", "answered", this.loopbacks.seen);
    if (values.encapsulation !== "default" && values.encapsulation !== "aal5ciscoppp") {
      const seen = link?.encapsulation === Encapsulation.Llc ? "aal5snap" : "aal5mux";
      judge(
        "encapsulation",
        values.encapsulation,
        link?.encapsulation ? equalTo(values.encapsulation, seen) : undefined,
      );
    }
    if (idle) judge("idleTimeout", `ends after ${idle.seconds} s below ${idle.kbps} kbit/s`, idle.seen);

    // A class has no valid bits, so a period that was left at its default is intent only where it is sure to apply.
    const { oamPvcLF, inarp } = values;
    const direction = link && link.evidence > Evidence.Guess ? link.localSide : undefined;
    if (isManaged(values) || oamPvcLF !== vcClass.own.oamPvcLF.default) {
      judge("oamInterval", oamPvcLF > 0 ? `every ${oamPvcLF} s` : "none", this.oam?.compare(oamPvcLF, direction));
    }
    if (inarp !== vcClass.own.inarp.default || (this.inarp && values.encapsulation === "aal5snap")) {
      judge("inarpInterval", `every ${60 * inarp} s`, this.inarp?.compare(60 * inarp, direction));
    }
  }

  private audit(time: number): void {
    this.context.ppp.findings.revise(this, time, (judge) => this.compare(judge));
  }

  private onUpOrDown(time: number): void {
    this.audit(time);
    const link = this.loopbacks.isDown ? this.context.linkOn(this) : undefined;
    // In a file, the link may have been seen to connect again since.
    if (!link || link.negotiatedAt > time) return;
    link.end("dead", "its circuit stopped answering OAM loopback", time);
    this.context.ppp.changed(link, time);
  }
}
