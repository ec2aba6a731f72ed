import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file in src/ and the bundles in dist/ are both one folder down. In a bundle, the URL is a path.
const root = dirname(dirname(import.meta.url.startsWith("file:") ? fileURLToPath(import.meta.url) : import.meta.url));

/** The absolute path of a file that ships with the package. */
export function installedPath(relative: string): string {
  return join(root, relative);
}

export function installedVersion(): string {
  return String(JSON.parse(readFileSync(installedPath("package.json"), "utf8")).version);
}
