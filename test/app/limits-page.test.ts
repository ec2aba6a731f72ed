import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { DEFAULTS, OPTIONS } from "../../src/app/config/options.ts";
import { installedPath } from "../../src/installation.ts";

const PAGE = readFileSync(installedPath("docs/limits.md"), "utf8");
/** Numbers that say how to work, and by default bound nothing. */
const NO_LIMITS = ["sflowRate", "sflowInterval", "remoteWriteInterval", "recordSnap", "recordCutoff"];

const keyOf = (flag) => flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
/** An option's key, and the number that its row's default starts with. */
const LISTED = [...PAGE.matchAll(/^\|[^|]+\| ([^|]*)\| `--([\w-]+)` \|/gm)].map(([, initial, flag]) => [
  keyOf(flag),
  /^\d/.test(initial) ? Number.parseInt(initial.replaceAll(",", ""), 10) : undefined,
]);

test("each default on the page of limits is that of its option", () => {
  expect(LISTED).toEqual(LISTED.map(([key]) => [key in OPTIONS ? key : "no option", DEFAULTS[key]]));
});

test("every option with a number for its default is on the page", () => {
  const limits = Object.keys(DEFAULTS).filter((key) => typeof DEFAULTS[key] === "number" && !NO_LIMITS.includes(key));
  expect(LISTED.map(([key]) => key)).toEqual(expect.arrayContaining(limits));
});

test("the objects that the page names exist", () => {
  const names = [...PAGE.matchAll(/`([a-z]+(?:[A-Z][a-z]*){3,})`/g)].map(([, name]) => name);
  expect(names.length).toBeGreaterThan(20);
  expect(names.filter((name) => !OBJECTS.has(name))).toEqual([]);
});
