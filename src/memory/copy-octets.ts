/** Copies octets into a ring's words, a word at a time: a typed array's `set` would need a new view of every frame. */
export function copyOctets(bytes: DataView, start: number, size: number, words: Int32Array, at: number): void {
  const wholeWords = size >> 2;
  for (let i = 0; i < wholeWords; i++) words[at + i] = bytes.getInt32(start + 4 * i, true);
  let last = 0;
  for (let i = size - 1; i >= 4 * wholeWords; i--) last = (last << 8) | bytes.getUint8(start + i);
  if (size & 3) words[at + wholeWords] = last;
}
