// Runs the built command, as a user does.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { scratchFolder } from "./scratch.ts";

export const COMMAND = [process.execPath, installedPath("dist/rmon-probe.cjs")];

/** Node parses a bundle of extra certificates at each start, which no probe here needs. */
function environment() {
  return { ...process.env, NODE_EXTRA_CA_CERTS: undefined, STATE_DIRECTORY: scratchFolder() };
}

export function runCommand(options, { input, prefix = [] } = {}) {
  // Tests that run side by side would meet on the page's default port.
  const served = ["run", "demo"].includes(options[0]) ? options.toSpliced(1, 0, "--http", "off") : options;
  const [program, ...rest] = [...prefix, ...COMMAND, ...served];
  const env = environment();
  return spawnSync(program, rest, { encoding: "utf8", input, env, timeout: 30_000, maxBuffer: 2 ** 28 });
}

export function reportOf(path, ...options) {
  const { status, stdout, stderr } = runCommand(["report", path, "--json", ...options]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Starts a probe on free ports, waits for its `ready`, and stops it when the test ends. `url` is that of its page. */
export async function startProbe(
  options,
  { command = "run", prefix = [], listen = "127.0.0.1:0", http = "127.0.0.1:0", installed = COMMAND } = {},
) {
  const ports = ["--listen", listen, ...(http ? ["--http", http] : [])];
  const [program, ...rest] = [...prefix, ...installed, command, ...ports, ...options];
  const env = environment();
  const child = spawn(program, command === "run" ? [...rest, "--write-community", "private"] : rest, { env });
  const closed = once(child, "close").then(([status]) => status);
  const probe = {
    child,
    prefix,
    closed,
    output: "",
    log: "",
    feed: (bytes) => new Promise((resolve) => child.stdin.write(bytes, resolve)),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return closed;
    },
  };
  onTestFinished(() => probe.stop());
  child.stdin.on("error", () => {});
  child.stderr.on("data", (chunk) => {
    probe.log += chunk;
  });
  const ready = new Promise((resolve) => {
    createInterface(child.stdout).on("line", (line) => {
      probe.output += `${line}\n`;
      if (line.startsWith("web page")) probe.url = /http[^#]+/.exec(line)[0];
      if (line.startsWith("ready")) resolve(Number(/:(\d+)(,|$)/.exec(line)[1]));
    });
  });
  probe.port = await Promise.race([ready, closed.then(() => undefined)]);
  if (!probe.port) throw new Error(`the probe was never ready: ${probe.log}`);
  return probe;
}
