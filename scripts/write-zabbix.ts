// Writes the Zabbix template in contrib/. A test fails while it is stale.
import { writeFileSync } from "node:fs";
import { installedPath } from "../src/installation.ts";
import { TEMPLATE_PATH, zabbixTemplate } from "./zabbix/template.ts";

writeFileSync(installedPath(TEMPLATE_PATH), zabbixTemplate());
