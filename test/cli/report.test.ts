import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BROADCAST, withFcs } from "../../src/codec/frame-builder.ts";
import { Random } from "../../src/random.ts";
import { frame, pcap, pcapng } from "../support/captures.ts";
import { reportOf, runCommand } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";

const SMALL = pcap([
  [frame(1, 2, 96), 0],
  [frame(2, 1, 996), 1],
  [frame(1, BROADCAST), 2.5],
]);

test("prints totals, top hosts and top conversations", () => {
  const { status, stdout, stderr } = runCommand(["report", scratchFile(SMALL)]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("3 frames, 1,164 octets in 2.5 s, 3.7 kbit/s on average");
  expect(stdout).toMatch(/Top hosts \(3 of 3\)\n.*\n {2}02:00:00:00:00:02 +1 +1,000 +85.9% +1 +100\n/);
  expect(stdout).toMatch(/02:00:00:00:00:01 {2}ff:ff:ff:ff:ff:ff +1 +64 +5.5%\n\nTop protocols/);
});

test("prints the same as JSON, also from a gzipped pipe", () => {
  const { stdout } = runCommand(["report", "-", "--json", "--top", "1"], { input: gzipSync(SMALL) });
  expect(JSON.parse(stdout)).toMatchObject({
    totals: { frames: 3, octets: 1164, broadcastFrames: 1 },
    frameSizes: { 64: 1, "65-127": 1, "512-1023": 1 },
    hosts: { count: 3, top: [{ address: "02:00:00:00:00:02", outOctets: 1000, inOctets: 100 }] },
    conversations: { count: 3, top: [{ source: "02:00:00:00:00:02", destination: "02:00:00:00:00:01", octets: 1000 }] },
  });
});

test("says one frame in the singular", () => {
  expect(runCommand(["report", scratchFile(pcap([frame(1, 2)]))]).stdout).toContain("1 frame, 64 octets");
});

test("says so when rows were evicted", () => {
  expect(runCommand(["report", scratchFile(SMALL), "--max-rows", "2"]).stdout).toContain("1 more were evicted");
});

test("warns once of frames of another link type", () => {
  const ng = pcapng();
  const packets = [0, 1, 0, 0].map((on) => ng.enhanced(frame(1, 2), { on }));
  const file = scratchFile(Buffer.concat([ng.section(), ng.interface(105), ng.interface(), ...packets]));
  const { stdout, stderr } = runCommand(["report", file, "--json"]);
  expect(stderr).toBe(`rmon-probe: warning: ${file} has frames of link type 105 (IEEE 802.11); they are skipped\n`);
  expect(JSON.parse(stdout).totals).toMatchObject({ frames: 1, skipped: 3 });
});

describe("a file that is cut off", () => {
  const random = new Random(1);
  const noisy = pcap(Array.from({ length: 5000 }, () => frame(1, 2, 200).map(() => random.below(256))));
  const stored = gzipSync(noisy, { level: 0 });

  test.each([
    ["in a frame", noisy.subarray(0, -1), 4999],
    ["in its gzip stream", stored.subarray(0, -100), 4999],
    ["in its gzip trailer", stored.subarray(0, -3), 5000],
  ])("%s keeps its whole frames, and warns", (_, file, frames) => {
    const { status, stdout, stderr } = runCommand(["report", scratchFile(file), "--json"]);
    expect([status, JSON.parse(stdout).totals.frames]).toEqual([0, frames]);
    expect(stderr).toMatch(/^rmon-probe: warning: .* is cut off[^\n]*\n$/);
  });
});

describe("an FCS that the file does not declare", () => {
  const [good, bad] = [withFcs(frame(1, 2, 96)), frame(1, 2, 100)];
  const mix = (badCount) => [...Array(badCount).fill(bad), ...Array(16 - badCount).fill(good), ...Array(20).fill(good)];
  const cutFrames = Array(5000).fill([bad.subarray(0, 60), 0, 100]);

  test.each([
    ["is found in 9 of the first 16 frames", mix(7), [], { octets: 3600, crcErrors: 7 }],
    ["is not found in 8 of them", mix(8), [], { octets: 3744, crcErrors: 0 }],
    ["is found however many cut frames come first", [...cutFrames, good], [], { octets: 500_100 }],
    ["can be insisted on", mix(16), ["--fcs", "present"], { octets: 3600, crcErrors: 16 }],
    ["can be denied", mix(0), ["--fcs", "absent"], { octets: 3744 }],
  ])("%s", (_, frames, options, totals) => {
    expect(reportOf(scratchFile(pcap(frames)), ...options).totals).toMatchObject(totals);
  });

  test("is found in a file that starts with cells", () => {
    const ng = pcapng();
    const pdus = Array(20).fill(ng.enhanced(Buffer.of(0, 0, 0, 32, 1)));
    const file = [ng.section(), ng.interface(123), ng.interface(), ...pdus, ng.enhanced(good, { on: 1 })];
    expect(reportOf(scratchFile(Buffer.concat(file))).totals).toMatchObject({ frames: 1, octets: 100 });
  });

  test("is found in a pipe, from the frames that have arrived", () => {
    const { stdout } = runCommand(["report", "-", "--json"], { input: pcap([bad, good, good]) });
    expect(JSON.parse(stdout).totals).toMatchObject({ octets: 300, crcErrors: 1 });
  });
});
