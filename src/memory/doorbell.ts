enum State {
  Awake,
  Asleep,
  /** It will look again soon by itself. */
  Dozing,
}

/** Lets one thread sleep until others have something for it. Ringing makes no system call while it is awake. */
export class Doorbell {
  private readonly state: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.state = new Int32Array(buffer);
  }

  /** `hasWork` is asked after the sleep is announced, so no ring is missed. The sleep may end early. */
  sleepUnless(hasWork: () => boolean, timeoutMs: number = Number.POSITIVE_INFINITY): void {
    Atomics.store(this.state, 0, State.Asleep);
    if (!hasWork()) Atomics.wait(this.state, 0, State.Asleep, timeoutMs);
    Atomics.store(this.state, 0, State.Awake);
  }

  /** The same for the main thread, which must not block. It does not keep the process alive. */
  async restUnless(hasWork: () => boolean): Promise<void> {
    Atomics.store(this.state, 0, State.Asleep);
    if (!hasWork()) await Atomics.waitAsync(this.state, 0, State.Asleep).value;
    Atomics.store(this.state, 0, State.Awake);
  }

  /** A rest that only `ring` ends early, and not `knock`. */
  async dozeUnless(isUrgent: () => boolean, timeoutMs: number): Promise<void> {
    Atomics.store(this.state, 0, State.Dozing);
    if (!isUrgent()) await Atomics.waitAsync(this.state, 0, State.Dozing, timeoutMs).value;
    Atomics.store(this.state, 0, State.Awake);
  }

  /** For work that can wait a little. */
  knock(): void {
    if (Atomics.load(this.state, 0) === State.Asleep) this.ring();
  }

  ring(): void {
    if (Atomics.load(this.state, 0) === State.Awake) return;
    Atomics.store(this.state, 0, State.Awake);
    Atomics.notify(this.state, 0);
  }
}
