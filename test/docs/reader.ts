// Follows a page as its reader would, in a network namespace and a folder of its own.
//
//   ```yaml               is saved under the name in its first line, a comment.
//   ```sh                 is run, a line at a time. A server stays, and a second probe takes the place of the first.
//   ```text               has lines that the commands before it, or a server, must print. `...` stands for anything.
//   ```text varies        likewise, but a number stands for any other, and for 0 only if it is 0.
//   <!-- not run: `START`, and why -->   leaves out the commands that start so.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { COMMAND } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { blocksIn } from "./pages.ts";

const SERVERS = [
  { kind: "probe", command: /^npm start|rmon-probe(\.cjs)? (run|demo(?! --write))/, ready: /^ready/m },
  { kind: "snmptrapd", command: /snmptrapd /, ready: /NET-SNMP version/ },
  { kind: "sfacctd", command: /^sfacctd /, ready: /waiting for sFlow data/ },
];

export const notRunIn = (text) => [...text.matchAll(/<!-- not run: `(.+?)`, .+ -->/g)].map(([, start]) => start);

function patternOf(line, varies) {
  // A number that is part of a name, an OID or a MAC address does not vary.
  const parts = line.trim().split(/(\.\.\.|\s+|(?<![\w.:])[1-9][\d,.]*(?![\w:]))/);
  const patterns = parts.map((part) => {
    if (part === "...") return ".*";
    if (/^\s+$/.test(part)) return "\\s+";
    if (varies && /^[1-9][\d,.]*$/.test(part)) return "[1-9][\\d,.]*";
    return part.replace(/[^\w]/g, "\\$&");
  });
  return new RegExp(`^\\s*${patterns.join("")}\\s*$`, "m");
}

/** The clone, as far as the pages use it, with `files` added. The test is root already, and installs nothing. */
function workplace(files) {
  const [cwd, bin] = [scratchFolder(), scratchFolder()];
  for (const name of ["package.json", "dist", "mibs"]) symlinkSync(installedPath(name), join(cwd, name));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
  for (const [name, words] of Object.entries({ sudo: [], "rmon-probe": COMMAND }))
    writeFileSync(join(bin, name), `#!/bin/sh\nexec ${words.map((word) => `'${word}'`).join(" ")} "$@"\n`, {
      mode: 0o755,
    });
  const env = {
    ...process.env,
    PATH: `${bin}:${process.env.PATH}`,
    STATE_DIRECTORY: scratchFolder(),
    SNMP_PERSISTENT_DIR: scratchFolder(),
    // `npm start` must not rebuild beneath the other tests.
    npm_config_ignore_scripts: "true",
    npm_config_update_notifier: "false",
  };
  return { cwd, env };
}

/** Runs a line of shell. `stop` is Ctrl-C, which goes to all its processes. */
function terminal([program, ...prefix], place, line) {
  const options = { ...place, detached: true, stdio: ["ignore", "pipe", "pipe"] };
  const child = spawn(program, [...prefix, "bash", "-eo", "pipefail", "-c", line], options);
  const job = { output: "", isRunning: true };
  job.status = once(child, "close").then(([status]) => {
    job.isRunning = false;
    return status;
  });
  job.stop = async () => {
    if (job.isRunning) process.kill(-child.pid, "SIGINT");
    await job.status;
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      job.output += chunk;
    });
  }
  onTestFinished(job.stop);
  return job;
}

/** `traffic` is a capture that arrives on eth1 over and over. Resolves with a function that runs one more command. */
export async function follow(text, { files = {}, traffic }) {
  const network = namespace();
  network.addCable("eth1");
  network.shell("ip address add 192.0.2.5/32 dev lo; ip address add 192.0.2.9/32 dev lo");
  const place = workplace(files);
  const start = (line) => terminal(network.prefix, place, line);
  if (traffic) start(`tcpreplay -q --loop 0 --pps 1000 --timer nano -i eth1-far ${scratchFile(traffic)}`);

  const servers = new Map();
  const exported = [];
  async function run(line) {
    const job = start([...exported, line].join("\n"));
    expect(await job.status, `${line}\n${job.output}`).toBe(0);
    return job.output;
  }
  async function serve(line, { kind, ready }) {
    await servers.get(kind)?.stop();
    const job = start(line);
    servers.set(kind, job);
    await expect.poll(() => job.output, { message: line }).toMatch(ready);
  }

  const notRun = notRunIn(text);
  let printed = "";
  let last = "";
  for (const { language, label, body } of blocksIn(text)) {
    const lines = body.replaceAll("\\\n", "").trimEnd().split("\n");
    if (language === "yaml") writeFileSync(join(place.cwd, lines[0].replace("# ", "")), body);
    else if (language === "sh") {
      [printed, last] = ["", ""];
      for (const line of lines.filter((each) => !notRun.some((first) => each.startsWith(first)))) {
        const server = SERVERS.find(({ command }) => command.test(line));
        last = server ? "" : line;
        if (server) await serve(line, server);
        else if (line.startsWith("export ")) exported.push(line);
        else printed += await run(line);
      }
    } else {
      // What depends on traffic may take a while, so the last command is repeated.
      const patterns = lines.map((line) => patternOf(line, label === "varies"));
      const shortfall = async () => {
        const seen = [printed, ...[...servers.values()].map(({ output }) => output)].join("\n");
        const absent = lines.filter((_, i) => !patterns[i].test(seen));
        if (absent.length === 0) return "";
        if (last) printed += await run(last);
        return `${absent.join("\n")}\nis not in\n${seen.slice(0, 5000)}`;
      };
      await expect.poll(shortfall, { interval: 200 }).toBe("");
    }
  }
  return run;
}
