import type { EventQueue } from "../../../engine/analyser.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import { type CellContract, CellEvent, type CircuitPlan, EventField, LoopbackEvent } from "./atm-spec.ts";

/** A contract that stays broken is reported this often. */
const REPORT_MS = 1000;

/** One contract in one direction: the virtual scheduling form of the generic cell rate algorithm. */
class Policer {
  reportedAt = Number.NEGATIVE_INFINITY;
  /** When the next cell is due, and when the last came. */
  private due = Number.NEGATIVE_INFINITY;
  private last = Number.NEGATIVE_INFINITY;

  constructor(private readonly contract: CellContract) {}

  conforms(time: number, cells: number): boolean {
    // A replay that loops, or a clock that is set back, starts afresh.
    if (time < this.last - this.contract.tolerance) this.due = time;
    this.last = time;
    if (time < this.due - this.contract.tolerance) return false;
    this.due = Math.max(time, this.due) + cells * this.contract.interval;
    return true;
  }
}

/** Checks the cell rates of provisioned circuits, and reports their OAM loopback cells. */
export class CircuitWatch {
  isOn = false;
  /** By circuit, and then by direction. */
  private watched = new Map<number, { readonly plan: string; readonly policers: readonly Policer[][] }>();

  /** `now` is in milliseconds on the data clock, and `stamp` in microseconds by the capture's timestamps. */
  constructor(
    private readonly events: EventQueue,
    private readonly now: () => number,
    private readonly stamp: () => number,
  ) {}

  configure(plans: readonly CircuitPlan[]): void {
    const before = this.watched;
    this.watched = new Map();
    for (const { circuit, contracts } of plans) {
      const plan = JSON.stringify(contracts);
      const old = before.get(circuit);
      const policers = [0, 1].map(() => contracts.map((contract) => new Policer(contract)));
      this.watched.set(circuit, old?.plan === plan ? old : { plan, policers });
    }
    this.isOn = plans.length > 0;
  }

  cells(circuit: number, direction: number, cells: number): void {
    const policers = this.watched.get(circuit)?.policers[direction];
    if (policers === undefined) return;
    for (let i = 0; i < policers.length; i++) {
      const policer = policers[i];
      if (policer.conforms(this.stamp(), cells) || this.now() < policer.reportedAt + REPORT_MS) continue;
      policer.reportedAt = this.now();
      this.send(circuit, direction, i);
    }
  }

  loopback(circuit: number, direction: number, isRequest: boolean): void {
    if (this.watched.has(circuit))
      this.send(circuit, direction, isRequest ? LoopbackEvent.Request : LoopbackEvent.Reply);
  }

  private send(circuit: number, direction: number, what: number): void {
    const at = this.events.reserve(2 * EventField.Doubles);
    if (at === NO_ROOM) return;
    const { doubles } = this.events;
    doubles[at / 2 + EventField.Circuit] = circuit;
    doubles[at / 2 + EventField.Direction] = direction;
    doubles[at / 2 + EventField.Time] = this.now();
    doubles[at / 2 + EventField.What] = what;
    this.events.commit(CellEvent.Circuit, 2 * EventField.Doubles);
  }
}
