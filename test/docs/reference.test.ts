// Holds the manual's reference against the product.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { mibPage } from "../../scripts/mib-page.ts";
import { readConfig } from "../../src/app/config/config-file.ts";
import { settingsFrom } from "../../src/app/config/settings.ts";
import { installedPath } from "../../src/installation.ts";
import { runCommand } from "../support/command.ts";
import { configFile, configKeys } from "../support/config.ts";
import { blocksIn, PAGES, proseOf, textOf } from "./pages.ts";

const FLAG = /--[a-z]+(-[a-z]+)*/g;

/** What the prose of these pages has in backticks. */
const codeIn = (...names) => names.flatMap((name) => proseOf(`docs/${name}.md`).match(/`[^`\n]+`/g));

/** The help of a command, and of all those beneath it. */
function helpOf(words) {
  const help = runCommand([...words, "--help"]).stdout;
  const names = [...(help.split("\nCommands:\n")[1] ?? "").matchAll(/^ {2}(?!help)([a-z-]+)/gm)].map(
    ([, name]) => name,
  );
  return [help, ...names.flatMap((name) => helpOf([...words, name]))];
}

const documentedFlags = () =>
  new Set(
    codeIn("command-line", "archive", "client", "recording", "sflow", "web", "prometheus")
      .filter((code) => !code.includes("*"))
      .flatMap((code) => code.match(FLAG) ?? []),
  );

test("the reference has every flag of every command, and no other", () => {
  const flags = helpOf([]).flatMap((help) => help.match(/^ {2}(-\w, )?--[a-z-]+/gm).map((line) => line.match(FLAG)[0]));
  expect([...documentedFlags()].sort()).toEqual([...new Set(flags)].sort());
});

test("the reference has every key of the config file", () => {
  const named = (...pages) => new Set(codeIn(...pages).flatMap((code) => code.match(/\w+/g) ?? []));
  const options = [...documentedFlags()].map((flag) => flag.slice(2).replace(/-(.)/g, (_, next) => next.toUpperCase()));
  const outer = new Set([...named("configuration"), ...options]);
  const inner = {
    sources: named("configuration", "atm"),
    pvcs: named("atm"),
    notify: named("configuration", "alarms"),
    snmp: new Set([...outer, ...named("security")]),
    rows: named("mibs"),
  };
  const keys = configKeys();
  expect(keys).toContainEqual(["snmp", "views", "exclude"]);
  const isNamed = (path) => (path.length === 1 ? outer : (inner[path[0]] ?? outer)).has(path.at(-1));
  expect(keys.filter((path) => !isNamed(path)).map((path) => path.join("."))).toEqual([]);
});

const examples = PAGES.filter((page) => page !== "docs/recipes.md").flatMap((page) =>
  blocksIn(textOf(page))
    // The others are for Prometheus, or name files of the reader's. The recipes are run.
    .filter(({ language, body }) => language === "yaml" && !/^(scrape_configs|storage|httpCert):/m.test(body))
    .map(({ body }) => [page, body.replace(/\{ env: \w+ \}/g, "secret")]),
);

test.each(examples)("a config of %s is right", (_, example) => {
  expect(settingsFrom({}, [], readConfig(configFile(example))).warnings).toEqual([]);
});

test("docs/mibs.md is what the declarations give (if not, run npm run mibs)", () => {
  expect(textOf("docs/mibs.md")).toBe(mibPage());
});

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) => [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);

test.each(PAGES)("every link of %s leads somewhere", (page) => {
  const broken = linksOf(page).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(installedPath(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(PAGES.slice(1)));
});
