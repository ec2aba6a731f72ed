// Writes the snmp_exporter modules in contrib/. A test fails while they are stale.
import { writeFileSync } from "node:fs";
import { installedPath } from "../src/installation.ts";
import { exporterFiles } from "./snmp-exporter.ts";

for (const [path, text] of Object.entries(exporterFiles())) writeFileSync(installedPath(path), text);
