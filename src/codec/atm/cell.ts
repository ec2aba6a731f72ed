// The ATM cell (ITU-T I.361). Without its HEC, a header is one word:
//
//   | GFC 4 | VPI 8 | VCI 16 | payload type 3 | CLP 1 |      between networks (NNI), the VPI takes in the GFC
import { fillCrcTable } from "../crc-table.ts";

export enum Cell {
  HeaderSize = 4,
  PayloadSize = 48,
  /** As capture cards and pseudowires carry it, without the HEC. */
  StoredSize = 52,
  WireSize = 53,
}

export enum HeaderBit {
  LowPriority = 1,
  /** In a user cell: the last of an AAL5 PDU. */
  EndOfPdu = 2,
  NotUserData = 8,
}

export enum PayloadType {
  SegmentOam = 4,
  EndToEndOam = 5,
  ResourceManagement = 6,
}

export enum Vci {
  SegmentOam = 3,
  EndToEndOam = 4,
  Signalling = 5,
}

/** The first octet of an OAM cell: its type and function (I.610). */
export enum Oam {
  Ais = 0x10,
  Rdi = 0x11,
  Loopback = 0x18,
}

/** A circuit is one number, the VPI above the VCI. 0 is that of idle and unassigned cells. */
export function circuitOf(vpi: number, vci: number): number {
  return (vpi << 16) | vci;
}

export function vpiOf(circuit: number): number {
  return circuit >>> 16;
}

export function vciOf(circuit: number): number {
  return circuit & 0xffff;
}

/** The table of a CRC of `width` bits that is computed highest bit first. */
function crcTable(polynomial: number, width: number): Int32Array {
  return fillCrcTable(new Int32Array(256), (octet) => {
    let crc = octet << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << (32 - width) : 0);
    return crc;
  });
}

const CRC8 = crcTable(0x07, 8);
const CRC10 = crcTable(0x233, 10);
const CRC32 = crcTable(0x04c11db7, 32);

/** The CRC is kept at the top of the word. */
function crc(table: Int32Array, initial: number, bytes: DataView, start: number, end: number): number {
  let value = initial;
  for (let at = start; at < end; at++) value = (value << 8) ^ table[(value >>> 24) ^ bytes.getUint8(at)];
  return value;
}

/** The header error control octet of the header at `start` (I.432). */
export function hecOf(bytes: DataView, start: number): number {
  return (crc(CRC8, 0, bytes, start, start + Cell.HeaderSize) >>> 24) ^ 0x55;
}

/** Whether the payload of an OAM or RM cell ends in the CRC-10 of the rest. */
export function hasValidCrc10(bytes: DataView, payload: number): boolean {
  return crc(CRC10, 0, bytes, payload, payload + Cell.PayloadSize) === 0;
}

/** AAL5's CRC (I.363.5), as a signed number. Unlike Ethernet's, it takes each octet's highest bit first. */
export function aal5Crc(bytes: DataView, start: number, end: number): number {
  return ~crc(CRC32, -1, bytes, start, end);
}

const AAL5_TRAILER_SIZE = 8;

export function cellsForPayload(octets: number): number {
  return Math.ceil((octets + AAL5_TRAILER_SIZE) / Cell.PayloadSize);
}

export const DAMAGED = -1;

/** The length of the payload in a PDU of whole cells, or DAMAGED if its trailer's length or CRC is wrong. */
export function aal5PayloadLength(bytes: DataView, start: number, size: number): number {
  if (size < Cell.PayloadSize) return DAMAGED;
  const end = start + size;
  const length = bytes.getUint16(end - 6);
  const fits = length > 0 && cellsForPayload(length) * Cell.PayloadSize === size;
  return fits && aal5Crc(bytes, start, end - 4) === bytes.getInt32(end - 4) ? length : DAMAGED;
}
