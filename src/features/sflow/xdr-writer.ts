/** Writes XDR (RFC 4506) into a buffer that the caller has found large enough. */
export class XdrWriter {
  length = 0;
  private readonly view: DataView;

  constructor(readonly buffer: Uint8Array) {
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  }

  /** Takes the low 32 bits. */
  word(value: number): void {
    this.view.setInt32(this.length, value);
    this.length += 4;
  }

  hyper(value: bigint): void {
    this.view.setBigUint64(this.length, value);
    this.length += 8;
  }

  /** Copies words whose octets are in order in memory. */
  copy(words: Int32Array, start: number, count: number): void {
    const { view, length } = this;
    for (let i = 0; i < count; i++) view.setInt32(length + 4 * i, words[start + i], true);
    this.length += 4 * count;
  }

  /** Starts a structure that has its format and its length in front. Give the result to `end`. */
  begin(format: number): number {
    this.word(format);
    this.length += 4;
    return this.length;
  }

  end(start: number): void {
    this.view.setInt32(start - 4, this.length - start);
  }
}
