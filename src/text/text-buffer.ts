const ZERO = "0".charCodeAt(0);
const BILLION = 1e9;

/** Gathers text as UTF-8. It writes numbers without making strings of them, which is most of the cost of a CSV line. */
export class TextBuffer {
  length = 0;
  private bytes: Buffer;
  private spare: Buffer | undefined;

  constructor(private readonly capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  /** Makes room for so many more octets. All writers but `text` rely on it. */
  reserve(octets: number): void {
    if (this.length + octets <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * (this.length + octets));
  }

  character(code: number): void {
    this.bytes[this.length++] = code;
  }

  ascii(text: string): void {
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  /** Writes the text only if `allowed` has a 1 at the code of each character, and returns whether it did. */
  asciiIf(text: string, allowed: Uint8Array): boolean {
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= allowed.length || allowed[code] === 0) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** A whole number from 0 to 2^53. */
  number(value: number): void {
    if (value >= BILLION) {
      const high = Math.floor(value / BILLION);
      this.number(high);
      this.digits(value - high * BILLION, 9);
      return;
    }
    const small = value | 0;
    let count = 1;
    for (let bound = 10; bound <= small; bound = Math.imul(bound, 10)) count++;
    this.digits(small, count);
  }

  /** The last `count` digits of a number below 2^31, with zeros in front. */
  digits(value: number, count: number): void {
    const { bytes, length } = this;
    let rest = value | 0;
    for (let at = length + count - 1; at >= length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  toString(): string {
    return this.bytes.toString("utf8", 0, this.length);
  }

  /** All that has been written. The buffer starts again with new memory. */
  take(): Buffer {
    const written = this.lend();
    this.spare = undefined;
    return written;
  }

  /** Like `take`, but the memory is used again after the next call. */
  lend(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    [this.bytes, this.spare] = [this.spare ?? Buffer.allocUnsafe(this.capacity), this.bytes];
    this.length = 0;
    return written;
  }
}
