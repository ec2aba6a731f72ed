import { TextBuffer } from "../text/text-buffer.ts";
import type { ClientRun } from "./client-run.ts";

const CHUNK_SIZE = 1 << 16;
/** So that the records of a live pipe show soon. */
const LONGEST_DELAY_MS = 100;

/** Writes lines to standard output in large pieces, and says when its reader is behind. */
export class LineWriter {
  /** Given while a piece is being written and the next is full. */
  backpressure: Promise<void> | undefined;
  /** Call `onLine` after writing to it. */
  readonly chunk = new TextBuffer(2 * CHUNK_SIZE);
  private writing: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private failure: unknown;

  /** The header comes before the first line, so a file that cannot be read prints nothing. */
  constructor(
    private readonly run: ClientRun,
    private header: string,
    private readonly beforeWrite: () => void,
  ) {}

  onLine(): void {
    if (this.chunk.length < CHUNK_SIZE) this.timer ??= setTimeout(() => this.flush(), LONGEST_DELAY_MS);
    else if (this.writing) this.backpressure = this.writing;
    else this.flush();
  }

  /** Throws a Failure if a write has failed. */
  async end(needsHeader: boolean): Promise<void> {
    if (needsHeader || this.chunk.length > 0) this.flush();
    while (this.writing) await this.writing;
    if (this.failure) throw this.failure;
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.writing) return;
    const lines = this.chunk.lend();
    const text = this.header ? Buffer.concat([Buffer.from(this.header), lines]) : lines;
    this.header = "";
    this.beforeWrite();
    this.writing = this.run
      .write(text)
      .catch((error) => {
        this.failure = error;
      })
      .then(() => {
        this.writing = this.backpressure = undefined;
        if (this.chunk.length > 0) this.flush();
      });
  }
}
