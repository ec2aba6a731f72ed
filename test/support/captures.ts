// Frames and capture files for tests, laid out from the formats' specifications.
import { ethernetFrame } from "../../src/codec/frame-builder.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";

export const START = 1_700_000_000e6;

/** The MAC address of station n. */
export function station(number) {
  return Buffer.from([2, 0, 0, number >> 16, number >> 8, number]);
}

/** A MAC address as part of an SNMP index. */
export function indexOf(address) {
  return `6.${[...(typeof address === "number" ? station(address) : address)].join(".")}`;
}

/** `length` leaves out the FCS, and may be under 60. Numbers stand for stations. */
export function frame(from, to, length = 60, tags = []) {
  const [source, destination] = [from, to].map((end) => (typeof end === "number" ? station(end) : end));
  const whole = ethernetFrame({ source, destination, tags, type: 0x88b5, payload: Buffer.alloc(length, 0x55) });
  return whole.subarray(0, length);
}

/** Entries are frames, or [frame, seconds, original length]. Without a time they are a millisecond apart. */
export function records(entries) {
  return Buffer.concat(
    entries.map((entry, i) => {
      const [bytes, seconds = i / 1000, length = bytes.length] = Array.isArray(entry) ? entry : [entry];
      return pcapRecord(bytes, START + Math.round(seconds * 1e6), length);
    }),
  );
}

export function pcap(entries, linkType = 1) {
  return Buffer.concat([pcapHeader(linkType), records(entries)]);
}

/** Integers of given sizes in one byte order: `pack(true, [4, 1], [2, 7])`. Buffers pass through. */
export function pack(isLittleEndian, ...fields) {
  return Buffer.concat(
    fields.map((field) => {
      if (!Array.isArray(field)) return field;
      const [size, value] = field;
      const hex = BigInt.asUintN(8 * size, BigInt(value)).toString(16);
      const bytes = Buffer.from(hex.padStart(2 * size, "0"), "hex");
      return isLittleEndian ? bytes.reverse() : bytes;
    }),
  );
}

const padded = (bytes) => Buffer.concat([bytes], (bytes.length + 3) & ~3);

/** The blocks of pcapng. Options are [code, size, value]. */
export function pcapng(little = true) {
  const block = (type, ...fields) => {
    const body = padded(pack(little, ...fields));
    return pack(little, [4, type], [4, body.length + 12], body, [4, body.length + 12]);
  };
  const optionsOf = (options) =>
    options.map(([code, size, value]) => padded(pack(little, [2, code], [2, size], [size, value])));
  const packet = (bytes, time, options) => [
    [4, BigInt(time) >> 32n],
    [4, time],
    [4, bytes.length],
    [4, bytes.length],
    padded(bytes),
    ...optionsOf(options),
  ];
  return {
    block,
    section: () => block(0x0a0d0d0a, [4, 0x1a2b3c4d], [2, 1], [2, 0], [8, -1]),
    interface: (linkType = 1, options = [], snap = 0) =>
      block(1, [2, linkType], [2, 0], [4, snap], ...optionsOf(options)),
    enhanced: (bytes, { on = 0, time = START, options = [] } = {}) =>
      block(6, [4, on], ...packet(bytes, time, options)),
    obsolete: (bytes, drops = 0) => block(2, [2, 0], [2, drops], ...packet(bytes, START, [])),
    simple: (bytes, length = bytes.length) => block(3, [4, length], bytes),
  };
}

export function erfRecord(bytes, { type = 2, flags = 4, lost = 0, extensions = 0, seconds = 1_700_000_000.5 } = {}) {
  const chain = Array.from({ length: extensions }, (_, i) => pack(false, [1, i + 1 < extensions ? 0x81 : 1], [7, 0]));
  const body = Buffer.concat([...chain, Buffer.alloc(type === 2 ? 2 : 0), bytes]);
  const size = (16 + body.length + 7) & ~7;
  const time = pack(true, [4, (seconds % 1) * 2 ** 32], [4, Math.floor(seconds)]);
  const header = pack(false, [1, type | (extensions ? 0x80 : 0)], [1, flags], [2, size], [2, lost], [2, bytes.length]);
  return Buffer.concat([time, header, body], size);
}
