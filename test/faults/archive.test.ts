import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { Random } from "../../src/random.ts";
import { asker } from "../support/archive.ts";
import { COMMAND, startProbe } from "../support/command.ts";
import { timedPcap } from "../support/flows.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { EPOCH_US, udpFrame } from "../support/tcp.ts";
import { ask } from "../support/web.ts";

const SEED = Number(process.env.SEED ?? 2819);
const PCAP_HEADER = 24;

/** Each frame is a flow of its own, 10 ms after the one before. */
function traffic(count, first = 0) {
  return timedPcap(
    Array.from({ length: count }, (_, at) => {
      const number = first + at;
      const bytes = udpFrame({ from: 2 + (number >> 10), to: 1, ports: [20_000 + (number & 1023), 123] });
      return { time: EPOCH_US + 10_000 * number, bytes };
    }),
  );
}

/** Empty for a process that has gone. */
function procFile(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

const childrenOf = ({ pid }) => procFile(pid, `task/${pid}/children`).split(" ").filter(Boolean).map(Number);
const statusOf = async ({ url }) => (await ask(`${url}api/v1/archive`)).json;
const flowsIn = async (query) => (await query("sums", { by: ["source"] })).rows[0]?.flows ?? 0;

function killChildren(probe) {
  for (const pid of childrenOf(probe)) spawnSync("kill", ["-9", String(pid)]);
}

test("a file counts exactly once, however often the probe and its child are killed while it is read", async () => {
  const [FLOWS, folder, random] = [60_000, scratchFolder(), new Random(SEED)];
  const flags = ["-r", scratchFile(traffic(FLOWS)), "--archive", folder, "--archive-size", "4M", "--collect", "flows"];
  const query = asker(folder);
  for (let round = 0; round < 5; round++) {
    const probe = spawn(COMMAND[0], [COMMAND[1], "run", "--listen", "127.0.0.1:0", "--http", "off", ...flags]);
    const closed = once(probe, "close");
    await expect.poll(() => childrenOf(probe).length).toBeGreaterThan(0);
    await sleep(random.below(700));
    killChildren(probe);
    await sleep(random.below(1500));
    probe.kill(round === 2 ? "SIGTERM" : "SIGKILL");
    await closed;
    expect(await flowsIn(query)).toBeLessThanOrEqual(FLOWS);
  }
  const probe = await startProbe(flags);
  expect(await flowsIn(query)).toBe(FLOWS);
  expect((await query("link", { stepUs: 86_400e6 })).rows).toMatchObject([{ frames: FLOWS }]);
  expect(await statusOf(probe)).toMatchObject({ state: "working", lostRecords: 0, damagedFiles: 0 });
}, 300_000);

test("each record that was counted as written survives a kill of the probe or its child, and none is there twice", async () => {
  const [folder, random] = [scratchFolder(), new Random(SEED)];
  const query = asker(folder);
  let [sent, kept] = [0, 0];
  for (let round = 0; round < 4; round++) {
    const probe = await startProbe(["-r", "-", "--archive", folder, "--archive-size", "8M", "--flow-timeout", "1"]);
    for (let part = 0, parts = 3 + random.below(5); part < parts; part++) {
      await probe.feed(traffic(3000, sent).subarray(part === 0 ? 0 : PCAP_HEADER));
      sent += 3000;
      await sleep(random.below(300));
      if (part % 3 === 2) killChildren(probe.child);
    }
    await expect.poll(async () => (await statusOf(probe)).writtenRecords).toBeGreaterThan(0);
    const { writtenRecords } = await statusOf(probe);
    await probe.stop("SIGKILL");
    const found = await flowsIn(query);
    expect(found).toBeGreaterThanOrEqual(kept + writtenRecords);
    kept = found;
  }
  const { rows, notes } = await query("sums", { by: ["client", "clientPort"] });
  expect([rows.length, notes]).toEqual([kept, []]);
}, 300_000);

test("the child has no capabilities, no sockets, a low priority, and none of the probe's environment", async () => {
  const probe = await startProbe(["-r", "-", "--archive", scratchFolder()], { prefix: ["env", "SECRET=1"] });
  await ask(`${probe.url}api/v1/archive/records`);
  const pid = childrenOf(probe.child).find((each) => procFile(each, "cmdline").includes("scratch-queries"));
  expect(procFile(pid, "status")).toMatch(/CapPrm:\s0+\n.*NoNewPrivs:\s1\nSeccomp:\s2/s);
  expect(Number(procFile(pid, "stat").split(" ")[18])).toBeGreaterThanOrEqual(10);
  expect(procFile(pid, "environ")).not.toContain("SECRET");
  await probe.stop("SIGKILL");
  await expect.poll(() => procFile(pid, "cmdline")).toBe("");
});

test("without DuckDB the probe runs, warns once, and counts what is lost", async () => {
  const root = scratchFolder();
  for (const name of ["package.json", "dist"]) cpSync(installedPath(name), join(root, name), { recursive: true });
  mkdirSync(join(root, "node_modules"));
  for (const name of readdirSync(installedPath("node_modules")).filter((each) => each !== "@duckdb")) {
    symlinkSync(installedPath(`node_modules/${name}`), join(root, "node_modules", name));
  }
  const flags = ["-r", scratchFile(traffic(20_000)), "--archive", scratchFolder(), "--archive-size", "1M"];
  const probe = await startProbe(flags, {
    installed: [process.execPath, join(root, "dist/rmon-probe.cjs")],
    prefix: ["env", "-u", "NODE_PATH"],
  });
  const { state, writtenRecords, lostRecords } = await statusOf(probe);
  expect([state, writtenRecords + lostRecords, lostRecords > 0]).toEqual(["failing", 20_000, true]);
  expect(probe.log.trim().split("\n")).toEqual([expect.stringContaining("needs the package @duckdb/node-api")]);
  expect(JSON.stringify((await ask(`${probe.url}api/v1/probe`)).json)).toContain("archiveFailing");
});

describeWith(["mounts"], "as root", () => {
  test("a full disk costs the records of that time, and the archive goes on when there is room", async () => {
    const disk = scratchFolder();
    const prefix = ["unshare", "-m", "sh", "-c", `mount -t tmpfs -o size=8M tmpfs ${disk} && exec "$@"`, "sh"];
    const probe = await startProbe(["-r", "-", "--archive", join(disk, "archive"), "--flow-timeout", "1"], { prefix });
    const filler = `/proc/${probe.child.pid}/root${disk}/filler`;
    spawnSync("dd", ["if=/dev/zero", `of=${filler}`, "bs=4k"]);
    await probe.feed(traffic(2000));
    await expect.poll(() => statusOf(probe)).toMatchObject({ state: "failing", writtenRecords: 0 });
    expect(probe.log).toContain("no space left on device");
    spawnSync("rm", [filler]);
    probe.child.stdin.end(traffic(2000, 2000).subarray(PCAP_HEADER));
    const accounted = async () =>
      (({ state, writtenRecords, lostRecords }) => [state, writtenRecords + lostRecords])(await statusOf(probe));
    await expect.poll(accounted, { timeout: 40_000 }).toEqual(["working", 4000]);
    const { rows } = (await ask(`${probe.url}api/v1/archive/sums?by=source`)).json;
    expect(rows[0].flows).toBe((await statusOf(probe)).writtenRecords);
  });

  test("with --user, the archive is that user's, and root can query it", async () => {
    const parent = scratchFolder();
    spawnSync("chmod", ["755", parent]);
    const folder = join(parent, "archive");
    const probe = await startProbe(["-r", "-", "--archive", folder, "--user", "nobody"]);
    probe.child.stdin.end(traffic(10));
    await expect.poll(async () => (await statusOf(probe)).writtenRecords).toBe(10);
    await probe.stop();
    expect([readdirSync(join(folder, "flows")).length, await flowsIn(asker(folder))]).toEqual([1, 10]);
  });
});
