// npm run soak [-- --minutes N --memory SIZE]: runs soak.ts in namespaces of its own. docs/reliability.md has the method.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { reasonOf } from "../../src/failure.ts";
import { debian, need } from "../needs.ts";
import { readPlan } from "./plan.ts";

try {
  readPlan();
  need(debian("tcpreplay"), {
    what: "network and mount namespaces",
    fix: "run as root, and apt install iproute2",
    test: "unshare -nm ip link set lo up",
  });
  const soak = [process.execPath, ...process.execArgv, fileURLToPath(new URL("soak.ts", import.meta.url))];
  process.exitCode = spawnSync("unshare", ["-nm", ...soak, ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1;
} catch (error) {
  console.error(`soak: ${reasonOf(error)}`);
  process.exitCode = 2;
}
