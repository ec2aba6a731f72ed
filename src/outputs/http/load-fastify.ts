import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";

/** The packages that take most of the time in which fastify loads. */
const HEAVY_PARTS = ["avvio", "semver", "find-my-way"];

/** Loading blocks the thread, so this does it a part at a time, and SNMP is answered in between. */
export async function loadFastify(): Promise<void> {
  const requireAsFastify = createRequire(createRequire(import.meta.url).resolve("fastify"));
  const { dependencies } = requireAsFastify("./package.json");
  // A later fastify may do without some.
  for (const part of HEAVY_PARTS.filter((name) => name in dependencies)) {
    requireAsFastify(part);
    await nextTurn();
  }
  await import("fastify");
  await nextTurn();
}
