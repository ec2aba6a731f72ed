/** Fills a table of 256 from what single bits give. A CRC is linear, so the others are their sums, which starts sooner. */
export function fillCrcTable(table: Int32Array, ofBit: (octet: number) => number): Int32Array {
  for (let bit = 1; bit < 256; bit <<= 1) {
    const value = ofBit(bit);
    for (let lower = 0; lower < bit; lower++) table[bit + lower] = value ^ table[lower];
  }
  return table;
}
