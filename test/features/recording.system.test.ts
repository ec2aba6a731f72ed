import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { basename, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { formatIp } from "../../src/codec/ip-address.ts";
import { installedPath } from "../../src/installation.ts";
import { COMMAND, runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { ipOf } from "../support/ip.ts";
import { lease } from "../support/naming.ts";
import {
  captureOf,
  extract,
  filesIn,
  linesOf,
  nanosecondsAt,
  readPcapng,
  record,
  sizeOf,
  steadyFrames,
  timeText,
} from "../support/recording.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { Connection, udpFrame } from "../support/tcp.ts";
import { ask, bearer, TOKEN } from "../support/web.ts";
import { inUdp } from "../support/wrapped.ts";

const SMALL = ["--record-size", "4M"];
const ip = (host) => formatIp(ipOf(host));
const inNanoseconds = (frames) => frames.map(({ time, bytes }) => ({ time: 1000n * BigInt(time), bytes }));
const api = (probe, path, options = bearer()) => ask(new URL(`/api/v1/${path}`, probe.url), options);

describe("the ring", () => {
  test("never outgrows its size, keeps the latest frames, and leaves other files alone", async () => {
    const folder = scratchFolder();
    const others = [
      "notes.txt",
      "old.pcapng",
      "rmon-probe-00000001-20260301T000000Z-if1.pcapng",
      "rmon-probe-00000002-20260301T000000Z-if1.index",
    ];
    for (const name of others) writeFileSync(join(folder, name), captureOf([]));
    const frames = steadyFrames(12_000);
    let largest = 0;
    const watch = setInterval(() => {
      largest = Math.max(largest, sizeOf(folder));
    }, 1);
    await record(frames, SMALL, folder).finally(() => clearInterval(watch));
    expect(Math.max(largest, sizeOf(folder))).toBeLessThanOrEqual(4 * 2 ** 20);
    const kept = extract(folder).frames;
    expect(kept.length).toBeGreaterThan(3200);
    expect(linesOf(kept)).toEqual(linesOf(frames.slice(-kept.length)));
    for (const name of others) expect(readFileSync(join(folder, name))).toEqual(captureOf([]));
    for (const path of filesIn(folder, "").filter((each) => !others.includes(basename(each))))
      expect(statSync(path).mode & 0o177).toBe(0);

    const gone = extract(folder, "--to", timeText(10));
    expect(gone.status).toBe(1);
    expect(gone.stderr).toContain(
      `reaches from ${timeText(120 - kept.length / 100).replace("Z", "000Z")} to 2026-03-01T00:01:59.990000Z`,
    );
    expect(existsSync(gone.path)).toBe(false);
    expect(extract(folder, "--from", timeText(10)).comments).toEqual([expect.stringContaining("reaches back only to")]);
  });

  test("goes on after a kill in the middle of a block, and shrinks to a smaller size", async () => {
    const folder = scratchFolder();
    const frames = steadyFrames(5000);
    const probe = await startProbe(["-r", "-", "--record", folder, "--record-size", "16M"]);
    await probe.feed(captureOf(frames));
    await expect.poll(async () => (await api(probe, "recording")).json.sources[0].frames).toBe(5000);
    await probe.stop("SIGKILL");
    const last = filesIn(folder).at(-1);
    truncateSync(last, statSync(last).size - 333);
    expect(extract(folder)).toMatchObject({ stderr: "rmon-probe: extracted 4999 frames\n" });

    const later = steadyFrames(10, { start: 100 });
    await record(later, SMALL, folder);
    expect(sizeOf(folder)).toBeLessThanOrEqual(4 * 2 ** 20);
    const stored = filesIn(folder).flatMap((path) => readPcapng(readFileSync(path)).frames);
    expect(stored.length).toBeGreaterThan(3000);
    expect(linesOf(stored)).toEqual(linesOf([...frames.slice(0, -1), ...later].slice(-stored.length)));
  });

  test("is for one probe at a time", async () => {
    const { folder, path } = await record(steadyFrames(1));
    const second = runCommand(["run", "-r", path, "--listen", "127.0.0.1:0", "--record", folder]);
    expect(second).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`another probe is recording in ${folder}`),
    });
    const onFile = runCommand(["run", "-r", path, "--listen", "127.0.0.1:0", "--record", path]);
    expect(onFile).toMatchObject({ status: 1, stderr: expect.stringContaining(`cannot record in ${path}`) });
  });

  test("has each frame once of a joined file that is read a second time, in order", async () => {
    const frames = steadyFrames(200, { step: 10 });
    const { folder } = await record(Buffer.concat([captureOf(frames.slice(100)), captureOf(frames.slice(0, 100))]));
    expect(linesOf(extract(folder).frames)).toEqual(linesOf(frames));
  });
});

describe("the index", () => {
  test("is rebuilt when it is missing, damaged or of another version", async () => {
    const frames = steadyFrames(1000);
    const { folder, probe } = await record(frames, SMALL);
    await probe.stop();
    const indexes = filesIn(folder, "index");
    const sizes = indexes.map((path) => statSync(path).size);
    const change = (path, at) => {
      const octets = readFileSync(path);
      octets[(at + octets.length) % octets.length] ^= 0x42;
      writeFileSync(path, octets);
      return octets;
    };
    rmSync(indexes[0]);
    truncateSync(indexes[1], 100);
    const damaged = [8, 40, 200, -32].map((at, i) => change(indexes[2 + i], at));
    expect(linesOf(extract(folder, "--host", ip(3)).frames)).toEqual(linesOf(frames.filter((_, i) => i % 10 === 2)));

    await startProbe(["-r", "-", "--record", folder, ...SMALL]);
    await expect.poll(() => damaged.filter((octets, i) => readFileSync(indexes[2 + i]).equals(octets))).toEqual([]);
    for (const [i, path] of indexes.entries()) expect(Math.abs(statSync(path).size - sizes[i])).toBeLessThan(500);
  });

  test("spares a search the parts without the host, and misses none when it is full", async () => {
    const flood = Array.from({ length: 600 }, (_, i) => udpFrame({ from: 1000 + i, to: 20, ports: [1, 2] }));
    const frames = [...steadyFrames(100), ...flood.map((bytes, i) => ({ time: nanosecondsAt(10 + i), bytes }))];
    const { folder, probe } = await record(frames, SMALL);
    expect((await api(probe, "recording")).json.sources[0].unindexedAddresses).toBeGreaterThan(0);
    const [first] = filesIn(folder);
    writeFileSync(first, readFileSync(first).fill(0xff, 40_000, 50_000));
    for (const host of [1000, 1300, 1599]) {
      const found = extract(folder, "--host", ip(host));
      expect(found.stderr).toBe("rmon-probe: extracted 1 frame\n");
      expect(linesOf(found.frames)).toEqual(linesOf([frames[host - 900]]));
    }
    expect(extract(folder).stderr).toContain(`${first} is damaged`);
  });

  test("a recording of format 1 opens whole", async () => {
    const folder = scratchFolder();
    cpSync(installedPath("test/features/saved-recordings/version-1"), folder, { recursive: true });
    const saved = steadyFrames(40, { step: 0.1, size: 60 });
    await record(steadyFrames(5000, { start: 100 }), SMALL, folder);
    expect(linesOf(extract(folder, "--evidence", "1").frames)).toEqual(linesOf(saved.slice(0, 20)));
    expect(linesOf(extract(folder, "--host", "printer", "--to", timeText(2)).frames)).toEqual(
      linesOf([saved[2], saved[12]]),
    );
  });
});

describe("what is recorded", () => {
  test("is limited by the filter and the snap length, and the counts are not", async () => {
    const frames = steadyFrames(70);
    const { folder, probe } = await record(frames, ["--record-filter", "port 5003", "--record-snap", "61"]);
    const expected = frames
      .filter((_, i) => i % 7 === 3)
      .map(({ time, bytes }) => ({ time, bytes: bytes.subarray(0, 61) }));
    expect(linesOf(extract(folder).frames)).toEqual(linesOf(expected));
    expect((await api(probe, "recording")).json.sources).toMatchObject([
      { frames: 10, skippedFrames: 60, lostFrames: 0 },
    ]);
  });

  test("with a cut-off is the start and the end of each flow", async () => {
    const connection = (fields) => {
      const made = new Connection(fields).open();
      for (let i = 0; i < 5; i++) made.exchange(100);
      return made.close().frames;
    };
    const start = connection({})[0].time;
    const flows = [{}, { ports: [40_001, 443] }, { time: start + 10e6 }].map((fields) =>
      inNanoseconds(connection(fields)),
    );
    const inOrder = (lists) => lists.flat().sort((a, b) => Number(a.time - b.time));
    const expected = flows.map((frames) => {
      let octets = 0;
      return frames.filter(({ bytes }) => {
        const isKept = octets < 2000 || bytes[47] & 1;
        octets = (bytes[47] & 2 ? 0 : octets) + Buffer.from(bytes).readUInt16BE(16);
        return isKept;
      });
    });
    expect(expected[0].length).toBeLessThan(flows[0].length - 5);
    const { folder } = await record(inOrder(flows), ["--record-cutoff", "2000"]);
    expect(linesOf(extract(folder).frames)).toEqual(linesOf(inOrder(expected)));
  });

  test("is what is counted: the inner frames with --decap, and only those that pass --filter", async () => {
    const inner = steadyFrames(14, { size: 100 });
    const outer = inner.map(({ time, bytes }) => ({ time, bytes: inUdp(4789, "08000000 00000100", bytes) }));
    const { folder } = await record(outer, ["--decap", "--filter", "not port 5000"]);
    expect(linesOf(extract(folder).frames)).toEqual(linesOf(inner.filter((_, i) => i % 7 !== 0)));
  });

  test("of the demo is in a temporary folder, which goes with it", async () => {
    const temporary = scratchFolder();
    const probe = await startProbe([], { command: "demo", prefix: ["env", `TMPDIR=${temporary}`] });
    const [folder] = filesIn(temporary, "-recording");
    await expect.poll(() => extract(folder).frames?.length).toBeGreaterThan(0);
    await probe.stop();
    expect(filesIn(temporary, "")).toEqual([]);
  });
});

describe("extract", () => {
  test("puts the frames of several sources in time order, however they came", async () => {
    const frames = steadyFrames(3000, { step: 0.0001 });
    const shuffled = frames.map((_, i) => frames[(i * 1237) % frames.length]);
    const { folder } = await record(shuffled.slice(0, 2000), [
      ...SMALL,
      "-r",
      scratchFile(captureOf(shuffled.slice(2000)), "second"),
    ]);
    expect(linesOf(extract(folder).frames)).toEqual(linesOf(frames));
    expect(extract(folder, "--source", "2").frames).toHaveLength(1000);
  });

  test("finds a host by its name, for as long as it had its address", async () => {
    const talk = (second, from) => ({ time: nanosecondsAt(second), bytes: udpFrame({ from, to: 20, ports: [7, 7] }) });
    const [first, second, third] = [talk(5, 8), talk(15, 8), talk(16, 9)];
    const frames = [
      ...inNanoseconds(lease(1, 1, 8, "laptop")),
      first,
      ...inNanoseconds(lease(10, 2, 8, "phone")),
      second,
      third,
    ];
    const config = configFile({ hosts: [{ name: "printer", address: ip(9) }] });
    const { folder } = await record(frames, ["--config", config]);
    const of = (name) => linesOf(extract(folder, "--host", name, "--port", "7").frames);
    expect(["Laptop", "phone", "printer"].map(of)).toEqual([first, second, third].map((frame) => linesOf([frame])));
    expect(extract(folder, "--host", "nobody")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no host named nobody"),
    });
    const listed = runCommand(["extract", "--config", configFile({ record: folder }), "--list"]);
    expect(listed.stdout).toContain("(frames: 7, lost: 0)");
  });

  test("says so when the ring overtakes it", async () => {
    const { folder } = await record(steadyFrames(3000), SMALL);
    const child = spawn(COMMAND[0], [COMMAND[1], "extract", "--record", folder, "-w", "-"]);
    const [closed, complaint] = [once(child, "close"), buffer(child.stderr)];
    await once(child.stdout, "readable");
    const gone = filesIn(folder).at(-3);
    const missing = readPcapng(readFileSync(gone)).frames.length;
    rmSync(gone);
    const { frames, comments } = readPcapng(await buffer(child.stdout));
    expect(frames).toHaveLength(3000 - missing);
    expect(comments).toEqual([expect.stringContaining("the ring overtook the extraction")]);
    expect(String(await complaint)).toContain(comments[0]);
    expect((await closed)[0]).toBe(1);
  });

  test.each([
    [["--host", "10.0.0.300"], 2, "--host: give an IP address"],
    [["--flow", "tcp,10.0.0.1,80"], 2, "--flow: give the protocol and both ends"],
    [["--from", "yesterday"], 2, "--from: give a time"],
    [["--filter", "prot 80"], 2, "cannot use --filter"],
    [[], 1, "has no frames"],
  ])("refuses %j", (options, status, message) => {
    const folder = join(scratchFolder(), "empty");
    mkdirSync(folder);
    expect(extract(folder, ...options)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });
});

describe("over HTTP", () => {
  test("packets need the token, and a time that is gone gets the range that is there", async () => {
    const frames = steadyFrames(100, { start: 50 });
    const open = await record(frames);
    expect((await api(open.probe, "recording/pcapng")).status).toBe(403);
    const { probe } = await record(frames, ["--http-token", TOKEN]);
    expect((await api(probe, "recording/pcapng", {})).status).toBe(401);
    expect(linesOf(readPcapng((await api(probe, "recording/pcapng")).body).frames)).toEqual(linesOf(frames));
    const [first, last] = ["2026-03-01T00:00:50.000000Z", "2026-03-01T00:00:50.990000Z"];
    expect((await api(probe, "recording")).json).toMatchObject({
      isOn: true,
      first,
      last,
      sources: [{ source: 1, first, last }],
    });
    expect(await api(probe, `recording/pcapng?to=${timeText(1)}`)).toMatchObject({
      status: 404,
      json: { error: expect.stringContaining(`from ${first} to ${last}`) },
    });
    expect((await api(probe, "recording/pcapng?port=http")).status).toBe(400);
  });

  test("a download streams, and ends when its client leaves", async () => {
    const { probe } = await record(steadyFrames(3000, { size: 9000 }), ["--http-token", TOKEN]);
    const begin = async () =>
      (await once(get(new URL("/api/v1/recording/pcapng", probe.url), { agent: false, ...bearer() }), "response"))[0];
    const stalled = await Promise.all([1, 2, 3, 4].map(begin));
    const status = async () => (await api(probe, "recording/pcapng?port=1")).status;
    expect(await status()).toBe(503);
    for (const response of stalled) response.destroy();
    await expect.poll(status).toBe(200);
  });
});

describe("check-config", () => {
  const buffered = { bufferControl: [{ index: 1, channelIndex: 1 }] };
  const anyFrame = { filter: [{ index: 1, channelIndex: 1 }] };
  const channel = (fields) => ({ channel: [{ index: 1, ifIndex: 1, ...fields }] });
  const check = (config) => runCommand(["check-config", configFile(config)]);

  test.each([
    [{ ...buffered, ...channel({ dataControl: "on" }) }, "it has no filter"],
    [{ ...buffered, ...anyFrame, ...channel({}) }, "it is off, and no event turns it on"],
    [{ ...buffered, ...anyFrame, ...channel({ turnOnEventIndex: 3 }) }, "it is off, and there is no event 3"],
    [
      { ...buffered, ...anyFrame, ...channel({ dataControl: "on", acceptType: "acceptFailed" }) },
      "it accepts only frames that fail",
    ],
  ])("warns of a channel that can never capture: %#", (rows, why) => {
    expect(check({ rows })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`channel 1 can never capture: ${why}`),
    });
  });

  test.each([
    { ...buffered, ...channel({ dataControl: "on", acceptType: "acceptFailed" }) },
    { ...buffered, ...anyFrame, ...channel({ turnOnEventIndex: 3 }), event: [{ index: 3 }] },
    { ...anyFrame, ...channel({}) },
  ])("is silent about one that can, or that only counts: %#", (rows) => {
    expect(check({ rows })).toMatchObject({ status: 0, stderr: "" });
  });

  test("compiles the recording's filter, and makes no folder", () => {
    const record = join(scratchFolder(), "recording");
    expect(check({ record, recordSize: "1G", recordEvidence: "10%" }).status).toBe(0);
    expect(existsSync(record)).toBe(false);
    expect(check({ record, recordFilter: "prot 80" }).stderr).toContain("cannot use --record-filter");
  });
});
