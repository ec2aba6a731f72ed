const encoder = new TextEncoder();

/** Writes as many whole characters as fit into `room` octets of UTF-8, and returns their size. */
export function writeText(out: DataView, at: number, text: string, room: number): number {
  const length = Math.min(text.length, room);
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return encoder.encodeInto(text, new Uint8Array(out.buffer, out.byteOffset + at, room)).written;
    out.setUint8(at + i, code);
  }
  return length;
}

export function writePadded(out: DataView, at: number, text: string, size: number): number {
  for (let i = writeText(out, at, text, size); i < size; i++) out.setUint8(at + i, 0);
  return at + size;
}

/** Whether its UTF-8 has more than `size` octets. A UTF-16 code unit takes at most three. */
export function isLonger(text: string, size: number): boolean {
  return 3 * text.length > size && Buffer.byteLength(text) > size;
}
