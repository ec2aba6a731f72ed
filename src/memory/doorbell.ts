enum State {
  Awake,
  Waiting,
  /** It is waiting for a short, fixed time, so work that is not urgent need not wake it. */
  WaitingBriefly,
}

/** Lets one thread wait until others have work for it. `notify` makes no system call while that thread is awake. */
export class Doorbell {
  private readonly state: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.state = new Int32Array(buffer);
  }

  /** `hasWork` is called after the waiting state is published, so no notification is missed. The wait may end early. */
  wait(hasWork: () => boolean, timeoutMs: number = Number.POSITIVE_INFINITY): void {
    Atomics.store(this.state, 0, State.Waiting);
    if (!hasWork()) Atomics.wait(this.state, 0, State.Waiting, timeoutMs);
    Atomics.store(this.state, 0, State.Awake);
  }

  /** Like `wait`, for the main thread, which must not block. It does not keep the process alive. */
  async waitAsync(hasWork: () => boolean): Promise<void> {
    Atomics.store(this.state, 0, State.Waiting);
    if (!hasWork()) await Atomics.waitAsync(this.state, 0, State.Waiting).value;
    Atomics.store(this.state, 0, State.Awake);
  }

  /** Like `waitAsync`, but `notifyIfIdle` does not end it. */
  async waitBriefly(isUrgent: () => boolean, timeoutMs: number): Promise<void> {
    Atomics.store(this.state, 0, State.WaitingBriefly);
    if (!isUrgent()) await Atomics.waitAsync(this.state, 0, State.WaitingBriefly, timeoutMs).value;
    Atomics.store(this.state, 0, State.Awake);
  }

  /** Notifies for work that is not urgent: it does not end `waitBriefly`. */
  notifyIfIdle(): void {
    if (Atomics.load(this.state, 0) === State.Waiting) this.notify();
  }

  notify(): void {
    if (Atomics.load(this.state, 0) === State.Awake) return;
    Atomics.store(this.state, 0, State.Awake);
    Atomics.notify(this.state, 0);
  }
}
