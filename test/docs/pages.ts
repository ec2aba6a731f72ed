// Reads the manual's Markdown.
import { readdirSync, readFileSync } from "node:fs";
import { installedPath } from "../../src/installation.ts";

export const PAGES = [
  "README.md",
  ...readdirSync(installedPath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const FENCED = /^( *)```(\w*) ?(.*)\n([\s\S]*?)^\1```$/gm;

export const textOf = (page) => readFileSync(installedPath(page), "utf8");

export const proseOf = (page) => textOf(page).replace(FENCED, "");

/** The fenced blocks. `label` is what follows the language, which a reader does not see. */
export function blocksIn(text) {
  return [...text.matchAll(FENCED)].map(([, indent, language, label, body]) => ({
    language,
    label,
    body: body.replace(new RegExp(`^${indent}`, "gm"), ""),
  }));
}
