// Writes config.schema.json from the options and the declarations. A test fails while it is stale.
import { writeFileSync } from "node:fs";
import { configJsonSchema } from "../src/app/config/schema.ts";
import { installedPath } from "../src/installation.ts";

writeFileSync(installedPath("config.schema.json"), configJsonSchema());
