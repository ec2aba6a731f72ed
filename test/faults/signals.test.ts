import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { COMMAND, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const file = () => ["-r", scratchFile(pcap([frame(1, 2)]))];

/** Runs the command to its end, with the signal at that step of its start, or else at `ready`. */
async function signalled(options, signal, step, prefix = []) {
  const stateDir = scratchFolder();
  const [node, command] = COMMAND;
  const preload = ["--require", installedPath("test/support/signal-at-step.cjs")];
  const ports = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--state-dir", stateDir];
  const [program, ...rest] = [...prefix, node, ...preload, command, ...options, ...ports];
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, SIGNAL: signal, STEP: step };
  const child = spawn(program, rest, { env, stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => child.kill("SIGKILL"));
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const [status] = await once(child, "close");
  return { step, status, log, leftDraft: existsSync(join(stateDir, "state.json.new")) };
}

/** So many steps, spread evenly from the first of a start to its last. */
async function stepsOf(options, count, prefix) {
  const { log } = await signalled(options, "SIGTERM", undefined, prefix);
  const last = Number(/steps: (\d+)/.exec(log)[1]);
  expect(last).toBeGreaterThan(count);
  return Array.from({ length: count }, (_, i) => 1 + Math.round((i * (last - 1)) / (count - 1)));
}

test.each([
  ["SIGTERM", "a file", 24, () => ["run", ...file()]],
  ["SIGINT", "the demo", 6, () => ["demo"]],
])(
  "%s at any moment of the start ends the probe cleanly, with %s",
  { timeout: 180_000 },
  async (signal, _, count, make) => {
    const options = make();
    for (const step of await stepsOf(options, count)) {
      expect(await signalled(options, signal, step)).toEqual({ step, status: 0, log: "", leftDraft: false });
    }
  },
);

test("SIGHUP stops the probe with a log line, and a status after which systemd starts it again", async () => {
  const probe = await startProbe(file());
  expect(await probe.stop("SIGHUP")).toBe(129);
  expect(probe.log).toMatch(/stopping on SIGHUP/);
  expect(readFileSync(installedPath("contrib/systemd/rmon-probe.service"), "utf8")).toMatch(/^Restart=always$/m);
});

describeWith(["namespaces", "ethtool"], "on an interface", () => {
  test("SIGTERM during the start leaves the offloads as they were", { timeout: 180_000 }, async () => {
    const { prefix, shell, addCable } = namespace();
    addCable();
    shell("ethtool -K mirror gro on");
    const options = ["run", "-i", "mirror"];
    for (const step of (await stepsOf(options, 16, prefix)).slice(-8)) {
      expect(await signalled(options, "SIGTERM", step, prefix)).toMatchObject({ step, status: 0 });
      expect(shell("ethtool -k mirror")).toContain("generic-receive-offload: on");
    }
  });

  test.each(["SIGUSR1", "SIGUSR2"])("%s neither opens the debugger nor ends the probe", async (signal) => {
    const { prefix, shell } = namespace();
    const probe = await startProbe(file(), { prefix, http: "off" });
    probe.child.kill(signal);
    await expect.poll(() => probe.log).toContain(`ignoring ${signal}`);
    expect(shell("ss -Hltn")).toBe("");
    expect(await probe.stop()).toBe(0);
  });
});

describeWith(["snmp"], "during a restart by a manager", () => {
  test.each([0, 90, 110, 150, 250])("SIGTERM %d ms after the SET ends the probe", async (ms) => {
    const probe = await startProbe([...file(), "--state-dir", scratchFolder()]);
    await snmpTools(probe).set({ "probeResetControl.0": "warmBoot" });
    await new Promise((resolve) => setTimeout(resolve, ms));
    expect(await probe.stop()).toBe(0);
  });
});

test("a stop at any moment of the start gives back every port and thread, as the library's stop must", async () => {
  const { ProbeRuns } = await import("../../src/app/probe-runs.ts");
  const { settingsOf } = await import("../../src/library/start-options.ts");
  const options = { http: "127.0.0.1:0", stateDir: scratchFolder(), collect: "stats" };
  const settings = await settingsOf({ sources: [{ file: file()[1] }], options });
  const count = (kind) => process.getActiveResourcesInfo().filter((each) => each === kind).length;
  const held = () => ["UDPWrap", "TCPServerWrap", "MessagePort"].map(count);
  const before = held();
  // A stop at once, then as soon as the threads, the SNMP port and the HTTP port are there.
  for (const kind of [undefined, 2, 0, 1]) {
    const runs = new ProbeRuns(
      settings,
      () => {},
      () => {},
    );
    const ended = runs.run();
    while (kind !== undefined && held()[kind] === before[kind]) await nextTurn();
    runs.stop();
    await ended;
    await expect.poll(held).toEqual(before);
  }
});
