// Builds dist/page/, which a browser is given, and dist/vendors.json. The packages in them are not installed with the
// probe, so their licences go along.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const COMPANY_FORM =
  /[\s,.]+(inc|incorporated|corp|corporation|corporate|co|company|ltd|limited|llc|gmbh|ag|kg|ab|oy|a\/s|s\.?a|b\.?v|pte|pty)\.?$/i;

function shortName(entry) {
  let name = entry.split("\n")[0].trim();
  while (COMPANY_FORM.test(name)) name = name.replace(COMPANY_FORM, "");
  return name.replace(/[\s,&]+$/, "");
}

/** In the form that src/codec/vendors.ts reads. */
function vendorRegistries() {
  const entries = JSON.parse(readFileSync("node_modules/oui-data/index.json", "utf8"));
  return [36, 28, 24].map((bits) => {
    const keys = Object.keys(entries)
      .filter((key) => 4 * key.length === bits)
      .sort();
    return {
      bits,
      prefixes: keys.map((key) => Number.parseInt(key, 16)),
      names: keys.map((key) => shortName(entries[key])),
    };
  });
}

function licences() {
  const bundled = ["preact", "uplot"].map(
    (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
  );
  const { author, license, repository } = JSON.parse(readFileSync("node_modules/oui-data/package.json", "utf8"));
  const vendors = `oui-data\n\nVendor names are those of IEEE's public registries, as collected in ${repository.url}\nCopyright (c) ${author}. Distributed under the licence ${license}: https://spdx.org/licenses/${license}.html\n`;
  return [...bundled, vendors].join(`\n${"-".repeat(80)}\n`);
}

export async function buildPage() {
  await build({
    entryPoints: ["page.tsx", "page.css", "index.html", "icon.svg"].map((name) => `src/outputs/page/${name}`),
    outdir: "dist/page",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2023",
    jsx: "automatic",
    jsxImportSource: "preact",
    loader: { ".html": "copy", ".svg": "copy" },
    banner: { js: "/* Holds preact and uplot: see licences.txt */" },
    logLevel: "warning",
  });
  writeFileSync("dist/page/licences.txt", licences());
  writeFileSync("dist/vendors.json", JSON.stringify(vendorRegistries()));
}
