import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CaseFigure, type Figure, figureLine } from "./figures.ts";
import { ProbeProcess } from "./process.ts";
import type { Timing } from "./race.ts";
import { even, type Shape } from "./workloads/even.ts";
import { type Traffic, type Workload, writeWorkload } from "./workloads/workload.ts";

export const MAC_TABLES = ["--collect", "stats,hosts,matrix"];
/** The nine collections of RMON, RMON2 and SMON that are on by default. The default set has flows too. */
export const RMON_TABLES = ["--collect", "stats,history,hosts,matrix,protocols,addresses,ip-hosts,ip-matrix,vlans"];

const QUICK_DIVISOR = 20;

export interface BenchSettings {
  readonly isQuick: boolean;
  /** Replaces each case's own number of rounds. */
  readonly rounds?: number;
  readonly probeFlags: readonly string[];
  readonly scratchFolder: string;
  readonly workloadFolder: string;
}

/** What the cases of one run share: its sizes, its files, and what they have found. */
/** Reads a file into the page cache, which a kept one may have left. Else the first side to run would wait for the disk. */
function cache(path: string): void {
  execFileSync("cat", [path], { stdio: "ignore" });
}

export class Bench {
  readonly figures: CaseFigure[] = [];
  readonly timings: (Timing & { readonly case: string })[] = [];
  currentCase = "";

  constructor(private readonly settings: BenchSettings) {}

  /** A number of frames, rows or seconds, which the quick mode cuts down. */
  size(full: number, quick = Math.ceil(full / QUICK_DIVISOR)): number {
    return this.settings.isQuick ? quick : full;
  }

  rounds(full: number): number {
    return this.settings.rounds ?? this.size(full, 1);
  }

  traffic(shape: Shape, generate: (sized: Shape) => Traffic = even): Traffic {
    const [frames, hosts, conversations] = [shape.frames, shape.hosts, shape.conversations].map((n) => this.size(n));
    return generate({ ...shape, frames, hosts, conversations });
  }

  /** Written when it is first asked for. */
  fileOf(workload: Workload): string {
    const mode = this.settings.isQuick ? "quick" : "full";
    const path = join(this.settings.workloadFolder, `${workload.name}-${workload.frames}-${mode}.cap`);
    if (!existsSync(path)) {
      writeWorkload(workload, `${path}.part`);
      renameSync(`${path}.part`, path);
    }
    cache(path);
    return path;
  }

  /** A path in a new, empty folder that goes when the run ends. */
  scratchPath(name: string): string {
    return join(mkdtempSync(join(this.settings.scratchFolder, "scratch-")), name);
  }

  scratchFile(name: string, contents: string): string {
    const path = this.scratchPath(name);
    writeFileSync(path, contents, { mode: 0o600 });
    return path;
  }

  configFlags(config: object): string[] {
    return ["--config", this.scratchFile("config.yaml", JSON.stringify(config))];
  }

  startProbe(options: readonly string[], prefix: readonly string[] = []): Promise<ProbeProcess> {
    const state = options.includes("-i") ? ["--state-dir", this.scratchPath("state")] : [];
    return ProbeProcess.startIn(prefix, [...options, ...state, ...this.settings.probeFlags]);
  }

  note(text: string): void {
    console.log(`  ${text}`);
  }

  report(figure: Figure): void {
    this.figures.push({ case: this.currentCase, ...figure });
    this.note(figureLine(figure));
  }
}
