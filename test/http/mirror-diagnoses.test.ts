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

test("a port that shows one direction of most connections is not said to show both", async () => {
  const probe = await webRig();
  await play(
    probe,
    FRAMES.filter(({ side }) => side === 0),
  );
  probe.sources[0].end();
  const [source] = probe.sources;
  Object.assign(source, { kind: "live", health: "working", link: { ...source.link, status: "up", isEnabled: true } });
  const codes = (await probe.api("probe")).sources[0].diagnoses.map(({ code }) => code);
  expect(codes[0]).toBe("showsOneDirection");
  expect(codes).not.toContain("working");
});
