// Compiles native/ with the system's C compiler. Node-API is a stable ABI whose headers come from npm, so this
// needs neither Python nor a download of Node's own headers, as node-gyp would.
import { spawnSync } from "node:child_process";
import { readdirSync, renameSync } from "node:fs";
import { fileURLToPath } from "node:url";
import headers from "node-api-headers";

/** Warns if there is no compiler, and throws if there is one and it fails. */
export function buildAddon() {
  if (process.platform !== "linux") return;
  const root = fileURLToPath(new URL("..", import.meta.url));
  const [compiler, ...options] = `${process.env.CC ?? "cc"} ${process.env.CFLAGS ?? ""}`.trim().split(/\s+/);
  const sources = readdirSync(`${root}native`)
    .filter((name) => name.endsWith(".c"))
    .map((name) => `native/${name}`);
  const flags = ["-O2", "-Wall", "-Wextra", "-shared", "-fPIC", "-fvisibility=hidden", `-I${headers.include_dir}`];
  // Several probes may need it at once, and none may load half a file.
  const draft = `dist/addon-${process.pid}.node`;
  const result = spawnSync(compiler, [...flags, ...options, ...sources, "-o", draft, "-ldl"], {
    cwd: root,
    stdio: "inherit",
  });
  if (result.error) {
    console.warn(`No C compiler (${compiler}): live capture and --filter are left out. Files and the demo work.`);
    return;
  }
  if (result.status !== 0) throw new Error("the addon in native/ did not compile");
  renameSync(root + draft, `${root}dist/addon.node`);
}
