import { readdirSync, readFileSync } from "node:fs";
import { installedPath } from "../../src/installation.ts";
import { Daemon, until } from "../process.ts";

export interface Use {
  readonly megabytes: number;
  readonly threads: number;
  readonly descriptors: number;
}

/** A probe, and what it holds of the machine. */
export class WatchedProbe extends Daemon {
  constructor(options: readonly string[]) {
    super([process.execPath, installedPath("dist/rmon-probe.cjs"), "run", ...options]);
  }

  async ready(): Promise<void> {
    let output = "";
    this.child.stdout.on("data", (chunk) => {
      output += chunk;
    });
    await until("the probe is ready", () => {
      if (this.child.exitCode !== null) throw new Error("the probe ended before it was ready");
      return output.startsWith("ready");
    });
  }

  get use(): Use {
    const folder = `/proc/${this.child.pid}`;
    const kibibytes = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`${folder}/status`, "utf8"))?.[1]);
    return {
      megabytes: (kibibytes * 1024) / 1e6,
      threads: readdirSync(`${folder}/task`).length,
      descriptors: readdirSync(`${folder}/fd`).length,
    };
  }
}
