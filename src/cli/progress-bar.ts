import { isatty } from "node:tty";
import { writeError } from "../app/log.ts";

const WIDTH = 30;
/** Also how long a job must take before the bar shows at all. */
const REDRAW_MS = 250;
const ERASE_LINE = "\r\x1b[K";

/** Shows on standard error how far a long job is, if that is a terminal. */
export class ProgressBar {
  private timer: NodeJS.Timeout | undefined;
  private isShown = false;

  /** `fractionDone` gives a number from 0 to 1, or undefined if it cannot be known. */
  start(fractionDone: () => number | undefined): void {
    if (!isatty(2) || process.env.TERM === "dumb") return;
    const startedAt = performance.now();
    this.timer = setInterval(() => this.draw(fractionDone(), performance.now() - startedAt), REDRAW_MS);
  }

  erase(): void {
    if (this.isShown) writeError(ERASE_LINE);
    this.isShown = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(fraction: number | undefined, elapsedMs: number): void {
    if (!fraction) return;
    const bar = "#".repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, "-");
    const secondsLeft = Math.ceil(((1 - fraction) / fraction) * (elapsedMs / 1000));
    writeError(`${ERASE_LINE}[${bar}] ${Math.floor(fraction * 100)}%, ${secondsLeft} s left`);
    this.isShown = true;
  }
}
