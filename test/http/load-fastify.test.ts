import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { loadFastify } from "../../src/http/load-fastify.ts";

test("no turn of the event loop loads even half of fastify's files", async () => {
  const { cache, resolve } = createRequire(import.meta.url);
  const counts = [Object.keys(cache).length];
  let isLoaded = false;
  const loading = loadFastify().finally(() => {
    isLoaded = true;
  });
  for (; !isLoaded; await nextTurn()) counts.push(Object.keys(cache).length);
  await loading;
  const steps = counts.slice(1).map((count, place) => count - counts[place]);
  expect(Object.keys(cache)).toContain(resolve("fastify"));
  expect(Math.max(...steps)).toBeLessThan((counts.at(-1) - counts[0]) / 2);
});
