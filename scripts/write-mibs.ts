// Writes mibs/ from the declarations. A test fails while it is stale.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { installedPath } from "../src/installation.ts";
import { MIB_MODULES } from "../src/modules/mibs.ts";
import { moduleTexts } from "../src/snmp/smi/module-text.ts";

const folder = installedPath("mibs");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, text] of moduleTexts(MIB_MODULES)) writeFileSync(`${folder}/${name}`, text);
