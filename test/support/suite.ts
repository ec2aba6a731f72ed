import { describe } from "vitest";
import { missing } from "./needs.ts";

/** A `describe` for tests with real tools. If some are missing, its name says which, and it is skipped. */
export function describeWith(needs, name, body) {
  const absent = missing(needs);
  if (absent.length > 0) process.stderr.write(`skipped "${name}": needs ${absent.join(" and ")}\n`);
  describe.skipIf(absent.length > 0)(name, body);
}
