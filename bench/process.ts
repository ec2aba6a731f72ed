import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { installedPath } from "../src/installation.ts";

/** The unit of CPU time in /proc. */
const TICKS_PER_SECOND = 100;

/** Seconds that a command takes from start to exit. */
export function timeCommand(command: string, ...options: string[]): number {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(command, options, { encoding: "utf8" });
  if (error) throw new Error(`cannot run ${command}: ${error.message} (apt install ${command})`);
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return (performance.now() - start) / 1000;
}

/** `rmon-probe run` as a process of its own. */
export class ProbeProcess {
  private constructor(
    private readonly child: ChildProcess,
    readonly port: number,
    readonly secondsToReady: number,
  ) {}

  static async start(...options: string[]): Promise<ProbeProcess> {
    const start = performance.now();
    const command = [
      installedPath("dist/rmon-probe.cjs"),
      "run",
      "--listen",
      "127.0.0.1:0",
      "--http",
      "off",
      ...options,
    ];
    const child = spawn(process.execPath, command, { stdio: ["pipe", "pipe", "inherit"] });
    for await (const line of createInterface(child.stdout)) {
      const port = /^ready.*?:(\d+)/.exec(line)?.[1];
      if (port) return new ProbeProcess(child, Number(port), (performance.now() - start) / 1000);
    }
    throw new Error("the probe ended before it was ready");
  }

  get peakMegabytes(): number {
    const kibibytes = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, "utf8"))?.[1];
    return (Number(kibibytes) * 1024) / 1e6;
  }

  /** User and system time of all threads. */
  get cpuSeconds(): number {
    const fields = readFileSync(`/proc/${this.child.pid}/stat`, "utf8").split(") ")[1].split(" ");
    return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
  }

  /** Returns the seconds that it took to exit. */
  async stop(): Promise<number> {
    const start = performance.now();
    this.child.kill();
    await once(this.child, "exit");
    return (performance.now() - start) / 1000;
  }
}
