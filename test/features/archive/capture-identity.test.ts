import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { identifyCapture } from "../../../src/engine/capture-identity.ts";
import { scratchFile } from "../../support/scratch.ts";

const contents = (length, step = 1) => Buffer.from(Array.from({ length }, (_, at) => (at * step) % 251));
const identify = (octets, known = []) => identifyCapture({ firstFile: scratchFile(octets), medium: "ethernet" }, known);

test.each([100, 65_535, 65_536, 200_000])("a file of %i octets is known again, gzipped or grown", async (length) => {
  const known = [await identify(contents(50, 3)), await identify(contents(length))];
  for (const again of [contents(length), gzipSync(contents(length)), contents(length + 70_000)]) {
    expect(await identify(again, known)).toBe(known[1]);
  }
  expect(known).not.toContain(await identify(contents(length, 2), known));
});

test("a file that cannot be read has no identity", async () => {
  expect(await identifyCapture({ firstFile: `${scratchFile("")}.none`, medium: "ethernet" }, [])).toBeUndefined();
  expect(await identify(Buffer.from([0x1f, 0x8b, 8, 9, 9, 9]))).toBeUndefined();
});
