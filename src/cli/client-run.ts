// How a command writes its results, and how a client command learns that it should end while it can still remove its rows.
import type { Writable } from "node:stream";
import { errorCode, Failure, reasonOf } from "../failure.ts";
import { ECHO_MS, STOP_SIGNALS } from "./stop-signals.ts";

/** How long a command may take to finish its output after a signal. */
const GRACE_MS = 5000;

export class ClientRun {
  private readonly stopping = new AbortController();
  private readonly abandoning = new AbortController();
  private endWrite: (() => void) | undefined;
  /** At the first signal, or when the reader has gone. */
  readonly stop = this.stopping.signal;
  /** At the second signal, when the time of grace is over, or when the reader has gone. Nothing is written after it. */
  readonly abandon = this.abandoning.signal;

  /** Runs `work` with the signals caught. A third one kills the process. */
  async catchingSignals<Result>(work: () => Promise<Result>): Promise<Result> {
    const release = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
    };
    let last: { readonly signal: string; readonly at: number } | undefined;
    const onSignal = (signal: string): void => {
      if (signal === last?.signal && performance.now() - last.at < ECHO_MS) return;
      last = { signal, at: performance.now() };
      if (this.stop.aborted) {
        release();
        this.giveUp();
      }
      this.stopping.abort();
      setTimeout(() => this.giveUp(), GRACE_MS).unref();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
    try {
      return await work();
    } finally {
      release();
      // A write to a reader that has stalled would keep the process for ever.
      if (this.abandon.aborted) setTimeout(() => process.exit(), 100).unref();
    }
  }

  /** Waits until the stream has taken it. A reader that has gone is no failure, and ends the run. */
  async write(data: string | Uint8Array, stream: Writable = process.stdout, name = "standard output"): Promise<void> {
    if (this.abandon.aborted) return;
    const error = await new Promise((resolve) => {
      this.endWrite = () => resolve(undefined);
      stream.write(data, resolve);
    });
    if (!error) return;
    this.giveUp();
    const hasGone = errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET";
    if (!hasGone) throw new Failure(`cannot write to ${name}: ${reasonOf(error)}`);
  }

  private giveUp(): void {
    this.stopping.abort();
    this.abandoning.abort();
    this.endWrite?.();
  }
}
