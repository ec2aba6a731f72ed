import { expect, test } from "vitest";
import { Connection, merged, play } from "../support/tcp.ts";
import { webRig } from "../support/web.ts";

const FRAMES = merged(
  ...Array.from({ length: 20 }, (_, i) => new Connection({ client: 10 + i }).open().exchange(5000).close()),
);

test.each([
  ["a sound mirror", FRAMES, []],
  ["a mirror that duplicates", FRAMES.flatMap((frame) => [frame, frame]), ["duplicatesFrames"]],
  ["a mirror of one direction", FRAMES.filter(({ side }) => side === 0), ["showsOneDirection"]],
])("the diagnoses say what TCP shows of %s", async (_, frames, codes) => {
  const probe = await webRig();
  await play(probe, frames);
  probe.sources[0].end();
  const [{ diagnoses }] = (await probe.api("probe")).sources;
  expect(diagnoses.filter(({ level }) => level === "warning").map(({ code }) => code)).toEqual(codes);
});
