import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { installedPath } from "../../src/installation.ts";
import { erfRecord, pack } from "../support/captures.ts";
import { COMMAND, runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import {
  captureOf,
  EPOCH_NS,
  extract,
  filesIn,
  linesOf,
  nanosecondsAt,
  readPcapng,
  record,
  steadyFrames,
} from "../support/recording.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { ipDatagram, udpFrame } from "../support/tcp.ts";
import { ask } from "../support/web.ts";

const SMALL = ["--record-size", "4M"];

describe("a writer that dies", () => {
  async function sabotaged(order, ...options) {
    const [folder, path] = [scratchFolder(), scratchFile(order)];
    const preload = `NODE_OPTIONS=--require ${installedPath("test/features/failing-writer.cjs")}`;
    const prefix = ["env", `SABOTAGE=${path}`, preload];
    const probe = await startProbe([...options, "--record", folder, ...SMALL], { prefix });
    const get = async (route) => (await ask(new URL(`/api/v1/${route}`, probe.url))).json;
    return { probe, folder, counts: async () => (await get("recording")).sources[0] };
  }
  const frames = steadyFrames(500);
  const file = () => ["-r", scratchFile(captureOf(frames))];

  test("is restarted, and the batch that it held is counted and marked as lost", async () => {
    const { probe, folder, counts } = await sabotaged("before", ...file());
    const { lostFrames, frames: written } = await counts();
    expect(probe.log).toContain("recording thread failed (sabotaged); restarting");
    expect(lostFrames).toBeGreaterThan(0);
    expect(lostFrames).toBeLessThan(40);
    expect(written).toBe(500 - lostFrames);
    const found = extract(folder);
    expect(linesOf(found.frames)).toEqual(linesOf(frames.slice(lostFrames)));
    expect(found.lost).toBe(lostFrames);
  });

  test("after it has written a batch neither loses nor repeats a frame, and keeps the evidence", async () => {
    const alarm = { index: 1, variable: "etherStatsPkts.1", sampleType: "absoluteValue", interval: 1 };
    const rows = {
      event: [{ index: 1, type: "log" }],
      alarm: [{ ...alarm, risingThreshold: 10, risingEventIndex: 1 }],
      rmonProbeEvidence: [{ eventIndex: 1 }],
    };
    const { probe, folder, counts } = await sabotaged("after", ...file(), "--config", configFile({ rows }));
    expect(await counts()).toMatchObject({ frames: 500, lostFrames: 0 });
    expect(probe.log).toContain("restarting");
    expect(linesOf(extract(folder, "--evidence", "1").frames)).toEqual(linesOf(frames));
  });

  test("again and again is given up, and all frames are counted as lost", async () => {
    const { probe, counts } = await sabotaged("always before", ...file());
    expect(await counts()).toMatchObject({ frames: 0, lostFrames: 500 });
    expect(probe.log).toContain("giving up after 5 restarts in ten minutes");
    expect(await probe.stop()).toBe(0);
  });
});

test("a file that is given again replaces its frames, under any name and ifIndex, and no others", async () => {
  const [first, other, third] = [0, 10, 20].map((start) => steadyFrames(300, { start }));
  const { folder, probe } = await record(first, [...SMALL, "-r", scratchFile(captureOf(other), "other")]);
  await probe.stop();
  await record(third, [...SMALL, "-r", scratchFile(captureOf(first), "renamed")], folder);
  expect(linesOf(extract(folder).frames)).toEqual(linesOf([...first, ...other, ...third]));
});

test("the buffer and the cut-off's table are set aside in the memory budget", async () => {
  const reserved = async (...options) => {
    const probe = await startProbe(["-r", "-", ...options]);
    const { body } = await ask(new URL("/metrics", probe.url));
    return Number(/^rmon_memory_reserved_bytes (\S+)/m.exec(String(body))[1]);
  };
  const added = (await reserved("--record", scratchFolder(), "--record-cutoff", "1000")) - (await reserved());
  expect(added / 2 ** 20).toBeCloseTo(4 + 4, 0);
});

test("the cut-off counts a later fragment in the flow of its first", async () => {
  const datagram = (port, id) =>
    [0x2000, 125].map((fragment) => {
      const payload = Buffer.concat([halfWords(port, 53, 2000, 0)], 1000);
      return ipDatagram({ from: 1, to: 2, protocol: 17, id, fragment, payload });
    });
  const all = [datagram(5001, 1), datagram(5002, 2), datagram(5001, 3), datagram(5003, 4)].flat();
  const frames = all.map((bytes, i) => ({ time: nanosecondsAt(i), bytes }));
  const { folder } = await record(frames, ["--record-cutoff", "1500"]);
  expect(linesOf(extract(folder).frames)).toEqual(linesOf(frames.toSpliced(4, 2)));
});

describe("extract", () => {
  const bytes = udpFrame({ from: 1, to: 2, ports: [5000, 53] });

  test("takes times to the nanosecond", async () => {
    const times = [1000, 1100, 1200, 1999, 2000, 2300, 2400];
    const { folder } = await record(times.map((time) => ({ time: EPOCH_NS + BigInt(time), bytes })));
    const at = (time) => `2026-03-01T00:00:00.${String(time).padStart(9, "0")}Z`;
    const between = (from, flag, end) =>
      extract(folder, "--from", at(from), flag, at(end)).frames.map(({ time }) => Number(time - EPOCH_NS));
    expect(between(1100, "--to", 2400)).toEqual([1100, 1200, 1999, 2000, 2300]);
    expect(between(1001, "--to", 1999)).toEqual([1100, 1200]);
    expect(between(1200, "--through", 2000)).toEqual([1200, 1999, 2000]);
  });

  test("has a flow's first frame, whose time its record rounds up", async () => {
    const erf = erfRecord(Buffer.concat([bytes, pack(true, [4, crc32(bytes)])]));
    erf.writeUInt32LE(Math.round(1.7e-6 * 2 ** 32));
    const { folder, path } = await record(erf);
    const { start, end } = JSON.parse(runCommand(["flows", path, "--format", "json"]).stdout);
    expect(start).toMatch(/\.000002Z$/);
    const flow = ["--flow", "udp,10.0.0.1,5000,10.0.0.2,53"];
    expect(extract(folder, ...flow, "--from", start, "--through", end).frames).toHaveLength(1);
  });

  test("tells in its output of every file that goes or is found damaged on the way", async () => {
    const { folder } = await record(steadyFrames(3000), SMALL);
    const [damaged, , ...gone] = filesIn(folder).slice(-5, -1);
    writeFileSync(damaged, readFileSync(damaged).fill(0xff, 40_000, 50_000));
    const child = spawn(COMMAND[0], [COMMAND[1], "extract", "--record", folder, "-w", "-"]);
    await once(child.stdout, "readable");
    for (const path of gone) rmSync(path);
    const comments = readPcapng(await buffer(child.stdout)).comments.join("\n");
    expect(comments).toContain(`${damaged} is damaged`);
    expect(comments.match(/the ring overtook/g)).toHaveLength(2);
  });
});
