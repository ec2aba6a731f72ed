import { aal5PayloadLength, Cell, cellsForPayload, DAMAGED } from "../../../codec/atm/cell.ts";

/**
 * The limit on concurrent reassemblies. Each holds a buffer of the greatest size, of which only the used part is
 * resident.
 */
const MAX_IN_PROGRESS = 256;
const MAX_PDU_SIZE = cellsForPayload(65_535) * Cell.PayloadSize;

interface Partial {
  readonly bytes: DataView;
  size: number;
}

export interface PduListener {
  onPdu(circuit: number, direction: number, bytes: DataView, start: number, length: number): void;
  onDamagedPdu(circuit: number, direction: number): void;
  /** The oldest partial PDU was evicted because too many were being reassembled. */
  onEvictedPdu(): void;
}

/** Puts AAL5 PDUs together from the cells of interleaved circuits. */
export class Reassembly {
  /** By circuit and direction, oldest first. */
  private readonly inProgress = new Map<number, Partial>();
  private readonly spare: Partial[] = [];

  constructor(private readonly listener: PduListener) {}

  add(circuit: number, direction: number, bytes: DataView, payload: number, isLast: boolean): void {
    const key = 2 * circuit + direction;
    const pdu = this.inProgress.get(key) ?? this.begin(key);
    // A PDU that is too long stops growing, and fails its checks at its last cell.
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
    if (this.inProgress.size === MAX_IN_PROGRESS) {
      const [[oldestKey, oldest]] = this.inProgress;
      this.end(oldestKey, oldest);
      this.listener.onEvictedPdu();
    }
    const pdu = this.spare.pop() ?? { bytes: new DataView(new ArrayBuffer(MAX_PDU_SIZE)), size: 0 };
    this.inProgress.set(key, pdu);
    return pdu;
  }

  private end(key: number, pdu: Partial): void {
    this.inProgress.delete(key);
    pdu.size = 0;
    this.spare.push(pdu);
  }
}
