import type { Frame } from "../../capture/frame.ts";

/** Copies `size` octets from `offset` in a frame into a ring, and fills the last word with zeros. Allocates nothing. */
export function copyFrame(frame: Frame, offset: number, size: number, words: Int32Array, at: number): void {
  const { bytes } = frame;
  let from = frame.start + offset;
  let to = at;
  const end = from + size;
  for (; from + 4 <= end; from += 4) words[to++] = bytes.getInt32(from, true);
  if (from < end) words[to] = 0;
  for (let shift = 0; from < end; shift += 8) words[to] |= bytes.getUint8(from++) << shift;
}
