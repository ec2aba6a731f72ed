import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { addon, errnoName } from "../../capture/addon.ts";
import { isDiskFault, makeFolder, replaceFile } from "../../durable-files.ts";
import type { StateFile } from "../../engine/feature/context.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import type { Log } from "../../log.ts";

/** systemd's, else the one of the XDG Base Directory Specification, which with `--user` would be root's. */
export function defaultStateFolder(user: string | undefined): string {
  const { STATE_DIRECTORY, XDG_STATE_HOME } = process.env;
  const parent = user === undefined ? XDG_STATE_HOME || join(homedir(), ".local", "state") : "/var/lib";
  return STATE_DIRECTORY?.split(":")[0] || join(parent, "rmon-probe");
}

export function stateFileIn(folder: string): string {
  return join(folder, "state.json");
}

/** A folder that this process alone holds, whose files are replaced atomically. */
export class StateFolder {
  readonly path: string;
  /** Undefined as long as the disk has not taken the folder or its lock file. */
  private lock: number | undefined;
  /** What the file held, if the start was without the lock. */
  private textAtStart: string | undefined;
  private isClosed = false;
  private lastWrite: Promise<unknown> = Promise.resolve();

  /** Throws a Failure. */
  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    this.path = stateFileIn(folder);
    try {
      this.acquire();
    } catch (error) {
      if (error instanceof Failure) throw error;
      if (!isDiskFault(error)) {
        throw new Failure(`cannot use the state folder ${folder}: ${reasonOf(error)} (give another with --state-dir)`);
      }
      this.textAtStart = this.read();
    }
  }

  /** Undefined if there is no file yet. */
  read(): string | undefined {
    try {
      return readIfThere(this.path);
    } catch (error) {
      throw new Failure(`cannot read ${this.path}: ${reasonOf(error)} (fix that, or give another --state-dir)`);
    }
  }

  /** After a crash or a power cut, the file is either the old one or the new one. */
  write(text: string, path: string = this.path): Promise<void> {
    // One at a time, since they share the draft: a restart writes while the last probe's SET may still be writing.
    const written = this.lastWrite.then(() => this.replace(text, path));
    this.lastWrite = written.catch(() => {});
    return written;
  }

  /** A file beside state.json. */
  file(name: string): StateFile {
    const path = join(this.folder, name);
    return { path, read: () => readIfThere(path), write: (text) => this.write(text, path) };
  }

  close(): void {
    this.isClosed = true;
    this.unlock();
  }

  private unlock(): void {
    if (this.lock !== undefined) closeSync(this.lock);
    this.lock = undefined;
  }

  /** Throws a Failure if another probe has the folder, and the system's error if it cannot be made. */
  private acquire(): void {
    const { folder } = this;
    // The file holds communities.
    makeFolder(folder, 0o700);
    this.lock = openLock(join(folder, "lock"));
    try {
      addon().lockFile(this.lock);
    } catch (error) {
      if (errnoName(error) === "EAGAIN") {
        this.unlock();
        throw new Failure(
          `another probe is using the state folder ${folder} (stop it, or give another with --state-dir)`,
        );
      }
      this.log("warn", `cannot lock the state folder ${folder}; make sure that no other probe uses it`);
    }
  }

  /** Without the lock, another probe may have saved its state here, or a disk may have been mounted over the folder. */
  private acquireLate(): void {
    this.acquire();
    if (this.read() === this.textAtStart) return;
    this.unlock();
    throw new Failure("the file has changed since the probe started, and is read only at a start");
  }

  private async replace(text: string, path: string): Promise<void> {
    if (this.isClosed) throw new Failure("the probe has stopped");
    if (this.lock === undefined) this.acquireLate();
    await replaceFile(path, text);
  }
}

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** On a disk that has turned read-only, the state can still be read and locked. */
function openLock(path: string): number {
  try {
    return openSync(path, "a", 0o600);
  } catch (error) {
    if (errorCode(error) === "EROFS" && existsSync(path)) return openSync(path, "r");
    throw error;
  }
}
