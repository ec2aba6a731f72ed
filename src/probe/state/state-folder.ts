import { closeSync, existsSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { type FileHandle, open, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { addon, errnoName } from "../../capture/addon.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import type { Log } from "../log.ts";

/** systemd's, else the one of the XDG Base Directory Specification, which with `--user` would be root's. */
export function defaultStateFolder(user: string | undefined): string {
  const { STATE_DIRECTORY, XDG_STATE_HOME } = process.env;
  const parent = user === undefined ? XDG_STATE_HOME || join(homedir(), ".local", "state") : "/var/lib";
  return STATE_DIRECTORY?.split(":")[0] || join(parent, "rmon-probe");
}

/** A folder that this process alone holds, with one file in it that is replaced atomically. */
export class StateFolder {
  readonly path: string;
  private readonly lock: number;

  /** Throws a Failure. */
  constructor(
    private readonly folder: string,
    log: Log,
  ) {
    this.path = join(folder, "state.json");
    try {
      // The file holds communities.
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.lock = openLock(join(folder, "lock"));
    } catch (error) {
      throw new Failure(`cannot use the state folder ${folder}: ${reasonOf(error)} (give another with --state-dir)`);
    }
    try {
      addon().lockFile(this.lock);
    } catch (error) {
      if (errnoName(error) === "EAGAIN") {
        this.close();
        throw new Failure(
          `another probe is using the state folder ${folder} (stop it, or give another with --state-dir)`,
        );
      }
      log("warn", `cannot lock the state folder ${folder}; make sure that no other probe uses it`);
    }
  }

  /** Undefined if there is no file yet. */
  read(): string | undefined {
    try {
      return readFileSync(this.path, "utf8");
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      throw new Failure(`cannot read ${this.path}: ${reasonOf(error)} (mend that, or give another --state-dir)`);
    }
  }

  /** After a crash or a power cut, the file is either the old one or the new one. */
  async write(text: string): Promise<void> {
    const draft = `${this.path}.new`;
    const file = await open(draft, "w", 0o600);
    try {
      await flushed(file, () => file.writeFile(text));
    } catch (error) {
      // Half a draft would hold on to the last blocks of a full disk.
      await rm(draft, { force: true }).catch(() => {});
      throw error;
    }
    await rename(draft, this.path);
    await flushed(await open(this.folder, "r"));
  }

  close(): void {
    closeSync(this.lock);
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

async function flushed(file: FileHandle, change?: () => Promise<void>): Promise<void> {
  try {
    await change?.();
    await file.sync();
  } finally {
    await file.close();
  }
}
