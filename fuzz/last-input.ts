//   | inputs so far | messages | length, octets | length, octets ...      numbers have 32 bits
import type { Input } from "./target.ts";

const SIZE = 1 << 20;

/** The input that a worker is running, where its parent can read it once the worker is stuck or dead. */
export class LastInput {
  private readonly bytes: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(SIZE)) {
    this.bytes = Buffer.from(memory);
  }

  get number(): number {
    return this.bytes.readUInt32LE(0);
  }

  write(input: Input): void {
    const { bytes } = this;
    let at = bytes.writeUInt32LE(input.length, bytes.writeUInt32LE(this.number + 1));
    for (const message of input) {
      at = bytes.writeUInt32LE(message.length, at);
      at += message.copy(bytes, at);
    }
  }

  read(): Input {
    let end = 8;
    return Array.from({ length: this.bytes.readUInt32LE(4) }, () => {
      const start = end + 4;
      end = start + this.bytes.readUInt32LE(end);
      return this.bytes.subarray(start, end);
    });
  }
}
