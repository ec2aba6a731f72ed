import { fillCrcTable } from "./crc-table.ts";

const POLYNOMIAL = 0xedb88320;

/** Four tables of 256: the effect of an octet that has 0, 1, 2 or 3 more after it. */
const TABLES = new Int32Array(4 * 256);
for (let following = 0; following < 4; following++) {
  fillCrcTable(TABLES.subarray(256 * following), (octet) => {
    let crc = octet;
    for (let bit = 0; bit < 8 * (1 + following); bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
    return crc;
  });
}

/** The CRC-32 of IEEE 802.3, as a signed number. zlib has one too, but at the price of a native call per frame. */
export function crc32(bytes: DataView, start: number, end: number): number {
  const tables = TABLES;
  let crc = -1;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    crc ^= bytes.getInt32(at, true);
    crc =
      tables[768 + (crc & 0xff)] ^
      tables[512 + ((crc >>> 8) & 0xff)] ^
      tables[256 + ((crc >>> 16) & 0xff)] ^
      tables[crc >>> 24];
  }
  for (; at < end; at++) crc = tables[(crc ^ bytes.getUint8(at)) & 0xff] ^ (crc >>> 8);
  return ~crc;
}
