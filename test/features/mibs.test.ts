import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MIB_MODULES } from "../../src/features/catalogue.ts";
import { installedPath } from "../../src/installation.ts";
import { moduleTexts } from "../../src/snmp/smi/module-text.ts";

const folder = installedPath("mibs");

test("mibs/ is what the declarations give (if not, run npm run mibs)", () => {
  const committed = new Map(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]));
  expect(committed).toEqual(moduleTexts(MIB_MODULES));
});
