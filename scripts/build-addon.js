// Compiles native/ with the system's C compiler. Node-API is a stable ABI whose headers come from npm, so this
// needs neither Python nor a download of Node's own headers, as node-gyp would.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import headers from "node-api-headers";

export function buildAddon() {
  if (process.platform !== "linux") return;
  const [compiler, ...options] = `${process.env.CC ?? "cc"} ${process.env.CFLAGS ?? ""}`.trim().split(/\s+/);
  const sources = readdirSync("native")
    .filter((name) => name.endsWith(".c"))
    .map((name) => `native/${name}`);
  const flags = ["-O2", "-Wall", "-Wextra", "-shared", "-fPIC", "-fvisibility=hidden", `-I${headers.include_dir}`];
  const result = spawnSync(compiler, [...flags, ...options, ...sources, "-o", "dist/addon.node", "-ldl"], {
    stdio: "inherit",
  });
  if (result.error) {
    console.warn(`No C compiler (${compiler}): live capture and --filter are left out. Files and the demo work.`);
  } else if (result.status !== 0) {
    throw new Error("the addon in native/ did not compile");
  }
}
