import { installedPath } from "../../src/installation.ts";
import { execute } from "./snmp-tools.ts";

/** Resolves with what a command prints, and rejects if it fails. */
export async function succeed(...command) {
  const { status, stdout, stderr } = await execute(command);
  if (status !== 0) throw new Error(`${command.join(" ")}: ${stdout}${stderr}`);
  return stdout;
}

/** As `npm run deb` does, from the build that is there. */
export async function buildPackage(out, ...options) {
  const main = [installedPath("node_modules/.bin/tsx"), installedPath("packaging/main.ts")];
  const [deb, tarball] = (await succeed(...main, "--quick", "--out", out, ...options)).trim().split("\n");
  return { deb, tarball };
}
