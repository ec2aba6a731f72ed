enum Cell {
  Beats,
  Task,
  Count,
}

/**
 * A counter that shows the watchdog that a thread is alive. It also records the current task, for use after a restart.
 */
export class Heartbeat {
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

  /** For an aggregator, the ring whose batch it is counting, or 0. For a capture worker, the last barrier it marked. */
  get task(): number {
    return this.cells[Cell.Task];
  }

  set task(task: number) {
    this.cells[Cell.Task] = task;
  }
}
