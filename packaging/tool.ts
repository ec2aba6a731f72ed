import { spawnSync } from "node:child_process";
import { Failure, reasonOf } from "../src/failure.ts";

/** Returns what it prints. Throws a Failure. */
export function runTool([program, ...options]: readonly string[], cwd?: string): string {
  const { error, status, stdout, stderr } = spawnSync(program, options, { cwd, encoding: "utf8" });
  if (error) throw new Failure(`cannot run ${program}: ${reasonOf(error)} (on Debian: apt install dpkg-dev)`);
  if (status !== 0) throw new Failure(`${program} failed: ${stderr.trim()}`);
  return stdout.trim();
}
