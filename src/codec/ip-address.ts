/** Of four octets or sixteen, in the shortest form. */
export function formatIp(octets: Uint8Array): string {
  if (octets.length === 4) return octets.join(".");
  const view = new DataView(octets.buffer, octets.byteOffset, octets.length);
  return formatIPv6(view.getInt32(0), view.getInt32(4), view.getInt32(8), view.getInt32(12));
}

export function formatIPv4(address: number): string {
  return `${address >>> 24}.${(address >>> 16) & 0xff}.${(address >>> 8) & 0xff}.${address & 0xff}`;
}

/** Of an address's four words, as inet_ntop writes it: by RFC 5952, with an embedded IPv4 address in dotted form. */
export function formatIPv6(first: number, second: number, third: number, last: number): string {
  if ((first | second) === 0 && third === 0xffff) return `::ffff:${formatIPv4(last)}`;
  if ((first | second | third) === 0 && last >>> 16 !== 0) return `::${formatIPv4(last)}`;
  const groups = [first >>> 16, first & 0xffff, second >>> 16, second & 0xffff];
  groups.push(third >>> 16, third & 0xffff, last >>> 16, last & 0xffff);
  const gapStart = zeroGapStart(groups);
  const gapEnd = zeroGapEnd(groups, gapStart);
  let text = "";
  for (let i = 0; i < groups.length; i++) {
    if (i === gapStart) {
      text += "::";
      i = gapEnd - 1;
    } else text += (i === 0 || i === gapEnd ? "" : ":") + groups[i].toString(16);
  }
  return text;
}

/** Where the first of the longest runs of two or more zeros starts, which the text leaves out; or -1. */
export function zeroGapStart(groups: ArrayLike<number>): number {
  let start = -1;
  for (let i = 0, run = 0, longest = 1; i < groups.length; i++) {
    run = groups[i] === 0 ? run + 1 : 0;
    if (run <= longest) continue;
    longest = run;
    start = i + 1 - run;
  }
  return start;
}

export function zeroGapEnd(groups: ArrayLike<number>, start: number): number {
  let end = start;
  while (end >= 0 && end < groups.length && groups[end] === 0) end++;
  return end;
}
