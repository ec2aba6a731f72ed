import type { DataClock } from "../../clock/clock.ts";
import { vpiOf } from "../../codec/atm/cell.ts";
import { parseSignalling } from "../../codec/atm/q2931.ts";
import { Sscop } from "../../codec/atm/sscop.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { createTable } from "../../memory/table-layout.ts";
import { TableReader } from "../../memory/table-reader.ts";
import type { PppEvents } from "../ppp/ppp.ts";
import type { PppEvent } from "../ppp/worker/ppp-spec.ts";
import type { AtmSettings } from "./atm-options.ts";
import { CallTracker } from "./call-tracker.ts";
import type { LinkListener } from "./calls.ts";
import { CircuitOwners } from "./circuit-owners.ts";
import {
  type CellConfig,
  CellEvent,
  CIRCUIT_SHAPE,
  type CircuitPlan,
  CountWord,
  MAX_CIRCUITS,
  SignallingWord,
} from "./worker/atm-spec.ts";
import { cellAnalyser } from "./worker/cell-analyser.ts";

const MAX_SIGNALLING_CHANNELS = 256;
/** Connection time is in seconds, and counting it visits every call. */
const ACCRUAL_MS = 200;

/** The main thread's side of an ATM source: it attributes cell counts to calls and addresses, using the signalling. */
export class AtmPort {
  readonly owners: CircuitOwners;
  readonly calls: CallTracker;
  /** The port select group that counts this port. */
  listener: LinkListener | undefined;
  repeatedPdus = 0;
  damagedMessages = 0;
  /** By CircuitCounter. */
  readonly circuits = new TableReader(createTable(CIRCUIT_SHAPE, MAX_CIRCUITS));
  private readonly analyser: AnalyserHandle<CellConfig>;
  private config: CellConfig;
  private readonly circuitListeners: ((event: Float64Array) => void)[] = [];
  /** By circuit, oldest first. */
  private readonly channels = new Map<number, Sscop>();
  private accruedAt = 0;

  constructor(
    readonly source: DataSource,
    { nni, pvcs }: AtmSettings,
    private readonly clock: DataClock,
    private readonly ppp: PppEvents,
  ) {
    const relay: LinkListener = {
      attempted: (...event) => this.listener?.attempted(...event),
      established: (...event) => this.listener?.established(...event),
      lasted: (...event) => this.listener?.lasted(...event),
      carried: (...event) => this.listener?.carried(...event),
    };
    const own = pvcs.filter((pvc) => (pvc.source ?? source.name) === source.name);
    this.owners = new CircuitOwners(own, relay);
    this.calls = new CallTracker(this.owners, relay);
    this.analyser = source.analyser(cellAnalyser, (type, message) => this.onEvent(type, message));
    this.config = {
      isNni: nni,
      checkedCircuits: own.filter(({ checkAal5 }) => checkAal5).map(({ circuit }) => circuit),
      pseudowire: source.pseudowire,
      circuits: this.circuits.shared,
      plans: [],
    };
    source.onMediumChange(() => this.start());
    ppp.onInspectionChange(source, () => this.start());
  }

  /** Does nothing for a pipe until the pipe has turned out to be an ATM link. */
  async start(): Promise<void> {
    if (this.source.medium === "atm")
      await this.analyser.run({ ...this.config, inspection: this.ppp.inspectionOf(this.source) });
  }

  /** Sends the provisioned circuits to the cell analyser. */
  provision(plans: readonly CircuitPlan[]): Promise<void> {
    this.config = { ...this.config, plans };
    return this.start();
  }

  /** The listener is called when a provisioned circuit has something to report; see EventField. */
  onCircuitEvent(listener: (event: Float64Array) => void): void {
    this.circuitListeners.push(listener);
  }

  /** Brings connection times up to now. */
  accrue(): void {
    const now = this.clock.settledUntil;
    if (now === this.accruedAt || (now - this.accruedAt < ACCRUAL_MS && !this.clock.stopped)) return;
    this.accruedAt = now;
    this.calls.ageOut(now);
    this.calls.accrue(now);
  }

  private onEvent(type: CellEvent | PppEvent, message: RingConsumer): void {
    if (type === CellEvent.Counts) this.onCellCounts(message);
    else if (type === CellEvent.Signalling) this.onSignalling(message);
    else if (type !== CellEvent.Circuit) this.ppp.onEvent(this.source, type, message);
    else for (const listener of this.circuitListeners) listener(message.doubles.subarray(message.start / 2));
  }

  private onCellCounts({ words, start, end }: RingConsumer): void {
    if (start === end) this.owners.settleAll();
    for (let at = start; at < end; at += CountWord.Words) {
      const cells = at + CountWord.Cells;
      this.owners.count(words[at + CountWord.Circuit], words[cells], words[cells + 1], words[at + CountWord.Ticks]);
    }
  }

  private onSignalling({ words, doubles, start }: RingConsumer): void {
    const circuit = words[start + SignallingWord.Circuit];
    const direction = words[start + SignallingWord.Direction];
    const pdu = Buffer.from(words.buffer, 4 * (start + SignallingWord.Data), words[start + SignallingWord.Size]);
    const data = this.channelOn(circuit).receive(direction, pdu);
    if (data === "repeated") this.repeatedPdus++;
    if (data === "repeated" || data === "control") return;
    const message = data === "damaged" ? undefined : parseSignalling(data, vpiOf(circuit));
    if (message) this.calls.receive(message, direction, vpiOf(circuit), doubles[(start + SignallingWord.Time) / 2]);
    else this.damagedMessages++;
  }

  /** Evicting a channel loses only its state for detecting retransmissions. */
  private channelOn(circuit: number): Sscop {
    const channel = this.channels.get(circuit) ?? new Sscop();
    const [oldest] = this.channels.set(circuit, channel).keys();
    if (this.channels.size > MAX_SIGNALLING_CHANNELS) this.channels.delete(oldest);
    return channel;
  }
}
