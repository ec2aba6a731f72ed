// Writes config.schema.json from the options and the declarations. A test fails while it is stale.
import { writeFileSync } from "node:fs";
import { installedPath } from "../src/installation.ts";
import { configJsonSchema } from "../src/probe/config/schema.ts";

writeFileSync(installedPath("config.schema.json"), configJsonSchema());
