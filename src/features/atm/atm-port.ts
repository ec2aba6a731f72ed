import type { DataClock } from "../../clock/clock.ts";
import { vpiOf } from "../../codec/atm/cell.ts";
import { parseSignalling } from "../../codec/atm/q2931.ts";
import { Sscop } from "../../codec/atm/sscop.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { SideMessage } from "../../engine/records.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { CallTracker } from "./call-tracker.ts";
import type { LinkListener } from "./calls.ts";
import { CircuitOwners, type Pvc } from "./circuit-owners.ts";
import { CountWord, SignallingWord } from "./worker/atm-spec.ts";

const MAX_SIGNALLING_CHANNELS = 256;
/** Connection time is in seconds, and counting it visits every call. */
const ACCRUAL_MS = 200;

/** The main thread's side of an ATM source: from its cell counts and signalling to who did what. */
export class AtmPort {
  readonly owners: CircuitOwners;
  readonly calls: CallTracker;
  /** The port select group that counts this port. */
  listener: LinkListener | undefined;
  repeatedPdus = 0;
  damagedMessages = 0;
  /** By circuit, oldest first. */
  private readonly channels = new Map<number, Sscop>();
  private accruedAt = 0;

  constructor(
    readonly source: DataSource,
    pvcs: readonly Pvc[],
    private readonly clock: DataClock,
  ) {
    const relay: LinkListener = {
      attempted: (...event) => this.listener?.attempted(...event),
      established: (...event) => this.listener?.established(...event),
      lasted: (...event) => this.listener?.lasted(...event),
      carried: (...event) => this.listener?.carried(...event),
    };
    this.owners = new CircuitOwners(
      pvcs.filter((pvc) => (pvc.source ?? source.name) === source.name),
      relay,
    );
    this.calls = new CallTracker(this.owners, relay);
    source.onSideMessage(SideMessage.CellCounts, (message) => this.onCellCounts(message));
    source.onSideMessage(SideMessage.Signalling, (message) => this.onSignalling(message));
  }

  /** Brings connection times up to now. */
  accrue(): void {
    const now = this.clock.settledUntil;
    if (now === this.accruedAt || (now - this.accruedAt < ACCRUAL_MS && !this.clock.stopped)) return;
    this.accruedAt = now;
    this.calls.ageOut(now);
    this.calls.accrue(now);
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

  /** A channel that makes way loses only its memory of what may be retransmitted. */
  private channelOn(circuit: number): Sscop {
    const channel = this.channels.get(circuit) ?? new Sscop();
    const [oldest] = this.channels.set(circuit, channel).keys();
    if (this.channels.size > MAX_SIGNALLING_CHANNELS) this.channels.delete(oldest);
    return channel;
  }
}
