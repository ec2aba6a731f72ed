import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Backlog } from "../../src/app/backlog.ts";
import { frame, pcap } from "../support/captures.ts";
import { COMMAND } from "../support/command.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { freePort } from "../support/udp.ts";

function untilItWouldWait(step) {
  try {
    for (;;) step();
  } catch (error) {
    if (error.code !== "EAGAIN") throw error;
  }
}

/** A named pipe that is full of line ends. */
function fullPipe() {
  const path = join(scratchFolder(), "pipe");
  execFileSync("mkfifo", [path]);
  const fd = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  onTestFinished(() => closeSync(fd));
  untilItWouldWait(() => writeSync(fd, "\n".repeat(4096)));
  const chunk = Buffer.alloc(65_536);
  let text = "";
  const read = () => {
    untilItWouldWait(() => {
      text += chunk.toString("utf8", 0, readSync(fd, chunk));
    });
    return text.trimStart();
  };
  return { path, fd, read };
}

/** A probe under a shell's redirections, once it answers. Each SET makes it log a line. */
async function redirected(redirections, prepare = () => {}) {
  const port = await freePort();
  const options = ["run", "-r", scratchFile(pcap([frame(1, 2)])), "--http", "off", "--write-community", "private"];
  const child = spawn("sh", [
    "-c",
    `exec "$@" ${redirections}`,
    "sh",
    ...COMMAND,
    ...options,
    `--listen=127.0.0.1:${port}`,
  ]);
  const exited = once(child, "exit").then(([status]) => status);
  onTestFinished(() => child.kill("SIGKILL"));
  prepare(child);
  const probe = { port, prefix: [] };
  await expect.poll(() => snmpTools(probe, { extra: ["-t0.3"] }).get("etherStatsPkts.1")).toBe(1);
  return { ...snmpTools(probe), stop: () => child.kill() && exited };
}

describeWith(["snmp"], "the probe answers, and stops when told, if its output", () => {
  const hangUp = (child) => [child.stdout, child.stderr].map((stream) => stream.destroy());
  test.each([
    ["is closed", () => redirected(">&- 2>&-")],
    ["has lost its reader", () => redirected("", hangUp)],
    ["is on a full disk", () => redirected("> /dev/full 2>&1")],
    ["of errors is a full pipe", () => redirected(`2> ${fullPipe().path}`)],
    ["is a full pipe", () => redirected(`> ${fullPipe().path} 2>&1`)],
  ])("%s", async (_, start) => {
    const { set, get, stop } = await start();
    for (const name of ["one", "two"]) expect(await set({ "sysLocation.0": name })).toBe("noError");
    expect([await get("sysLocation.0"), await stop()]).toEqual(["two", 0]);
  });

  test("is a full pipe that is read late, and then no line is missing", async () => {
    const pipe = fullPipe();
    const { set } = await redirected(`> ${pipe.path} 2>&1`);
    for (const name of ["one", "two"]) await set({ "sysLocation.0": name });
    await expect.poll(pipe.read).toMatch(/"one": noError\n.*"two": noError\n/);
    await expect.poll(pipe.read).toMatch(/^ready: /m);
  });
});

test("past its limit a backlog drops whole lines, and tells how many once it is read", async () => {
  const pipe = fullPipe();
  const backlog = new Backlog(
    (octets) => writeSync(pipe.fd, octets),
    100_000,
    (count) => backlog.add(`${count} dropped\n`),
  );
  const lines = Array.from({ length: 30 }, (_, i) => `${String(i).padEnd(9999, ".")}\n`);
  for (const line of lines) backlog.add(line);
  await expect.poll(pipe.read).toBe(`${lines.slice(0, 11).join("")}19 dropped\n`);
});
