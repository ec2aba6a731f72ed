/** Makes strings of octets, and gives the same string again for the same octets while it remembers them. */
export class SharedStrings {
  private readonly known: string[];

  /** `size` is a power of two. */
  constructor(size: number) {
    this.known = new Array(size).fill("");
  }

  /** Reads Latin-1. */
  at(octets: Buffer, start: number, length: number): string {
    let hash = length;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ octets[start + i], 0x0100_0193);
    const place = (hash ^ (hash >>> 16)) & (this.known.length - 1);
    const known = this.known[place];
    if (known.length === length) {
      let same = 0;
      while (same < length && known.charCodeAt(same) === octets[start + same]) same++;
      if (same === length) return known;
    }
    this.known[place] = octets.toString("latin1", start, start + length);
    return this.known[place];
  }
}
