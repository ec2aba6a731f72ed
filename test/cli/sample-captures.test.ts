// test/docs/ follows the walkthroughs that use them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeSampleCaptures } from "../../src/features/demo/sample-captures.ts";
import { reportOf, runCommand } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";

test("the demo writes the manual's captures, and may be asked twice", () => {
  const folder = join(scratchFolder(), "new");
  expect(runCommand(["demo", "--write-captures", folder]).status).toBe(0);
  expect(writeSampleCaptures(folder)).toEqual(
    ["office.pcap", "link.erf", "subscribers.pcap"].map((name) => join(folder, name)),
  );
  expect(reportOf(join(folder, "office.pcap")).totals.frames).toBe(3000);
});

test("another file of such a name is kept", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "link.erf"), "mine");
  expect(() => writeSampleCaptures(folder)).toThrow("is not the demo's");
  expect([readdirSync(folder), readFileSync(join(folder, "link.erf"), "utf8")]).toEqual([["link.erf"], "mine"]);
});
