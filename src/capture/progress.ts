import type { Reread } from "./file-spec.ts";

enum Cell {
  DataTime,
  Origin,
  OctetsRead,
  Reread,
  Warnings,
  Count,
}

/** How far a file has been read: written by its worker, and read by the main thread when it wants to know. */
export class Progress {
  private readonly cells: BigInt64Array;

  constructor(readonly buffer = new SharedArrayBuffer(Cell.Count * BigInt64Array.BYTES_PER_ELEMENT)) {
    this.cells = new BigInt64Array(buffer);
  }

  /** In whole milliseconds. Only a file that drives the data clock has one. */
  get dataTime(): number {
    return Number(Atomics.load(this.cells, Cell.DataTime));
  }

  set dataTime(time: number) {
    Atomics.store(this.cells, Cell.DataTime, BigInt(Math.floor(time)));
  }

  /** The time of day at its first frame, in microseconds since 1970. Only such a file has one. */
  get origin(): number {
    return Number(Atomics.load(this.cells, Cell.Origin));
  }

  set origin(time: number) {
    Atomics.store(this.cells, Cell.Origin, BigInt(Math.floor(time)));
  }

  /** Why the reading has stopped, if it has to start again. */
  get reread(): Reread | undefined {
    return Number(Atomics.load(this.cells, Cell.Reread)) || undefined;
  }

  set reread(cause: Reread) {
    Atomics.store(this.cells, Cell.Reread, BigInt(cause));
  }

  /** True only for the first of a source's workers, and their successors, to ask for a kind of warning (0 to 62). */
  claimWarning(kind: number): boolean {
    const bit = 1n << BigInt(kind);
    return (Atomics.or(this.cells, Cell.Warnings, bit) & bit) === 0n;
  }

  /** Of the file as it is stored, so before decompression. */
  get octetsRead(): number {
    return Number(Atomics.load(this.cells, Cell.OctetsRead));
  }

  set octetsRead(count: number) {
    Atomics.store(this.cells, Cell.OctetsRead, BigInt(count));
  }
}
