// npm run soak [-- --minutes N]: runs soak.ts in a network namespace of its own. docs/reliability.md has the method.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { reasonOf } from "../../src/failure.ts";
import { debian, need } from "../needs.ts";

try {
  const { minutes } = parseArgs({ options: { minutes: { type: "string", default: "20" } } }).values;
  if (!(Number(minutes) >= 1)) throw new Error("--minutes takes a number from 1 up");
  need(debian("tcpreplay"), {
    what: "a network namespace",
    fix: "run as root, and apt install iproute2",
    test: "unshare -n ip link set lo up",
  });
  const soak = [process.execPath, ...process.execArgv, fileURLToPath(new URL("soak.ts", import.meta.url)), minutes];
  process.exitCode = spawnSync("unshare", ["-n", ...soak], { stdio: "inherit" }).status ?? 1;
} catch (error) {
  console.error(`soak: ${reasonOf(error)}`);
  process.exitCode = 2;
}
