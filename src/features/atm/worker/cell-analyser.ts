// Takes the cells out of whatever carries them: ERF records, SunATM records, datagrams or a pseudowire.

import { Frame, FrameFlag, LinkType, NO_TIME } from "../../../capture/frame.ts";
import { Total } from "../../../capture/totals.ts";
import { aal5PayloadLength, Cell, cellsForPayload, circuitOf, DAMAGED, hecOf } from "../../../codec/atm/cell.ts";
import { Ethernet, EtherType, endsInValidFcs, isVlanTag } from "../../../codec/ethernet.ts";
import type { AnalyserKind, CellAnalyser, CellContext } from "../../../engine/analyser.ts";
import { PacedFlush } from "../../../engine/paced-flush.ts";
import { PppCounter } from "../../ppp/worker/ppp-counter.ts";
import { AtmLink, NO_PAYLOAD } from "./atm-link.ts";
import type { CellConfig } from "./atm-spec.ts";
import { CircuitWatch } from "./circuit-watch.ts";
import { PppOverAtm } from "./ppp-over-atm.ts";

const SUN_HEADER_SIZE = 4;
const SUN_SENT = 0x80;
const BOTTOM_OF_STACK = 0x100;
const LABEL_SIZE = 4;

class CellReader implements CellAnalyser<CellConfig> {
  private readonly link: AtmLink;
  private readonly tally: Float64Array;
  private readonly ppp: PppCounter;
  private readonly paced = new PacedFlush(() => this.link.counts.sendAll());
  private frame = new Frame();

  constructor(
    private readonly config: CellConfig,
    private readonly context: CellContext,
  ) {
    const now = (): number => context.timeOf(this.frame);
    const stamp = (): number => (this.frame.time === NO_TIME ? 1000 * now() : this.frame.time);
    this.ppp = new PppCounter(context);
    const watch = new CircuitWatch(context.events, now, stamp);
    this.link = new AtmLink(config, context, now, new PppOverAtm(this.ppp, now), watch);
    this.tally = context.tally;
    this.configure(config);
  }

  configure({ plans, inspection }: CellConfig): void {
    this.ppp.configure(inspection);
    this.link.ppp.plans = new Map(plans.map((plan) => [plan.circuit, plan]));
    this.link.watch.configure(plans);
  }

  /**
   * A file that drives the data clock flushes its cell counts only at barriers and deadlines, so every run is the same.
   */
  flush(isBarrier: boolean): void {
    const { counts } = this.link;
    if (isBarrier) this.paced.now();
    else if (counts.hasNews && !this.context.drivesClock) this.paced.soon(counts.waiting);
    this.ppp.flush(isBarrier);
  }

  onFrame(frame: Frame, ticks: number): void {
    this.frame = frame;
    this.link.ticks = ticks;
    const direction = frame.flags & FrameFlag.SecondDirection ? 1 : 0;
    if (frame.linkType === LinkType.Ethernet) this.pseudowireFrame(frame);
    else if (frame.captured < Cell.HeaderSize) this.link.countDamagedCell(Total.MalformedRecords);
    else if (frame.linkType === LinkType.ErfCell) this.storedCell(frame, direction);
    else if (frame.linkType === LinkType.ErfAal5) this.erfPdu(frame, direction);
    else if (frame.linkType === LinkType.SunAtm) this.sunPdu(frame);
    else this.wireCells(frame, direction);
  }

  private storedCell({ bytes, start, captured, flags }: Frame, direction: number): void {
    if (flags & FrameFlag.Damaged) this.link.countDamagedCell(Total.HeaderErrors);
    else
      this.link.cell(
        bytes.getInt32(start),
        direction,
        bytes,
        captured >= Cell.StoredSize ? start + Cell.HeaderSize : NO_PAYLOAD,
      );
  }

  private wireCells({ bytes, start, captured }: Frame, direction: number): void {
    if (captured % Cell.WireSize !== 0) {
      this.link.countDamagedCell(Total.MalformedRecords);
      return;
    }
    for (let at = start; at < start + captured; at += Cell.WireSize) {
      if (hecOf(bytes, at) !== bytes.getUint8(at + Cell.HeaderSize)) this.link.countDamagedCell(Total.HeaderErrors);
      else this.link.cell(bytes.getInt32(at), direction, bytes, at + Cell.HeaderSize + 1);
    }
  }

  /** A cell's header, then the whole PDU with its padding and trailer. */
  private erfPdu({ bytes, start, captured, length, flags }: Frame, direction: number): void {
    const { link } = this;
    const header = bytes.getInt32(start);
    const circuit = link.circuitIn(header);
    const size = length - Cell.HeaderSize;
    if (!this.countPdu(circuit, direction, Math.floor(size / Cell.PayloadSize), header)) return;
    const isDamaged = (flags & FrameFlag.Damaged) !== 0;
    if (link.watch.isOn && !isDamaged)
      link.watch.pdu(circuit, direction, bytes, start + Cell.HeaderSize, start + captured);
    const isPpp = link.holdsPpp(circuit, bytes, start + Cell.HeaderSize, start + captured);
    if (!isDamaged && (captured < length || !(isPpp || link.needsPayload(circuit)))) return;
    const payloadLength = isDamaged ? DAMAGED : aal5PayloadLength(bytes, start + Cell.HeaderSize, size);
    if (payloadLength === DAMAGED) link.onDamagedPdu(circuit, direction);
    else link.onPdu(circuit, direction, bytes, start + Cell.HeaderSize, payloadLength);
  }

  /** | direction and kind | VPI | VCI (2) |, then the PDU's payload alone. */
  private sunPdu({ bytes, start, captured, length }: Frame): void {
    const direction = bytes.getUint8(start) & SUN_SENT ? 0 : 1;
    const circuit = circuitOf(bytes.getUint8(start + 1), bytes.getUint16(start + 2));
    const size = length - SUN_HEADER_SIZE;
    if (!this.countPdu(circuit, direction, cellsForPayload(size), 0) || size > 0xffff) return;
    if (this.link.watch.isOn) this.link.watch.pdu(circuit, direction, bytes, start + SUN_HEADER_SIZE, start + captured);
    if (captured === length) this.link.onPdu(circuit, direction, bytes, start + SUN_HEADER_SIZE, size);
    else this.link.onUserPdu(circuit, direction, bytes, start + SUN_HEADER_SIZE, start + captured, size);
  }

  private countPdu(circuit: number, direction: number, cells: number, header: number): boolean {
    if (circuit === 0) this.tally[Total.IdleCells] += cells;
    else if (cells === 0) this.link.countDamagedCell(Total.MalformedRecords);
    else this.link.count(circuit, direction, cells, header);
    return circuit !== 0 && cells > 0;
  }

  /** RFC 4717, section 8: MPLS labels, perhaps a control word, then cells without their HEC. */
  private pseudowireFrame({ bytes, start, captured, length, flags }: Frame): void {
    const { pseudowire } = this.config;
    const end = start + captured;
    let at = start + Ethernet.Type;
    while (at + 2 <= end && isVlanTag(bytes.getUint16(at))) at += Ethernet.TagSize;
    if (!pseudowire || at + 2 + LABEL_SIZE > end || bytes.getUint16(at) !== EtherType.Mpls) return;
    at += 2;
    while (at + 2 * LABEL_SIZE <= end && !(bytes.getInt32(at) & BOTTOM_OF_STACK)) at += LABEL_SIZE;
    const direction = pseudowire.labels.indexOf(bytes.getInt32(at) >>> 12);
    if (direction < 0) return;

    at += pseudowire.hasControlWord ? 2 * LABEL_SIZE : LABEL_SIZE;
    // A control word that starts with 1 is the pseudowire's own management, not cells (RFC 4385).
    if (pseudowire.hasControlWord && at <= end && bytes.getUint8(at - LABEL_SIZE) >> 4 === 1) return;
    const hasFcs = (flags & this.context.fcs.flags) !== 0;
    const size = start + length - at - (hasFcs ? Ethernet.FcsSize : 0);
    const isDamaged =
      flags & FrameFlag.Damaged || captured < length || (hasFcs && !endsInValidFcs(bytes, start, length));
    if (isDamaged || size <= 0 || size % Cell.StoredSize !== 0) {
      this.link.countDamagedCell(Total.MalformedRecords);
      return;
    }
    for (const last = at + size; at < last; at += Cell.StoredSize) {
      this.link.cell(bytes.getInt32(at), direction, bytes, at + Cell.HeaderSize);
    }
  }
}

export const cellAnalyser: AnalyserKind<CellConfig> = {
  name: "cells",
  input: "cells",
  cost: 0,
  create: (config, context) => new CellReader(config, context),
};
