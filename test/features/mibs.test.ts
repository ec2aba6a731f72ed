import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MIB_MODULES } from "../../src/features/catalogue.ts";
import { installedPath } from "../../src/installation.ts";
import { moduleTexts } from "../../src/snmp/smi/module-text.ts";
import { MIB_OPTIONS } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const folder = installedPath("mibs");

test("mibs/ is what the declarations give (if not, run npm run mibs)", () => {
  const committed = new Map(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]));
  expect(committed).toEqual(moduleTexts(MIB_MODULES));
});

describeWith(["snmp", "smitools"], "MIB compilers", () => {
  test("net-snmp loads mibs/ on its own, without a complaint", () => {
    const { stdout, stderr } = spawnSync("snmptranslate", [...MIB_OPTIONS, "-On", "RMON-MIB::matrixDSOctets"], {
      encoding: "utf8",
    });
    expect([stdout, stderr]).toEqual([".1.3.6.1.2.1.16.6.3.1.5\n", ""]);
  });

  test.each(MIB_MODULES.map(({ name }) => name))("smilint finds no error in %s", (name) => {
    // The published modules leave their string indexes unsized too, which keeps the length in the index.
    const options = ["-l3", "-i", "index-element-no-size", `${folder}/${name}`];
    expect(spawnSync("smilint", options, { encoding: "utf8", env: { ...process.env, SMIPATH: folder } }).stderr).toBe(
      "",
    );
  });
});
