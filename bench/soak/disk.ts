// A small disk for the archive and the recording, which only the soak's mount namespace has.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statfsSync, statSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../../src/failure.ts";
import { MIB } from "./plan.ts";

const SIZE = "64M";

/** The probe deletes files and folders meanwhile. */
function octetsAt(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isDirectory()
      ? readdirSync(path).reduce((sum, name) => sum + octetsAt(join(path, name)), 0)
      : stats.size;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return 0;
    throw error;
  }
}

export class Disk {
  readonly archive: string;
  readonly recording: string;
  private readonly filler: string;
  private isFilled = false;

  constructor(private readonly path: string) {
    mkdirSync(path);
    execFileSync("mount", ["-t", "tmpfs", "-o", `size=${SIZE}`, "tmpfs", path]);
    [this.archive, this.recording, this.filler] = ["archive", "recording", "filler"].map((name) => join(path, name));
  }

  /** The whole disk's figure includes files that are deleted and still open. It is NaN while the filler is there. */
  get use() {
    const { blocks, bfree, bsize } = statfsSync(this.path);
    return {
      diskMiB: this.isFilled ? Number.NaN : ((blocks - bfree) * bsize) / MIB,
      archiveMiB: octetsAt(this.archive) / MIB,
      recordingMiB: octetsAt(this.recording) / MIB,
    };
  }

  /** Also takes whatever the probe frees meanwhile. */
  async keepFull(milliseconds: number): Promise<void> {
    const piece = Buffer.alloc(MIB);
    this.isFilled = true;
    for (const end = performance.now() + milliseconds; performance.now() < end; ) {
      await appendFile(this.filler, piece).catch((error) => {
        if (errorCode(error) !== "ENOSPC") throw error;
        return sleep(20);
      });
    }
    rmSync(this.filler);
    this.isFilled = false;
  }

  unmount(): void {
    execFileSync("umount", ["--lazy", this.path]);
  }
}
