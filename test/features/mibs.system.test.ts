import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { MIB_MODULES } from "../../src/features/catalogue.ts";
import { installedPath } from "../../src/installation.ts";
import { MIB_OPTIONS } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const folder = installedPath("mibs");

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
