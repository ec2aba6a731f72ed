import { closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { type FileHandle, open, rename } from "node:fs/promises";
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
      this.lock = openSync(join(folder, "lock"), "a", 0o600);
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
    await flushed(await open(draft, "w", 0o600), (file) => file.writeFile(text));
    await rename(draft, this.path);
    await flushed(await open(this.folder, "r"));
  }

  close(): void {
    closeSync(this.lock);
  }
}

async function flushed(file: FileHandle, change?: (file: FileHandle) => Promise<void>): Promise<void> {
  try {
    await change?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}
