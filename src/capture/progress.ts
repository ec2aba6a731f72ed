enum Cell {
  DataTime,
  Origin,
  OctetsRead,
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

  /** The time of day at its first frame, in microseconds since 1970. Likewise. */
  get origin(): number {
    return Number(Atomics.load(this.cells, Cell.Origin));
  }

  set origin(time: number) {
    Atomics.store(this.cells, Cell.Origin, BigInt(Math.floor(time)));
  }

  /** Of the file as it is stored, so before decompression. */
  get octetsRead(): number {
    return Number(Atomics.load(this.cells, Cell.OctetsRead));
  }

  set octetsRead(count: number) {
    Atomics.store(this.cells, Cell.OctetsRead, BigInt(count));
  }
}
