// Writes mibs/ and docs/mibs.md from the declarations. A test fails while either is stale.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { MIB_MODULES } from "../src/features/catalogue.ts";
import { installedPath } from "../src/installation.ts";
import { moduleTexts } from "../src/snmp/smi/module-text.ts";
import { mibPage } from "./mib-page.ts";

const folder = installedPath("mibs");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, text] of moduleTexts(MIB_MODULES)) writeFileSync(`${folder}/${name}`, text);
writeFileSync(installedPath("docs/mibs.md"), mibPage());
