import { aal5PayloadLength, Cell, cellsForPayload, DAMAGED } from "../../../codec/atm/cell.ts";

/** PDUs under way at once. Each holds a buffer of the greatest size, of which only what is used is resident. */
const MAX_UNDER_WAY = 256;
const MAX_PDU_SIZE = cellsForPayload(65_535) * Cell.PayloadSize;

interface Partial {
  readonly bytes: DataView;
  size: number;
}

export interface PduListener {
  onPdu(circuit: number, direction: number, bytes: DataView, start: number, length: number): void;
  onDamagedPdu(circuit: number, direction: number): void;
  /** A PDU was given up because too many others were under way. */
  onCrowded(): void;
}

/** Puts AAL5 PDUs together from the cells of interleaved circuits. */
export class Reassembly {
  /** By circuit and direction, oldest first. */
  private readonly underWay = new Map<number, Partial>();
  private readonly spare: Partial[] = [];

  constructor(private readonly listener: PduListener) {}

  add(circuit: number, direction: number, bytes: DataView, payload: number, isLast: boolean): void {
    const key = 2 * circuit + direction;
    const pdu = this.underWay.get(key) ?? this.begin(key);
    // One that is too long stops growing, and fails its checks at its end.
    if (pdu.size < MAX_PDU_SIZE) {
      for (let i = 0; i < Cell.PayloadSize; i += 4) pdu.bytes.setInt32(pdu.size + i, bytes.getInt32(payload + i));
      pdu.size += Cell.PayloadSize;
    }
    if (!isLast) return;
    const length = aal5PayloadLength(pdu.bytes, 0, pdu.size);
    if (length === DAMAGED) this.listener.onDamagedPdu(circuit, direction);
    else this.listener.onPdu(circuit, direction, pdu.bytes, 0, length);
    this.end(key, pdu);
  }

  private begin(key: number): Partial {
    if (this.underWay.size === MAX_UNDER_WAY) {
      const [[oldestKey, oldest]] = this.underWay;
      this.end(oldestKey, oldest);
      this.listener.onCrowded();
    }
    const pdu = this.spare.pop() ?? { bytes: new DataView(new ArrayBuffer(MAX_PDU_SIZE)), size: 0 };
    this.underWay.set(key, pdu);
    return pdu;
  }

  private end(key: number, pdu: Partial): void {
    this.underWay.delete(key);
    pdu.size = 0;
    this.spare.push(pdu);
  }
}
