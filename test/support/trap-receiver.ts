import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { scratchFile, scratchFolder } from "./scratch.ts";
import { MIB_OPTIONS } from "./snmp-tools.ts";
import { freePort } from "./udp.ts";

/** Debian's snmptrapd on loopback. Each notification becomes a line: how it came, then its varbinds. */
export async function trapReceiver({ prefix = [], host = "127.0.0.1", lines = ["disableAuthorization yes"] } = {}) {
  const port = await freePort();
  const config = scratchFile([...lines, "format1 got %P|%N %w %q %a|%v\\n", "format2 got %P|%v\\n", ""].join("\n"));
  const domain = host.includes(":") ? "udp6" : "udp";
  const [program, ...options] = [
    ...prefix,
    "snmptrapd",
    "-f",
    "-n",
    "-Lo",
    "-C",
    "-c",
    config,
    "-OqsbtU",
    ...MIB_OPTIONS,
  ];
  const env = { ...process.env, SNMP_PERSISTENT_DIR: scratchFolder() };
  const child = spawn(program, [...options, `${domain}:${host}:${port}`], { env });
  const closed = once(child, "close");
  onTestFinished(() => {
    child.kill();
    return closed;
  });
  let output = "";
  child.stdout.on("data", (chunk) => {
    output += chunk;
  });
  await expect.poll(() => output).toContain("NET-SNMP version");
  return {
    port,
    address: `${host}:${port}`,
    /** The lines so far that hold a word. */
    received: (word = "") =>
      [...output.matchAll(/^got (.*)$/gm)]
        .map(([, line]) => line.replaceAll("\t", "; "))
        .filter((line) => line.includes(word)),
  };
}
