import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { installedPath } from "../src/installation.ts";

/** The unit of CPU time in /proc/PID/stat. */
const TICKS_PER_SECOND = 100;
const PATIENCE_MS = 120_000;
/** With these, Node would load code or parse a file of certificates at each start, which no other tool is made to do. */
export const PLAIN_ENVIRONMENT = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

export async function until(what: string, isTrue: () => boolean): Promise<void> {
  for (const deadline = performance.now() + PATIENCE_MS; !isTrue(); await sleep(100)) {
    if (performance.now() > deadline) throw new Error(`gave up waiting until ${what}`);
  }
}

/** A UDP port on loopback that was free a moment ago. */
export async function freePort(): Promise<number> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  socket.close();
  return port;
}

/** A program that runs until it is stopped, at the latest when the benchmark ends. */
export class Daemon {
  /** Its standard error. */
  log = "";
  protected readonly child: ChildProcessWithoutNullStreams;
  protected readonly closed: Promise<unknown>;

  constructor([program, ...options]: readonly string[], env: NodeJS.ProcessEnv = {}) {
    this.child = spawn(program, options, { env: { ...PLAIN_ENVIRONMENT, ...env } });
    this.child.stderr.on("data", (chunk) => {
      this.log += chunk;
    });
    const kill = (): boolean => this.child.kill();
    process.once("exit", kill);
    this.closed = once(this.child, "close").finally(() => process.off("exit", kill));
  }

  async logs(text: string): Promise<void> {
    await until(`${this.child.spawnargs.join(" ")} logs "${text}"`, () => {
      if (this.child.exitCode !== null) throw new Error(`${this.child.spawnargs.join(" ")} ended: ${this.log}`);
      return this.log.includes(text);
    });
  }

  get pid(): number {
    return this.child.pid ?? 0;
  }

  get peakMegabytes(): number {
    return (Number(/VmHWM:\s+(\d+)/.exec(this.procFile("status"))?.[1]) * 1024) / 1e6;
  }

  /** User and system time of all threads, also of those that have ended. */
  get cpuSeconds(): number {
    const fields = this.procFile("stat").split(") ")[1].split(" ");
    return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
  }

  /** The CPU seconds of each living thread, in the order of their start. */
  get threadSeconds(): number[] {
    const threads = readdirSync(`/proc/${this.child.pid}/task`);
    return threads.map((thread) => Number.parseInt(this.procFile(`task/${thread}/schedstat`), 10) / 1e9);
  }

  /** Returns the seconds that it took to exit. */
  async stop(): Promise<number> {
    const start = performance.now();
    this.child.kill();
    await this.closed;
    return secondsSince(start);
  }

  /** Stops it after the work, however that ends. */
  async during<Result>(work: (daemon: this) => Result | Promise<Result>): Promise<Result> {
    try {
      return await work(this);
    } finally {
      await this.stop();
    }
  }

  private procFile(name: string): string {
    return readFileSync(`/proc/${this.child.pid}/${name}`, "utf8");
  }
}

/** `rmon-probe run` as a process of its own. */
export class ProbeProcess extends Daemon {
  port = 0;
  secondsToReady = 0;

  private constructor(
    /** What runs a command in the probe's network namespace. */
    readonly prefix: readonly string[],
    options: readonly string[],
  ) {
    const ports = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"];
    super([...prefix, process.execPath, installedPath("dist/rmon-probe.cjs"), "run", ...ports, ...options]);
  }

  static start(...options: string[]): Promise<ProbeProcess> {
    return ProbeProcess.startIn([], options);
  }

  static async startIn(prefix: readonly string[], options: readonly string[]): Promise<ProbeProcess> {
    const start = performance.now();
    const probe = new ProbeProcess(prefix, options);
    for await (const line of createInterface(probe.child.stdout)) {
      const port = /^ready.*?:(\d+)/.exec(line)?.[1];
      if (!port) continue;
      probe.port = Number(port);
      probe.secondsToReady = secondsSince(start);
      probe.child.stdout.resume();
      return probe;
    }
    await probe.closed;
    throw new Error(`the probe ended before it was ready: ${probe.log}`);
  }
}
