import { expect, onTestFinished, test } from "vitest";
import { settingsFrom } from "../../src/app/config/settings.ts";
import { Probe } from "../../src/app/probe.ts";
import { Total } from "../../src/capture/totals.ts";
import { frame, pcap, pcapng, START } from "../support/captures.ts";
import { scratchFile } from "../support/scratch.ts";

const at = (...seconds) => pcap(seconds.map((time) => [frame(1, 2), time]));

/** Reads files with real workers, and notes each source's frame count at the given times and at the end. */
async function countsAt(files, deadlines) {
  const sources = files.map((file) => ({ file: scratchFile(file) }));
  const probe = new Probe(settingsFrom({ collect: [], listen: [] }, sources), () => {});
  onTestFinished(() => probe.stop());
  const { dataClock } = probe.pipeline;
  const notes = [];
  const note = () =>
    void notes.push([
      dataClock.now(),
      ...probe.pipeline.sources.map((source) => Number(source.totals()[Total.Frames])),
    ]);
  for (const deadline of deadlines) dataClock.at(deadline, note);
  dataClock.atStop(note);
  await probe.start();
  return notes;
}

test("a timer sees exactly the frames before its deadline, and none fires after the last frame", async () => {
  const notes = await countsAt([at(0, 0.999999, 1, 1.5, 4.25)], [1000, 2000, 3000, 5000]);
  expect(notes).toEqual([
    [1000, 2],
    [2000, 4],
    [3000, 4],
    [4250, 5],
  ]);
});

test("each file starts at zero, and the clock stops with the longest", async () => {
  expect(await countsAt([at(500, 500.5), at(0, 1.5, 2.5)], [1000, 2000])).toEqual([
    [1000, 2, 1],
    [2000, 2, 2],
    [2500, 2, 3],
  ]);
});

test("a frame that is centuries ahead takes the present time", async () => {
  const ng = pcapng();
  const packets = [0n, 2n, 2n ** 63n, 4n].map((time) => ng.enhanced(frame(1, 2), { time }));
  const file = Buffer.concat([ng.section(), ng.interface(1, [[9, 1, 0]]), ...packets]);
  expect(await countsAt([file], [3000])).toEqual([
    [3000, 3],
    [4000, 4],
  ]);
});

test("a frame with an earlier time, or with none, takes the present one", async () => {
  const ng = pcapng();
  const timed = (seconds) => ng.enhanced(frame(1, 2), { time: START + seconds * 1e6 });
  const file = Buffer.concat([
    ng.section(),
    ng.interface(),
    ng.simple(frame(1, 2)),
    timed(10),
    timed(12),
    timed(3),
    ng.simple(frame(1, 2)),
    timed(14),
  ]);
  expect(await countsAt([file], [1000, 3000])).toEqual([
    [1000, 2],
    [3000, 5],
    [4000, 6],
  ]);
});

test("long stretches between deadlines are cut at the right frame", async () => {
  const file = pcap(Array.from({ length: 60_000 }, () => frame(1, 2)));
  expect(await countsAt([file], [20_000, 20_001, 45_678])).toEqual([
    [20_000, 20_000],
    [20_001, 20_001],
    [45_678, 45_678],
    [59_999, 60_000],
  ]);
});
