// Builds cells, and the records and frames that carry them. A cell here is 52 octets: its header without the HEC.
import { aal5Crc, Cell, cellsForPayload, HeaderBit, hasValidCrc10, hecOf } from "../../../codec/atm/cell.ts";
import { EtherType } from "../../../codec/ethernet.ts";
import { ethernetFrame, halfWords, mac, viewOf } from "../../../codec/frame-builder.ts";

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value | 0);
  return bytes;
}

/** `lowBits` are the payload type and the CLP. */
export function cell(circuit: number, lowBits = 0, payload: Uint8Array = Buffer.alloc(0)): Buffer {
  return Buffer.concat([word((circuit << 4) | lowBits), payload], Cell.StoredSize);
}

export function aal5Cells(circuit: number, payload: Uint8Array): Buffer[] {
  const count = cellsForPayload(payload.length);
  const pdu = Buffer.concat([payload], count * Cell.PayloadSize);
  pdu.writeUInt16BE(payload.length, pdu.length - 6);
  pdu.writeInt32BE(aal5Crc(viewOf(pdu), 0, pdu.length - 4), pdu.length - 4);
  return Array.from({ length: count }, (_, i) =>
    cell(circuit, i === count - 1 ? HeaderBit.EndOfPdu : 0, pdu.subarray(i * Cell.PayloadSize)),
  );
}

/** An OAM or RM cell that starts with `first`. Its CRC-10 is found by trying the 1024 values. */
export function managementCell(circuit: number, payloadType: number, first: number): Buffer {
  const bytes = cell(circuit, payloadType << 1, Buffer.alloc(Cell.PayloadSize - 2, 0x6a).fill(first, 0, 1));
  for (let crc = 0; !hasValidCrc10(viewOf(bytes), Cell.HeaderSize); crc++)
    bytes.writeUInt16BE(crc, Cell.StoredSize - 2);
  return bytes;
}

export function withHec(stored: Buffer): Buffer {
  const header = stored.subarray(0, Cell.HeaderSize);
  return Buffer.concat([header, Buffer.of(hecOf(viewOf(header), 0)), stored.subarray(Cell.HeaderSize)]);
}

const ERF_ATM = 3;
const ERF_VARYING_LENGTH = 4;
export const ERF_CELL_RECORD_SIZE = 16 + Cell.StoredSize;

/** `time` is in microseconds since 1970. */
export function erfCellRecord(stored: Uint8Array, direction: number, time: number): Buffer {
  // After the time: the type, the flags, the record's length, the loss counter and the cell's length.
  const fields = halfWords((ERF_ATM << 8) | ERF_VARYING_LENGTH | direction, ERF_CELL_RECORD_SIZE, 0, Cell.StoredSize);
  const header = Buffer.concat([Buffer.alloc(8), fields]);
  header.writeUInt32LE(Math.round(((time % 1e6) / 1e6) * 2 ** 32));
  header.writeUInt32LE(Math.floor(time / 1e6), 4);
  return Buffer.concat([header, stored]);
}

/** N-to-one cell mode (RFC 4717), under a transport label and with a control word. */
export function pseudowireFrame(label: number, cells: readonly Uint8Array[]): Buffer {
  const payload = Buffer.concat([word((16 << 12) | 64), word((label << 12) | 0x100 | 2), word(0), ...cells]);
  return ethernetFrame({
    source: mac("02:00:00:00:00:01"),
    destination: mac("02:00:00:00:00:02"),
    type: EtherType.Mpls,
    payload,
  });
}
