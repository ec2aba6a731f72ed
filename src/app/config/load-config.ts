import { expandHome } from "../../text/paths.ts";
import { type Config, NO_CONFIG } from "./settings.ts";

/** Loads the reader only if there is a file. Throws a Failure. */
export async function loadConfig(path: string | undefined): Promise<Config> {
  return path === undefined ? NO_CONFIG : (await import("./config-file.ts")).readConfig(expandHome(path));
}
