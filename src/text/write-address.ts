// IP addresses as `codec/ip-address.ts` spells them, without making a string.
import { formatIPv6, zeroGapEnd, zeroGapStart } from "../codec/ip-address.ts";
import type { TextBuffer } from "./text-buffer.ts";

const [DOT, COLON] = [...".:"].map((character) => character.charCodeAt(0));
/** The web page loads this file too, and a browser has no Buffer. */
const HEX_DIGITS = new TextEncoder().encode("0123456789abcdef");

const groups = new Uint16Array(8);

export function writeIPv4(out: TextBuffer, address: number): void {
  for (let shift = 24; shift >= 0; shift -= 8) {
    out.number((address >>> shift) & 0xff);
    if (shift > 0) out.character(DOT);
  }
}

/** `words` are the address's four, the first octet highest. */
export function writeIPv6(out: TextBuffer, words: Int32Array): void {
  // Such an address may end in an IPv4 one.
  if ((words[0] | words[1]) === 0) {
    out.ascii(formatIPv6(0, 0, words[2], words[3]));
    return;
  }
  for (let i = 0; i < groups.length; i++) groups[i] = words[i >> 1] >>> (i & 1 ? 0 : 16);
  const gapStart = zeroGapStart(groups);
  const gapEnd = zeroGapEnd(groups, gapStart);
  for (let i = 0; i < groups.length; i++) {
    if (i === gapStart || (i > 0 && i !== gapEnd)) out.character(COLON);
    if (i === gapStart) {
      out.character(COLON);
      i = gapEnd - 1;
      continue;
    }
    const group = groups[i];
    for (let shift = (31 - Math.clz32(group | 1)) & ~3; shift >= 0; shift -= 4) {
      out.character(HEX_DIGITS[(group >> shift) & 0xf]);
    }
  }
}
