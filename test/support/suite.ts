import { describe, inject } from "vitest";
import { missing } from "./needs.ts";

/** A `describe` for system tests with real tools. If some are missing, its name says which, and it is skipped. */
export function describeWith(needs, name, body) {
  if (!inject("isSystem")) throw new Error(`"${name}" needs more than Node: move it to a file named *.system.test.ts`);
  const absent = missing(needs);
  if (absent.length > 0) process.stderr.write(`skipped "${name}": needs ${absent.join(" and ")}\n`);
  describe.skipIf(absent.length > 0)(name, body);
}
