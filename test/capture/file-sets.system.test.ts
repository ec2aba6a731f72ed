import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { settingsFrom } from "../../src/app/config/settings.ts";
import { FileReport } from "../../src/app/file-report.ts";
import { Probe } from "../../src/app/probe.ts";
import { CaptureParser } from "../../src/capture/file/capture-parser.ts";
import { Frame } from "../../src/capture/frame.ts";
import { Total } from "../../src/capture/totals.ts";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { reportJson } from "../../src/outputs/report/report.ts";
import { erfRecord, frame, pack, pcap, pcapng, START } from "../support/captures.ts";
import { reportOf, runCommand } from "../support/command.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";

const A = frame(1, 2, 100);
const ng = pcapng();
const at = (...seconds) => pcap(seconds.map((time) => [A, time]));
const ngAt = (time, blocks = ng) =>
  Buffer.concat([blocks.section(), blocks.interface(), blocks.enhanced(A, { time: START + time * 1e6 })]);

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}

async function report(path, ...morePaths) {
  const warnings = [];
  const maker = new FileReport({ path, morePaths, top: 10 }, (_, message) => warnings.push(message));
  return { ...JSON.parse(reportJson(await maker.make())), warnings, fractionRead: maker.fractionRead };
}

function parse(parts, pieceSize = Number.MAX_SAFE_INTEGER) {
  const file = Buffer.concat(parts);
  const result = { times: [], losses: [] };
  const parser = new CaptureParser("ethernet", (frames) => result.losses.push(frames));
  const each = new Frame();
  for (let from = 0; from < file.length; from += pieceSize) {
    parser.input.append(file.subarray(from, from + pieceSize));
    while (parser.next(each)) result.times.push((each.time - START) / 1e6);
  }
  return { ...result, isCutOff: parser.finish() };
}

describe("a rotated set", () => {
  const SET = { a: at(4, 5), "b.gz": gzipSync(at(0, 1)), c: ngAt(3), d: at() };

  test("is read in the order of its first timestamps, whatever its formats", async () => {
    const folder = folderOf(SET);
    const result = await report(folder);
    expect(result).toMatchObject({ totals: { frames: 5 }, durationSeconds: 5, warnings: [], fractionRead: 1 });
    expect(result.files.map((path) => basename(path))).toEqual(["b.gz", "c", "a", "d"]);
    const { stdout } = runCommand(["report", ...Object.keys(SET).map((name) => join(folder, name))]);
    expect(stdout).toMatch(/b\.gz to .*d \(4 files\)\n {2}5 frames/);
  });

  test.each([31_536_000, -31_536_000])("keeps a file in order whose first timestamp is off by %i s", async (error) => {
    const { files, durationSeconds } = await report(folderOf({ a: at(0, 1, 2), b: at(error, 4, 5), c: at(6, 7, 8) }));
    expect([files.map((path) => basename(path)), durationSeconds]).toEqual([["a", "b", "c"], 8]);
  });

  test("leaves out stray files with one warning, and links, folders and hidden files with none", async () => {
    const folder = folderOf({ ...SET, empty: "", notes: "These words are no capture file.\n", ".hidden": at(9) });
    symlinkSync("a", join(folder, "latest"));
    mkdirSync(join(folder, "old"));
    expect(await report(folder)).toMatchObject({
      totals: { frames: 5 },
      warnings: [expect.stringMatching(/empty is left out, with 1 more of the set: it is empty/)],
    });
  });

  test("goes on after a file that is cut off, and names one that is damaged", async () => {
    expect(await report(folderOf({ a: at(0, 1).subarray(0, -1), b: at(2) }))).toMatchObject({
      totals: { frames: 2 },
      warnings: [expect.stringContaining("/a is cut off")],
    });
    const damaged = Buffer.concat([at(2), Buffer.alloc(16, 255)]);
    await expect(report(folderOf({ a: at(0), b: damaged }))).rejects.toThrow(/\/b: it is damaged/);
  });

  test("is refused if it has no capture, a missing file or a pipe", async () => {
    await expect(report(scratchFolder())).rejects.toThrow("a folder with no capture file");
    await expect(report(scratchFile(at(0)), "no-such.pcap")).rejects.toThrow("no-such.pcap: no such file");
    await expect(report(scratchFile(at(0)), "-")).rejects.toThrow("standard input as one of several files");
  });

  test("is replayed again and again with --loop", async () => {
    const flags = { collect: [], listen: [], loop: true, speed: 1000 };
    const probe = new Probe(settingsFrom(flags, [{ file: folderOf(SET) }]), () => {});
    onTestFinished(() => probe.stop());
    await probe.start();
    await expect.poll(() => probe.pipeline.sources[0].totals()[Total.Frames], { timeout: 20_000 }).toBeGreaterThan(15);
  });
});

describe("files that were joined with cat", () => {
  const bigNano = pack(false, [4, 0xa1b23c4d], [2, 2], [2, 4], [4, -3600], [4, 0], [4, 65_535], [4, 1]);
  const record = (little, seconds) => pack(little, [4, seconds], [4, 0], [4, 100], [4, 100], A);

  test("may differ in format, byte order and link type, and arrive in any pieces", () => {
    const parts = [at(0), at(), bigNano, record(false, START / 1e6 + 1), ngAt(2, pcapng(false)), pcap([A], 105), at(3)];
    for (const size of [1, 7, 1e6]) expect(parse(parts, size)).toMatchObject({ times: [0, 1, 2, 3], isCutOff: false });
  });

  const joined = (...parts) => scratchFile(Buffer.concat(parts));

  test.each([
    ["the first", [at(200, 201), at(0, 1), at(100, 101)]],
    ["a later one", [at(0, 1), at(200, 201), at(), at(100, 101)]],
    ["a pcapng section", [at(0, 1), ngAt(201), ngAt(200), at(100, 101)]],
  ])("are read in time order if %s is out of order", async (_, parts) => {
    expect(await report(joined(...parts))).toMatchObject({ totals: { frames: 6 }, durationSeconds: 201, warnings: [] });
  });

  test("are read as joined, with advice, if they are out of order and gzipped", async () => {
    const { totals, warnings } = await report(joined(gzipSync(at(2, 3)), gzipSync(at(0, 1))));
    expect([totals.frames, warnings]).toEqual([4, [expect.stringContaining("reordercap")]]);
  });

  test.each([
    ["pcap", at(0, 1), 116],
    ["pcapng", Buffer.concat([ngAt(0), ng.enhanced(A, { time: START + 1e6 })]), 132],
  ])("lose only the last record of a %s part, wherever it is cut", (_, first, recordSize) => {
    // Without exactly 24 octets, a pcap record ends with the next file's header, and cannot be told from a whole one.
    const cuts = Array.from({ length: recordSize - 1 }, (_, i) => i + 1).filter((cut) => cut !== 24);
    for (const cut of cuts) {
      const parser = new CaptureParser("ethernet");
      parser.input.append(Buffer.concat([first.subarray(0, -cut), at(2, 3), at(4)]));
      const [each, times] = [new Frame(), []];
      do while (parser.next(each)) times.push((each.time - START) / 1e6);
      while (parser.resume());
      expect([cut, times, parser.hasCutOffPart]).toEqual([cut, [0, 2, 3, 4], true]);
    }
  });

  test("go on after a cut-off record that claims more than the rest of the file", async () => {
    expect(await report(joined(pcap([A, frame(1, 2, 1500)]).subarray(0, -1400), at(2)))).toMatchObject({
      totals: { frames: 2 },
      warnings: [expect.stringContaining("a joined file that is cut off")],
    });
  });

  test("are not suspected in a frame that carries a capture file", () => {
    const carrier = Buffer.concat([A, at(7)]);
    expect(
      parse([
        pcap([
          [carrier, 0],
          [carrier, 1e6],
        ]),
      ]).times,
    ).toEqual([0, 1e6]);
  });

  test("may start with a link type that is not counted, unless they have no other", async () => {
    expect(await report(joined(pcap([A], 127), at(1, 2)))).toMatchObject({
      totals: { frames: 2, skipped: 1 },
      warnings: [expect.stringContaining("link type 127")],
    });
    for (const frames of [[], [A]])
      await expect(report(joined(pcap(frames, 127)))).rejects.toThrow("only link type 127");
    const large = pcap(Array(3000).fill(A), 127);
    await expect(report(folderOf({ a: large, b: large }))).rejects.toThrow("only link type 127");
  });

  test("are not suspected in a timestamp that equals a magic number", () => {
    expect(parse([at(), record(true, 0x4d3cb2a1)]).times).toEqual([0x4d3cb2a1 - START / 1e6]);
  });
});

describe.each([true, false])("loss that pcapng records (little-endian: %s)", (little) => {
  const blocks = pcapng(little);
  const start = [blocks.section(), blocks.interface(), blocks.interface()];
  const after = (dropped) => blocks.enhanced(A, { options: [[4, 8, dropped]] });
  const statistics = (on, inInterface, inSystem = 0) =>
    blocks.block(5, [4, on], [8, 0], [2, 5], [2, 8], [8, inInterface], [2, 7], [2, 8], [8, inSystem]);

  test.each([
    ["in the interface and in the system", [statistics(0, 10, 5)], [15]],
    ["in running totals", [statistics(0, 10), statistics(0, 10), statistics(0, 25)], [10, 15]],
    ["by packets and again by statistics", [after(3), after(4), statistics(0, 9)], [3, 4, 2]],
    ["by statistics and again by packets", [statistics(0, 9), after(9)], [9]],
    ["for each interface and section", [statistics(0, 4), statistics(1, 4), ...start, statistics(0, 4)], [4, 4, 4]],
    ["beyond 32 bits", [statistics(0, 2 ** 33)], [2 ** 33]],
    ["as unknown, or for no interface", [after(-1), statistics(0, -1), statistics(2, 5), blocks.block(5)], []],
  ])("%s counts once", (_, rest, losses) => {
    expect(parse([...start, ...rest]).losses).toEqual(losses);
  });
});

describe("the FCS is judged", () => {
  const good = withFcs(A);
  const bad = Buffer.concat([A, Buffer.alloc(4)]);
  const on = (number, ...frames) => frames.map((bytes) => ng.enhanced(bytes, { on: number }));
  const start = [ng.section(), ng.interface(), ng.interface()];
  const many = (bytes) => Array(3000).fill(bytes);

  test.each([
    ["for each interface", [...start, ...on(0, bad), ...on(1, ...many(A)), ...on(0, good, good)], 3003],
    ["for each section", [...start, ...on(0, ...many(A)), ...start, ...on(0, bad, good, good)], 3003],
    ["for each joined file", [pcap([bad, ...many(good)]), pcap([A, A])], 3003],
  ])("%s of a file", async (_, parts, frames) => {
    const { totals } = await report(scratchFile(Buffer.concat(parts)));
    expect(totals).toMatchObject({ frames, octets: frames * 104, crcErrors: 1 });
  });

  test("for each interface of a pipe", () => {
    const input = Buffer.concat([...start, ...on(0, bad), ...on(1, A, A, A), ...on(0, good, good)]);
    const { stdout } = runCommand(["report", "--json", "-"], { input });
    expect(JSON.parse(stdout).totals).toMatchObject({ octets: 6 * 104, crcErrors: 1 });
  });
});

describe("a second medium", () => {
  const cell = Buffer.concat([pack(false, [4, 100 << 4]), Buffer.alloc(48)]);
  const late = (frames) =>
    Buffer.concat([...Array(frames).fill(erfRecord(withFcs(frame(1, 2, 1500)))), erfRecord(cell, { type: 3 })]);

  test.each([300, 4000])("is counted when it starts after %i long frames", async (frames) => {
    const { totals, atm, warnings } = await report(scratchFile(late(frames)));
    expect([totals.frames, totals.skipped, warnings]).toEqual([frames, 0, []]);
    expect(atm).toEqual(reportOf(scratchFile(late(1))).atm);
  });
});
