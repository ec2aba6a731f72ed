import type { EventQueue } from "../../../engine/analyser.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import { CellEvent, CircuitEvent, type CircuitPlan, EventField } from "./atm-spec.ts";
import { COPY_US, CopyWatch, Policer } from "./policing.ts";

/** A contract that stays broken is reported this often. */
const REPORT_MS = 1000;

/** ATMARP (RFC 2225, section 8.7): | LLC and SNAP (8) | hardware (2) | protocol (2) | lengths (2) | operation (2) | */
const LLC_SNAP = 0xaaaa_0300 | 0;
const SNAP_ARP = 0x0806;
const OPERATION = 14;
const INARP_REQUEST = 8;
const INARP_REPLY = 9;

interface Watched {
  readonly plan: string;
  /** These three are by direction. */
  readonly policers: readonly Policer[][];
  readonly copies: readonly CopyWatch[];
  readonly requestStamps: Float64Array;
}

/** Checks the cell rates of provisioned circuits, and reports their OAM loopback cells and InARP packets. */
export class CircuitWatch {
  isOn = false;
  /** A bit for each direction in which the source has shown a cell while this was on. */
  directions = 0;
  /** By circuit. */
  private watched = new Map<number, Watched>();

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
      const copies = old?.copies ?? [new CopyWatch(), new CopyWatch()];
      this.watched.set(
        circuit,
        old?.plan === plan ? old : { plan, policers, copies, requestStamps: new Float64Array(2).fill(-COPY_US) },
      );
    }
    this.isOn = plans.length > 0;
  }

  cells(circuit: number, direction: number, cells: number): void {
    const watched = this.watched.get(circuit);
    if (watched === undefined) return;
    const policers = watched.policers[direction];
    const stamp = this.stamp();
    if (!watched.copies[direction].trusts(stamp, cells)) return;
    for (let i = 0; i < policers.length; i++) {
      const policer = policers[i];
      if (policer.conforms(stamp, cells)) {
        if (policer.reaches(stamp, cells)) this.send(circuit, direction, CircuitEvent.RateReached, i);
      } else if (this.now() >= policer.reportedAt + REPORT_MS) {
        policer.reportedAt = this.now();
        this.send(circuit, direction, CircuitEvent.RateExceeded, i);
      }
    }
  }

  /** Takes a whole PDU, after its cells. */
  pdu(circuit: number, direction: number, bytes: DataView, start: number, end: number): void {
    this.payload(circuit, direction, bytes, start, end);
    this.pduEnd(circuit, direction, bytes, start, end);
  }

  /** Takes a PDU's last cell. */
  pduEnd(circuit: number, direction: number, bytes: DataView, start: number, end: number): void {
    this.watched.get(circuit)?.copies[direction].onPdu(this.stamp(), bytes, start, end);
  }

  loopback(circuit: number, direction: number, isRequest: boolean, isEndToEnd: boolean): void {
    const stamps = this.watched.get(circuit)?.requestStamps;
    if (!stamps || (isRequest && Math.abs(this.stamp() - stamps[direction]) < COPY_US)) return;
    if (isRequest) stamps[direction] = this.stamp();
    if (isEndToEnd)
      this.send(circuit, direction, isRequest ? CircuitEvent.LoopbackRequest : CircuitEvent.LoopbackReply);
    else this.send(circuit, direction, isRequest ? CircuitEvent.SegmentRequest : CircuitEvent.SegmentReply);
  }

  /** Takes what may be the start of a PDU. */
  payload(circuit: number, direction: number, bytes: DataView, start: number, end: number): void {
    if (start + OPERATION + 2 > end || bytes.getInt32(start) !== LLC_SNAP || bytes.getInt32(start + 4) !== SNAP_ARP)
      return;
    if (!this.watched.has(circuit)) return;
    const operation = bytes.getUint16(start + OPERATION);
    if (operation === INARP_REQUEST) this.send(circuit, direction, CircuitEvent.InarpRequest);
    else if (operation === INARP_REPLY) this.send(circuit, direction, CircuitEvent.InarpReply);
  }

  private send(circuit: number, direction: number, what: CircuitEvent, contract = 0): void {
    const at = this.events.reserve(2 * EventField.Doubles);
    if (at === NO_ROOM) return;
    const { doubles } = this.events;
    doubles[at / 2 + EventField.Circuit] = circuit;
    doubles[at / 2 + EventField.Direction] = direction;
    doubles[at / 2 + EventField.Time] = this.now();
    doubles[at / 2 + EventField.What] = what;
    doubles[at / 2 + EventField.Contract] = contract;
    doubles[at / 2 + EventField.IsTwoWay] = Number(this.directions === 3);
    this.events.commit(CellEvent.Circuit, 2 * EventField.Doubles);
  }
}
