import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { COMMAND } from "../support/command.ts";

/** Starts the built command. `ended` gives its status and all that it wrote. */
export function startClient(options, env = {}) {
  const child = spawn(COMMAND[0], [COMMAND[1], ...options], { env: { ...process.env, ...env } });
  const chunks = [];
  const client = { child, stderr: "" };
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  child.stderr.on("data", (chunk) => {
    client.stderr += chunk;
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  client.ended = once(child, "close").then(([status]) => {
    const octets = Buffer.concat(chunks);
    return { status, octets, stdout: octets.toString(), stderr: client.stderr };
  });
  return client;
}

export const runClient = (options, env) => startClient(options, env).ended;
