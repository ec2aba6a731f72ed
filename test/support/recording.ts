// Recordings that the built command makes, and a reader of pcapng that shares no code with the probe.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pcapng } from "./captures.ts";
import { runCommand, startProbe } from "./command.ts";
import { scratchFile, scratchFolder } from "./scratch.ts";
import { EPOCH_US, udpFrame } from "./tcp.ts";

export const EPOCH_NS = 1000n * BigInt(EPOCH_US);
export const nanosecondsAt = (seconds) => EPOCH_NS + BigInt(Math.round(seconds * 1e9));
export const timeText = (seconds) => new Date(EPOCH_US / 1000 + 1000 * seconds).toISOString();

/** Frames are { time, bytes }, with the time in nanoseconds since 1970. */
export function captureOf(frames, linkType = 1) {
  const format = pcapng();
  const packets = frames.map(({ time, bytes }) => format.enhanced(bytes, { time }));
  return Buffer.concat([format.section(), format.interface(linkType, [[9, 1, 9]]), ...packets]);
}

/** UDP among ten hosts, each frame with its number, `step` seconds apart. */
export function steadyFrames(count, { step = 0.01, size = 1000, start = 0 } = {}) {
  return Array.from({ length: count }, (_, i) => {
    const data = Buffer.alloc(size - 42, i);
    data.writeUInt32BE(i);
    const bytes = udpFrame({ from: 1 + (i % 10), to: 20, ports: [5000 + (i % 7), 9000], data });
    return { time: nanosecondsAt(start + i * step), bytes };
  });
}

/** Its frames, with the link type of each; its comments; and the last count of lost frames. Throws unless it is whole. */
export function readPcapng(file) {
  const read = { frames: [], linkTypes: [], comments: [], lost: 0 };
  const interfaces = [];
  for (let at = 0; at < file.length; at += file.readUInt32LE(at + 4)) {
    const block = file.subarray(at, at + file.readUInt32LE(at + 4));
    if (block.readUInt32LE(block.length - 4) !== block.length) throw new Error(`the block at ${at} is not whole`);
    const type = block.readUInt32LE(0);
    let options = type === 0x0a0d0d0a ? 24 : type === 5 ? 20 : block.length;
    if (type === 1) interfaces.push(block.readUInt16LE(8));
    if (type === 6) {
      const time = (BigInt(block.readUInt32LE(12)) << 32n) + BigInt(block.readUInt32LE(16));
      read.frames.push({ time, bytes: block.subarray(28, 28 + block.readUInt32LE(20)) });
      read.linkTypes.push(interfaces[block.readUInt32LE(8)]);
      options = 28 + ((block.readUInt32LE(20) + 3) & ~3);
    }
    for (; options < block.length - 4; options += 4 + ((block.readUInt16LE(options + 2) + 3) & ~3)) {
      const value = block.subarray(options + 4, options + 4 + block.readUInt16LE(options + 2));
      if (block.readUInt16LE(options) === 1) read.comments.push(value.toString());
      if (block.readUInt16LE(options) === 7 && type === 5) read.lost = Number(value.readBigUInt64LE());
    }
  }
  return read;
}

/** For comparing many frames quickly, with a readable difference. */
export const linesOf = (frames) => frames.map(({ time, bytes }) => `${time} ${Buffer.from(bytes).toString("base64")}`);

export const filesIn = (folder, extension = "pcapng") =>
  readdirSync(folder)
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => join(folder, name));

export const sizeOf = (folder) =>
  filesIn(folder, "").reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);

/** Returns at the probe's `ready` line. */
export async function record(capture, options = [], folder = join(scratchFolder(), "recording")) {
  const input = Array.isArray(capture) ? captureOf(capture) : capture;
  const path = scratchFile(input);
  return { folder, path, probe: await startProbe(["-r", path, "--record", folder, ...options]) };
}

/** Runs `extract`. What it has written is at `path`, and parsed in the other fields. */
export function extract(folder, ...options) {
  const path = join(scratchFolder(), "extracted.pcapng");
  const { status, stderr } = runCommand(["extract", "--record", folder, ...options, "-w", path]);
  return { status, stderr, path, ...(status === 0 && readPcapng(readFileSync(path))) };
}

/** The link type, and the records with their times in nanoseconds, as tcpdump writes those that it selects. */
export function byTcpdump(path, expression = "") {
  const options = ["-Z", "root", "--time-stamp-precision=nano", "-r", path, "-w", "-", expression];
  const { status, stdout, stderr } = spawnSync("tcpdump", options.slice(process.getuid() === 0 ? 0 : 2), {
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(String(stderr));
  const frames = [];
  for (let at = 24; at < stdout.length; at += 16 + stdout.readUInt32LE(at + 8)) {
    const time = 10n ** 9n * BigInt(stdout.readUInt32LE(at)) + BigInt(stdout.readUInt32LE(at + 4));
    const bytes = stdout.subarray(at + 16, at + 16 + stdout.readUInt32LE(at + 8));
    frames.push({ time, bytes, length: stdout.readUInt32LE(at + 12) });
  }
  return { linkType: stdout.readUInt16LE(20), frames };
}
