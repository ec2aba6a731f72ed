import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { errorCode } from "../../src/failure.ts";
import { installedPath } from "../../src/installation.ts";
import { Daemon, until } from "../process.ts";

/** Empty for a process that has gone. */
function procText(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ESRCH") return "";
    throw error;
  }
}

function residentMegabytes(pid: number): number {
  return (Number(/VmRSS:\s+(\d+)/.exec(procText(pid, "status"))?.[1] ?? 0) * 1024) / 1e6;
}

/** A probe whose threads can be killed, and what it holds of the machine. */
export class WatchedProbe extends Daemon {
  constructor(
    options: readonly string[],
    /** The folder in which saboteur.cjs looks for orders. */
    readonly orders: string,
  ) {
    mkdirSync(orders);
    super([process.execPath, installedPath("dist/rmon-probe.cjs"), "run", ...options], {
      SABOTAGE: orders,
      NODE_OPTIONS: `--require ${JSON.stringify(installedPath("bench/soak/saboteur.cjs"))}`,
    });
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

  get use() {
    const megabytes = residentMegabytes(this.pid);
    // Between fork and exec, a child shows its parent's memory.
    const children = this.childrenWith("archive-child");
    return {
      megabytes,
      allMegabytes: children.reduce((sum, pid) => sum + residentMegabytes(pid), megabytes),
      threads: readdirSync(`/proc/${this.pid}/task`).length,
      descriptors: readdirSync(`/proc/${this.pid}/fd`).length,
    };
  }

  /** User and system time of the children that have ended. */
  get childSeconds(): number {
    const fields = procText(this.pid, "stat").split(") ")[1].split(" ");
    return (Number(fields[13]) + Number(fields[14])) / 100;
  }

  /** Whether there was a child with this among its arguments. */
  killChild(argument: string): boolean {
    const [pid] = this.childrenWith(argument);
    try {
      return pid !== undefined && process.kill(pid, "SIGKILL");
    } catch (error) {
      if (errorCode(error) === "ESRCH") return false;
      throw error;
    }
  }

  private childrenWith(argument: string): number[] {
    const pids = procText(this.pid, `task/${this.pid}/children`).split(" ").filter(Boolean).map(Number);
    return pids.filter((pid) => procText(pid, "cmdline").includes(argument));
  }
}
