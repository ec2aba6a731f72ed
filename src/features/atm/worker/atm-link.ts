import { Total } from "../../../capture/totals.ts";
import { Cell, HeaderBit, hasValidCrc10, Oam, PayloadType, Vci, vciOf } from "../../../codec/atm/cell.ts";
import type { CellContext, EventQueue } from "../../../engine/analyser.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import { type TableWriter, tableWriter } from "../../../memory/table-writer.ts";
import { type CellConfig, CellEvent, CircuitCounter, SignallingWord } from "./atm-spec.ts";
import { CellCounts } from "./cell-counts.ts";
import type { CircuitWatch } from "./circuit-watch.ts";
import type { PppOverAtm } from "./ppp-over-atm.ts";
import { type PduListener, Reassembly } from "./reassembly.ts";

export const NO_PAYLOAD = -1;
const HINTS = 1 << 16;

/** Counts the cells of one link by circuit, and hands its signalling to the main thread. */
export class AtmLink implements PduListener {
  /** The data clock, as a signed 32-bit number. */
  ticks = 0;
  readonly counts: CellCounts;
  private readonly key = new Int32Array(1);
  /** Lookup hints: the row that each circuit had last time, which saves a lookup in the hash index. */
  private readonly hints = new Int32Array(HINTS).fill(NO_ROW);
  private readonly circuits: TableWriter;
  private readonly reassembly = new Reassembly(this);
  private readonly circuitMask: number;
  private readonly checked: ReadonlySet<number>;
  private readonly tally: Float64Array;
  private readonly events: EventQueue;

  /** `now` is the time of the cell that is being counted, in milliseconds on the data clock. */
  constructor(
    config: CellConfig,
    { events, tally }: CellContext,
    private readonly now: () => number,
    readonly ppp: PppOverAtm,
    readonly watch: CircuitWatch,
  ) {
    this.counts = new CellCounts(events);
    this.events = events;
    this.circuits = tableWriter(config.circuits, this.key);
    this.circuitMask = config.isNni || config.pseudowire ? 0xfff_ffff : 0xff_ffff;
    this.checked = new Set(config.checkedCircuits);
    this.tally = tally;
  }

  circuitIn(header: number): number {
    return (header >>> 4) & this.circuitMask;
  }

  /** `payload` is NO_PAYLOAD if it was not captured whole. */
  cell(header: number, direction: number, bytes: DataView, payload: number): void {
    const circuit = this.circuitIn(header);
    const vci = vciOf(circuit);
    if (header & HeaderBit.NotUserData || vci <= Vci.EndToEndOam) {
      if (this.tookSpecialCell(header, circuit, direction, bytes, payload)) return;
    }
    const row = this.count(circuit, direction, 1, header);
    if (payload === NO_PAYLOAD) return;
    const isLast = (header & HeaderBit.EndOfPdu) !== 0;
    if (this.watch.isOn) {
      this.watch.payload(circuit, direction, bytes, payload, payload + Cell.PayloadSize);
      if (isLast) this.watch.pduEnd(circuit, direction, bytes, payload, payload + Cell.PayloadSize);
    }
    if (this.needsPayload(circuit) || this.ppp.cell(row, circuit, direction, bytes, payload, isLast)) {
      this.reassembly.add(circuit, direction, bytes, payload, isLast);
    }
  }

  /** Counts error-free cells, and returns their circuit's row. */
  count(circuit: number, direction: number, cells: number, header: number): number {
    const { circuits, tally } = this;
    const row = this.rowOf(circuit);
    circuits.add(row, CircuitCounter.Cells + direction, cells);
    if (header & HeaderBit.LowPriority) circuits.add(row, CircuitCounter.LowPriorityCells, cells);
    this.counts.add(row, circuit, direction, cells, this.ticks);
    if (this.watch.isOn) {
      this.watch.directions |= 1 << direction;
      if (!(header & HeaderBit.NotUserData)) this.watch.cells(circuit, direction, cells);
    }
    tally[Total.Frames] += cells;
    tally[Total.Octets] += cells * Cell.WireSize;
    return row;
  }

  countDamagedCell(reason: Total.HeaderErrors | Total.OamErrors | Total.MalformedRecords): void {
    const { tally } = this;
    tally[reason]++;
    tally[Total.Frames]++;
    tally[Total.BadFrames]++;
    tally[Total.Octets] += Cell.WireSize;
  }

  needsPayload(circuit: number): boolean {
    return vciOf(circuit) === Vci.Signalling || (this.checked.size > 0 && this.checked.has(circuit));
  }

  holdsPpp(circuit: number, bytes: DataView, start: number, end: number): boolean {
    return this.ppp.holdsPpp(this.rowOf(circuit), circuit, bytes, start, end);
  }

  /** A payload of `length` octets, captured up to `end`. */
  onUserPdu(circuit: number, direction: number, bytes: DataView, start: number, end: number, length: number): void {
    if (vciOf(circuit) === Vci.Signalling) return;
    this.ppp.pdu(this.rowOf(circuit), circuit, direction, bytes, start, end, length);
  }

  onPdu(circuit: number, direction: number, bytes: DataView, start: number, length: number): void {
    this.onUserPdu(circuit, direction, bytes, start, start + length, length);
    if (vciOf(circuit) !== Vci.Signalling) return;
    this.counts.send();
    const { events } = this;
    const size = SignallingWord.Data + ((length + 3) >> 2);
    const at = events.waitForRoom(size);
    events.doubles[(at + SignallingWord.Time) / 2] = this.now();
    events.words[at + SignallingWord.Circuit] = circuit;
    events.words[at + SignallingWord.Direction] = direction;
    events.words[at + SignallingWord.Size] = length;
    copyOctets(bytes, start, length, events.words, at + SignallingWord.Data);
    events.commit(CellEvent.Signalling, size);
  }

  onDamagedPdu(circuit: number, direction: number): void {
    if (vciOf(circuit) !== Vci.Signalling) this.ppp.damagedPdu(circuit, direction);
    this.tally[Total.Aal5Errors]++;
    this.circuits.add(this.rowOf(circuit), CircuitCounter.Aal5Errors, 1);
  }

  onEvictedPdu(): void {
    this.tally[Total.AbandonedPdus]++;
  }

  private rowOf(circuit: number): number {
    this.key[0] = circuit;
    this.circuits.setTime(this.ticks);
    const slot = (circuit ^ (circuit >>> 10) ^ (circuit >>> 16)) & (HINTS - 1);
    const row = this.circuits.findOrAdd(0, this.hints[slot]);
    this.hints[slot] = row;
    return row;
  }

  /** Handles idle, OAM and RM cells. Returns false if the cell turns out to be user data. */
  private tookSpecialCell(
    header: number,
    circuit: number,
    direction: number,
    bytes: DataView,
    payload: number,
  ): boolean {
    if (circuit === 0) {
      this.tally[Total.IdleCells]++;
      return true;
    }
    const type = (header >>> 1) & 7;
    const isPathOam = vciOf(circuit) === Vci.SegmentOam || vciOf(circuit) === Vci.EndToEndOam;
    const isOam = isPathOam || type === PayloadType.SegmentOam || type === PayloadType.EndToEndOam;
    const isResource = !isOam && type === PayloadType.ResourceManagement;
    if ((isOam || isResource) && payload !== NO_PAYLOAD && !hasValidCrc10(bytes, payload)) {
      this.countDamagedCell(Total.OamErrors);
      return true;
    }
    if (!isOam && !(header & HeaderBit.NotUserData)) return false;

    const row = this.count(circuit, direction, 1, header);
    if (isOam || isResource) this.circuits.add(row, isOam ? CircuitCounter.OamCells : CircuitCounter.ResourceCells, 1);
    const kind = isOam && payload !== NO_PAYLOAD ? bytes.getUint8(payload) : 0;
    if (kind === Oam.Loopback)
      this.watch.loopback(
        circuit,
        direction,
        (bytes.getUint8(payload + 1) & 1) === 1,
        type === PayloadType.EndToEndOam,
      );
    if (kind === Oam.Ais || kind === Oam.Rdi) {
      this.circuits.set(row, kind === Oam.Ais ? CircuitCounter.AisAt : CircuitCounter.RdiAt, this.ticks + 1);
    }
    return true;
  }
}
