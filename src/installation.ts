import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// The package finds itself by name, which works from src/ and from the bundles in dist/ alike.
const manifest = createRequire(import.meta.url).resolve("rmon-probe/package.json");

/** The absolute path of a file that ships with the package. */
export function installedPath(relative: string): string {
  return join(dirname(manifest), relative);
}

export function installedVersion(): string {
  return String(JSON.parse(readFileSync(manifest, "utf8")).version);
}
