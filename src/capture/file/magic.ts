// The first octets of pcap and pcapng. Each reader knows both, since `cat` may have joined files of either format.
import type { Window } from "./window.ts";

export enum PcapMagic {
  Microseconds = 0xa1b2c3d4,
  Nanoseconds = 0xa1b23c4d,
  /** Alexey Kuznetzov's patched tcpdump. */
  Modified = 0xa1b2cd34,
}

/** The type of pcapng's section header block, which reads the same in both byte orders. */
export const SECTION_BLOCK = 0x0a0d0d0a;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

export function isPcapMagic(value: number): boolean {
  return value === PcapMagic.Microseconds || value === PcapMagic.Nanoseconds || value === PcapMagic.Modified;
}

export function looksLikePcap({ view, start }: Window): boolean {
  return isPcapMagic(view.getUint32(start)) || isPcapMagic(view.getUint32(start, true));
}

export function looksLikePcapng({ view, start }: Window): boolean {
  return view.getUint32(start) === SECTION_BLOCK;
}

const SIGNATURE_SIZE = 12;
/** Of the magic numbers, in either byte order. */
const FIRST_OCTETS = [0xa1, 0xd4, 0x4d, 0x34, 0x0a];

/** Whether another file may start in the record of `size` octets at the window's start, with its signature yet to come. */
export function mayStartFileIn({ view, start, end }: Window, size: number): boolean {
  for (let at = Math.max(start + 1, end - SIGNATURE_SIZE + 1); at < start + size; at++) {
    if (FIRST_OCTETS.includes(view.getUint8(at))) return true;
  }
  return false;
}

/** In mid-file, where a magic number alone may be a record's timestamp. It reads 12 octets. */
export function startsAnotherFile({ view }: Window, start: number): boolean {
  if (view.getUint32(start) === SECTION_BLOCK) {
    return view.getUint32(start + 8) === BYTE_ORDER_MAGIC || view.getUint32(start + 8, true) === BYTE_ORDER_MAGIC;
  }
  const little = isPcapMagic(view.getUint32(start, true));
  const hasMagic = little || isPcapMagic(view.getUint32(start));
  return hasMagic && view.getUint16(start + 4, little) === 2 && view.getUint16(start + 6, little) <= 4;
}

/**
 * For a faulty record of `size` octets at the window's start. If another file starts inside it, the record was cut off
 * before `cat` joined the two. The window then moves on to that file, and the result is true.
 */
export function skipCutOffRecord(input: Window, size: number): boolean {
  const last = Math.min(input.start + size - 1, input.end - SIGNATURE_SIZE);
  for (let at = input.start + 1; at <= last; at++) {
    if (!startsAnotherFile(input, at)) continue;
    input.start = at;
    return true;
  }
  return false;
}
