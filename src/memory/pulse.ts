enum Cell {
  Beats,
  Task,
  Count,
}

/** Shows another thread that this one is alive, and tells its successor what it was doing. */
export class Pulse {
  private readonly cells: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(Cell.Count * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(buffer);
  }

  readonly beat = (): void => {
    this.cells[Cell.Beats]++;
  };

  get beats(): number {
    return Atomics.load(this.cells, Cell.Beats);
  }

  /** A number of the thread's own choice while it works on frames, and 0 in between. */
  get task(): number {
    return this.cells[Cell.Task];
  }

  set task(task: number) {
    this.cells[Cell.Task] = task;
  }
}
