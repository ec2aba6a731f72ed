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

const filename = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "rmon-probe-build-"));
const capture = join(folder, "empty.pcap");
writeFileSync(capture, Buffer.from(PCAP_HEADER.replaceAll(" ", ""), "hex"));

// Bytecode is valid only under the flags that it was saved with.
v8.setFlagsFromString = () => {};
process.argv.splice(2, Number.POSITIVE_INFINITY, "report", capture);
const source = readFileSync(filename);
if (!isAscii(source)) throw new Error(`${filename} is not ASCII (use an escape in the regular expression or comment)`);
const script = new Script(source.toString("latin1"), { filename });
process.on("exit", () => {
  rmSync(folder, { recursive: true });
  writeFileSync(`${filename}.bytecode`, script.createCachedData());
});
script.runInThisContext()(createRequire(filename), filename);
