import { errorCode } from "../../failure.ts";
import { cannotRead } from "../file/byte-source.ts";
import { FormatError, UncountedLinkType } from "../file/format.ts";
import type { StoredFile } from "../file-spec.ts";
import type { Frame } from "../frame.ts";
import type { Feed } from "./feed.ts";
import { FileFeed, type FileFeedOptions } from "./file-feed.ts";

export interface FileSetOptions extends Omit<FileFeedOptions, "path" | "warn"> {
  /** The message follows the file's name. */
  warn(message: string, path: string): void;
}

/** One pass through the files of a rotated set, of which one is open at a time. Throws a Failure that names the file. */
export class FileSetFeed implements Feed {
  readonly isAtHand = true;
  private feed: FileFeed | undefined;
  private place = 0;
  private octetsBefore = 0;
  private goneFiles = 0;
  private isGivenUp = false;

  constructor(
    private readonly files: readonly StoredFile[],
    private readonly options: FileSetOptions,
  ) {}

  async fill(): Promise<boolean> {
    for (; this.place < this.files.length && !this.isGivenUp; this.place++) {
      const { path, size } = this.files[this.place];
      try {
        this.feed ??= this.open(path);
        if (await this.feed.fill()) return true;
      } catch (error) {
        // The program that writes the set may have deleted its oldest file since the set was listed.
        const mayGoOn = errorCode(error) === "ENOENT" && ++this.goneFiles < this.files.length;
        if (mayGoOn) this.options.warn("has gone, and is left out", path);
        else if (error instanceof UncountedLinkType) this.options.warn(`is left out: ${error.message}`, path);
        else throw this.named(error);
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

  close(): void {
    this.feed?.close();
    this.feed = undefined;
  }

  private open(path: string): FileFeed {
    const { options } = this;
    const giveUp = (): void => {
      this.isGivenUp = true;
      options.onSecondMedium?.();
    };
    return new FileFeed({
      ...options,
      path,
      onSecondMedium: options.onSecondMedium && giveUp,
      onProgress: (octetsRead) => options.onProgress(this.octetsBefore + octetsRead),
      warn: (message) => options.warn(message, path),
    });
  }

  private named(error: unknown): unknown {
    const isUnreadable = error instanceof FormatError || errorCode(error) !== undefined;
    return isUnreadable ? cannotRead(this.files[this.place].path, error) : error;
  }
}
