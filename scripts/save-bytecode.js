// Saves the bytecode that src/cli/launch.ts loads. It has the command report on an empty capture, and keeps what V8
// compiled for that. The bytecode of all functions would take longer to load than it saves.
import { isAscii } from "node:buffer";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import v8 from "node:v8";
import { Script } from "node:vm";

const PCAP_HEADER = "d4c3b2a1 02000400 00000000 00000000 00000400 01000000";

function compile(bundle) {
  const filename = fileURLToPath(new URL(`../dist/${bundle}`, import.meta.url));
  const source = readFileSync(filename);
  if (!isAscii(source))
    throw new Error(`${filename} is not ASCII (use an escape in the regular expression or comment)`);
  const script = new Script(source.toString("latin1"), { filename });
  return { filename, script, save: () => writeFileSync(`${filename}.bytecode`, script.createCachedData()) };
}

// An extraction runs most of its small bundle, so all of that is compiled.
v8.setFlagsFromString("--no-lazy");
const extract = compile("extract.cjs");
v8.setFlagsFromString("--lazy");
extract.save();

const folder = mkdtempSync(join(tmpdir(), "rmon-probe-build-"));
const capture = join(folder, "empty.pcap");
writeFileSync(capture, Buffer.from(PCAP_HEADER.replaceAll(" ", ""), "hex"));

// Bytecode is valid only under the flags that it was saved with.
v8.setFlagsFromString = () => {};
process.argv.splice(2, Number.POSITIVE_INFINITY, "report", capture);
const { filename, script, save } = compile("cli.cjs");
process.on("exit", () => {
  rmSync(folder, { recursive: true });
  save();
});
script.runInThisContext()(createRequire(filename), filename);
