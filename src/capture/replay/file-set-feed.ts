import { errorCode } from "../../failure.ts";
import { type ByteRange, cannotRead } from "../file/byte-source.ts";
import { FormatError, UncountedLinkType } from "../file/format.ts";
import type { StoredFile } from "../file-spec.ts";
import type { Frame } from "../frame.ts";
import type { FrameRun } from "../frame-run.ts";
import type { Feed } from "./feed.ts";
import { FileFeed, type FileFeedOptions } from "./file-feed.ts";

export interface FileSetOptions extends Omit<FileFeedOptions, "path" | "range" | "warn"> {
  /** The message is printed after the file's name. */
  warn(message: string, path: string): void;
}

/** One pass through the files of a rotated set, or the parts of a joined file, of which one is open at a time. Throws a Failure that names the file. */
export class FileSetFeed implements Feed {
  readonly isAtHand = true;
  private feed: FileFeed | undefined;
  private current = 0;
  private octetsBefore = 0;
  private leftOut = 0;
  private isStopped = false;

  constructor(
    private readonly files: readonly StoredFile[],
    private readonly options: FileSetOptions,
  ) {}

  async fill(): Promise<boolean> {
    for (; this.current < this.files.length && !this.isStopped; this.current++) {
      const { path, size, range } = this.files[this.current];
      try {
        this.feed ??= this.open(path, range);
        if (await this.feed.fill()) return true;
      } catch (error) {
        // The program that writes the set may have deleted its oldest file since the set was listed.
        const hasGone = errorCode(error) === "ENOENT";
        const isUncounted = error instanceof UncountedLinkType;
        if (!(hasGone || isUncounted) || ++this.leftOut === this.files.length) throw this.named(error);
        this.options.warn(isUncounted ? `is left out: ${error.message}` : "has gone, and is left out", path);
      }
      this.close();
      this.octetsBefore += size;
    }
    return false;
  }

  next(frame: Frame): boolean {
    try {
      return this.feed?.next(frame) ?? false;
    } catch (error) {
      throw this.named(error);
    }
  }

  nextRun(run: FrameRun): void {
    this.feed?.nextRun(run);
  }

  close(): void {
    this.feed?.close();
    this.feed = undefined;
  }

  private open(path: string, range: ByteRange | undefined): FileFeed {
    const { options } = this;
    return new FileFeed({
      ...options,
      path,
      range,
      onStop: (cause) => {
        this.isStopped = true;
        options.onStop(cause);
      },
      onProgress: (octetsRead) => options.onProgress(this.octetsBefore + octetsRead),
      warn: (message) => options.warn(message, path),
    });
  }

  private named(error: unknown): unknown {
    const isUnreadable = error instanceof FormatError || errorCode(error) !== undefined;
    return isUnreadable ? cannotRead(this.files[this.current].path, error) : error;
  }
}
