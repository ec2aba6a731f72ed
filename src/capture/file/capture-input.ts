import { type ByteRange, type ByteSource, openBytes } from "./byte-source.ts";
import { gunzip, looksGzipped } from "./gunzip.ts";
import type { Window } from "./window.ts";

const GZIP_MAGIC_SIZE = 3;

/** Reads a file or a pipe into a window, and decompresses it on the way if it is gzipped. */
export class CaptureInput {
  /** Of the file as it is stored. */
  octetsRead = 0;
  /** Whether compressed data ended before it should have. */
  isCutOff = false;
  isCompressed = false;
  private readonly stored: ByteSource;
  private source: ByteSource | undefined;

  constructor(
    path: string,
    isPipe: boolean,
    private readonly window: Window,
    range?: ByteRange,
  ) {
    const bytes = openBytes(path, isPipe, range);
    this.stored = {
      read: async (into) => {
        const count = await bytes.read(into);
        this.octetsRead += count;
        return count;
      },
      close: () => bytes.close(),
    };
  }

  /** Adds octets to the window, and says how many; 0 at the end. */
  async fill(): Promise<number> {
    if (this.source) return this.readFrom(this.source);
    const { window, stored } = this;
    while (window.size < GZIP_MAGIC_SIZE) if ((await this.readFrom(stored)) === 0) break;
    if (!looksGzipped(window.bytes.subarray(window.start, window.end))) {
      this.source = stored;
      return window.size;
    }
    this.isCompressed = true;
    this.source = gunzip(window.bytes.slice(window.start, window.end), stored, () => {
      this.isCutOff = true;
    });
    window.end = window.start;
    return this.fill();
  }

  close(): void {
    (this.source ?? this.stored).close();
  }

  private async readFrom(source: ByteSource): Promise<number> {
    const count = await source.read(this.window.room());
    this.window.end += count;
    return count;
  }
}
