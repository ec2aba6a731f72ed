// Finds PPP on ATM circuits (RFC 2364), and PPPoE in bridged frames (RFC 2684). The first cell of a PDU holds all the
// headers and the last holds its length, so only control packets are reassembled, and the few data packets that the
// audit of a link needs whole.
import { Cell, cellsForPayload } from "../../../codec/atm/cell.ts";
import { EtherType } from "../../../codec/ethernet.ts";
import { Code, isFollowed, PPPOE_HEADER_SIZE, Protocol, protocolAt, protocolSizeAt } from "../../../codec/ppp.ts";
import { NOT_PPPOE, type PppCounter, pppoeStart } from "../../ppp/worker/ppp-counter.ts";
import { Encapsulation, Tally } from "../../ppp/worker/ppp-spec.ts";
import { type CircuitPlan, MAX_CIRCUITS } from "./atm-spec.ts";

const LLC_PPP = 0xfefe_03cf | 0;
const LLC_SNAP = 0xaaaa_0300 | 0;
/** The rest of the SNAP header of a bridged Ethernet frame, with its FCS and without. */
const BRIDGED_WITH_FCS = 0x80c2_0001 | 0;
const BRIDGED = 0x80c2_0007 | 0;
const LLC_PPP_SIZE = 4;
const LLC_BRIDGED_SIZE = 10;
const PADDING_SIZE = 2;

/** The kind of PDU in progress on a circuit, in one direction. */
enum Pdu {
  None,
  Other,
  Control,
  /** PPP data, whose length the last cell will give. */
  LlcData,
  MultiplexedData,
}

export class PppOverAtm {
  plans: ReadonlyMap<number, CircuitPlan> = new Map();
  /** By row of the circuit table. */
  private readonly circuits = new Int32Array(MAX_CIRCUITS);
  private readonly hasSpokenLcp = new Uint8Array(MAX_CIRCUITS);
  /** By row and direction. */
  private readonly inProgress = new Uint8Array(2 * MAX_CIRCUITS);
  private readonly headerSizes = new Uint8Array(2 * MAX_CIRCUITS);
  /** What `classify` found. */
  private encapsulation = Encapsulation.None;
  private isBridged = false;
  private header = 0;

  constructor(
    private readonly counter: PppCounter,
    private readonly now: () => number,
  ) {}

  /** Takes a user cell. Returns whether it is part of a control packet, which is to be reassembled for `pdu`. */
  cell(row: number, circuit: number, direction: number, bytes: DataView, payload: number, isLast: boolean): boolean {
    if (!isLast && this.inProgress[2 * row + direction] === Pdu.Other) return false;
    return this.trackPdu(row, circuit, direction, bytes, payload, isLast);
  }

  private trackPdu(
    row: number,
    circuit: number,
    direction: number,
    bytes: DataView,
    payload: number,
    isLast: boolean,
  ): boolean {
    if (this.circuits[row] !== circuit) this.forget(row, circuit);
    const slot = 2 * row + direction;
    const known = this.inProgress[slot];
    const pdu = known === Pdu.None ? this.firstCell(row, circuit, direction, bytes, payload) : known;
    this.inProgress[slot] = isLast ? Pdu.None : pdu;
    if (isLast && pdu >= Pdu.LlcData) {
      const isLlc = pdu === Pdu.LlcData;
      const headerSize = this.headerSizes[slot];
      const size = bytes.getUint16(payload + Cell.PayloadSize - 6) - headerSize - (isLlc ? LLC_PPP_SIZE : 0);
      this.counter.beginOnCircuit(
        circuit,
        direction,
        this.now(),
        isLlc ? Encapsulation.Llc : Encapsulation.Multiplexed,
      );
      if (size < 0 || (known === Pdu.None && cellsForPayload(size) > 1)) this.counter.fault(Tally.BadFcss);
      else this.counter.count(Protocol.IPv4, bytes, 0, 0, size, headerSize);
    }
    return pdu === Pdu.Control;
  }

  /** Whether the start of a PDU says that it holds PPP. */
  holdsPpp(row: number, circuit: number, bytes: DataView, start: number, end: number): boolean {
    if (this.circuits[row] !== circuit) this.forget(row, circuit);
    return this.classify(row, circuit, bytes, start, end);
  }

  /** Takes a whole PDU's payload, of `size` octets and captured up to `end`. */
  pdu(
    row: number,
    circuit: number,
    direction: number,
    bytes: DataView,
    start: number,
    end: number,
    size: number,
  ): void {
    if (!this.holdsPpp(row, circuit, bytes, start, end)) return;
    const { counter, header } = this;
    if (header === start && bytes.getUint16(start) === Protocol.Lcp) this.hasSpokenLcp[row] = 1;
    counter.beginOnCircuit(circuit, direction, this.now(), this.encapsulation);
    if (this.isBridged) counter.pppoe(bytes, header, end);
    else counter.ppp(bytes, header, end, size - (header - start));
  }

  damagedPdu(circuit: number, direction: number): void {
    this.counter.beginOnCircuit(circuit, direction, this.now(), Encapsulation.None);
    this.counter.fault(Tally.BadFcss);
  }

  private forget(row: number, circuit: number): void {
    this.circuits[row] = circuit;
    this.hasSpokenLcp[row] = this.inProgress[2 * row] = this.inProgress[2 * row + 1] = 0;
  }

  private firstCell(row: number, circuit: number, direction: number, bytes: DataView, start: number): Pdu {
    const end = start + Cell.PayloadSize;
    if (!this.classify(row, circuit, bytes, start, end)) return Pdu.Other;
    const { header } = this;
    if (this.isBridged) {
      const isDiscovery = bytes.getUint16(header - 2) === EtherType.PppoeDiscovery;
      if (isDiscovery || isFollowed(bytes.getUint16(header + PPPOE_HEADER_SIZE))) return Pdu.Control;
      this.counter.beginOnCircuit(circuit, direction, this.now(), this.encapsulation);
      if (this.needsWhole(bytes, header + PPPOE_HEADER_SIZE, end)) return Pdu.Control;
      this.counter.pppoe(bytes, header, end);
      return Pdu.Other;
    }
    const isCompressed = (bytes.getUint8(header) & 1) === 1;
    if (!isCompressed && bytes.getUint16(header) >= Protocol.FirstControl) return Pdu.Control;
    const protocol = protocolAt(bytes, header);
    if (this.counter.looksInto(protocol)) {
      this.counter.beginOnCircuit(circuit, direction, this.now(), this.encapsulation);
      if (this.needsWhole(bytes, header, end)) return Pdu.Control;
      this.counter.lookInto(protocol, bytes, header + protocolSizeAt(bytes, header), end);
    }
    this.headerSizes[2 * row + direction] = isCompressed ? 1 : 2;
    return this.encapsulation === Encapsulation.Llc ? Pdu.LlcData : Pdu.MultiplexedData;
  }

  /** `at` is where the protocol field starts. */
  private needsWhole(bytes: DataView, at: number, end: number): boolean {
    return this.counter.needsWhole(protocolAt(bytes, at), bytes, at + protocolSizeAt(bytes, at), end);
  }

  private classify(row: number, circuit: number, bytes: DataView, start: number, end: number): boolean {
    if (start + 6 > end) return false;
    const first = bytes.getInt32(start);
    if (first === LLC_PPP) return this.found(Encapsulation.Llc, false, start + LLC_PPP_SIZE);
    if (first === LLC_SNAP) {
      const kind = start + LLC_BRIDGED_SIZE > end ? 0 : bytes.getInt32(start + 4);
      if (kind !== BRIDGED && kind !== BRIDGED_WITH_FCS) return false;
      return this.found(Encapsulation.Llc, true, pppoeStart(bytes, start + LLC_BRIDGED_SIZE, end));
    }
    if (first >>> 16 === 0) {
      return this.found(Encapsulation.Multiplexed, true, pppoeStart(bytes, start + PADDING_SIZE, end));
    }
    const intended = this.plans.size === 0 ? undefined : this.plans.get(circuit)?.multiplexed;
    const isPpp = intended ? intended === "ppp" : this.hasSpokenLcp[row] === 1 || looksLikePpp(first, bytes, start);
    return isPpp && this.found(Encapsulation.Multiplexed, false, start);
  }

  private found(encapsulation: Encapsulation, isBridged: boolean, header: number): boolean {
    this.encapsulation = encapsulation;
    this.isBridged = isBridged;
    this.header = header;
    return header !== NOT_PPPOE;
  }
}

/**
 * VC-multiplexed PPP has no header to identify it, so look for an LCP packet, or a plain IPv4 header after its protocol
 * number.
 */
function looksLikePpp(first: number, bytes: DataView, start: number): boolean {
  const code = (first >> 8) & 0xff;
  if (first >>> 16 === Protocol.Lcp) return code >= 1 && code <= Code.EchoReply && bytes.getUint8(start + 4) < 6;
  return first === ((Protocol.IPv4 << 16) | 0x4500);
}
