import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { scratchFile } from "../support/scratch.ts";

const read = (line) => readConfig(scratchFile(`${line}\n`, "probe.yaml"));

test.each(["record: off", "record: false", "record: no", "record: true", "archive: true", "archive: on"])(
  "%s names no folder",
  (line) => expect(() => read(line)).toThrow(/give a folder/),
);

test.each(["off", "false", "no", "none"])("archive: %s turns it off", (word) => {
  expect(read(`archive: ${word}`).options.archive).toBe("off");
});

test("a folder can still have such a name", () => {
  const path = scratchFile("record: ./no\n", "probe.yaml");
  expect(readConfig(path).options.record).toBe(join(dirname(path), "no"));
});
