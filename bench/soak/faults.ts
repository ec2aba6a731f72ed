// What goes wrong during the soak. Each quarter of the run has the same faults, so that the quarters can be compared.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { until } from "../process.ts";
import type { Disk } from "./disk.ts";
import type { Traffic } from "./traffic.ts";
import type { WatchedProbe } from "./watched-probe.ts";

/** The probe gives up on a thread after five restarts in ten minutes. */
const LEAST_CYCLE_MS = 150_000;
/** Two flushes of the archive's journal. */
const FULL_DISK_MS = 8000;

export class Faults {
  cycles = 0;
  killedChildren = 0;
  private readonly cycleMs: number;
  private readonly start = performance.now();

  constructor(
    private readonly probe: WatchedProbe,
    private readonly traffic: Traffic,
    private readonly disk: Disk,
    private readonly rowLimit: number,
    minutes: number,
  ) {
    // A little longer, so that no further cycle starts in the last moment of the run.
    const quarterMs = 15_000 * minutes + 100;
    this.cycleMs = quarterMs / Math.max(Math.floor(quarterMs / LEAST_CYCLE_MS), 1);
  }

  async runCycle(): Promise<void> {
    const faults = [
      () => this.traffic.flood(this.rowLimit),
      () => this.killThread("capture"),
      () => this.killThread("aggregator"),
      () => this.disk.keepFull(FULL_DISK_MS),
      () => this.killChildren(),
    ];
    for (const [place, fault] of faults.entries()) {
      await fault();
      const end = this.start + this.cycleMs * (this.cycles + (place + 1) / faults.length);
      await sleep(Math.max(end - performance.now(), 0));
    }
    this.cycles++;
  }

  /** The thread deletes the order as it obeys. */
  private async killThread(kind: string): Promise<void> {
    const order = join(this.probe.orders, kind);
    writeFileSync(order, "");
    await until(`the ${kind} thread dies`, () => !existsSync(order));
  }

  private async killChildren(): Promise<void> {
    await this.killChild("scratch-writer");
    // Only once, so that a leak in the child that answers queries has the rest of the run to show.
    if (this.cycles === 0) await this.killChild("scratch-queries");
  }

  private async killChild(scratchFolder: string): Promise<void> {
    await until(`the archive has a child with ${scratchFolder}`, () => this.probe.killChild(scratchFolder));
    this.killedChildren++;
  }
}
