import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";

/** It runs in a process of its own, since another test may have loaded fastify into this one. */
const COUNT_FILES_BY_TURN = `
  import { createRequire } from "node:module";
  import { setImmediate as nextTurn } from "node:timers/promises";
  import { loadFastify } from "./src/http/load-fastify.ts";

  const { cache, resolve } = createRequire(import.meta.url);
  const counts = [Object.keys(cache).length];
  let isLoaded = false;
  loadFastify().then(() => { isLoaded = true; });
  for (; !isLoaded; await nextTurn()) counts.push(Object.keys(cache).length);
  console.log(JSON.stringify({ counts, hasFastify: resolve("fastify") in cache }));
`;

test("no turn of the event loop loads even half of fastify's files", () => {
  const options = ["--import", "tsx", "--input-type=module", "-e", COUNT_FILES_BY_TURN];
  const { counts, hasFastify } = JSON.parse(execFileSync(process.execPath, options, { cwd: installedPath(".") }));
  const steps = counts.slice(1).map((count, place) => count - counts[place]);
  expect(hasFastify).toBe(true);
  expect(Math.max(...steps)).toBeLessThan((counts.at(-1) - counts[0]) / 2);
});
