// Puts a script where Wireshark looks for a user's own extcap programs.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import { installedPath } from "../../installation.ts";

const SCRIPT = "rmon-probe";
const START = "#!/bin/sh\n# Written by rmon-probe extcap install.\n";

const quoted = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** Wireshark moved the folder in version 4.2. If no tshark says which it is, the script goes into both. */
export function personalFolders(): string[] {
  const { stdout } = spawnSync("tshark", ["-G", "folders"], { encoding: "utf8" });
  const told = /^Personal Extcap path:\s*(.+)$/im.exec(stdout ?? "")?.[1];
  if (told) return [told];
  const configuration = /^Personal configuration:\s*(.+)$/im.exec(stdout ?? "")?.[1];
  if (configuration) return [join(configuration, "extcap")];
  const { XDG_CONFIG_HOME } = process.env;
  const parents = [join(homedir(), ".local", "lib"), XDG_CONFIG_HOME || join(homedir(), ".config")];
  return parents.map((parent) => join(parent, "wireshark", "extcap"));
}

function changeScript(folder: string, change: (path: string) => void): string {
  const path = join(folder, SCRIPT);
  try {
    if (existsSync(path) && !readFileSync(path, "utf8").startsWith(START)) {
      throw new Failure(`${path} is another program (move it away, or give another --folder)`);
    }
    change(path);
    return path;
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new Failure(`cannot change ${path}: ${reasonOf(error)} (fix that, or give another --folder)`);
  }
}

/** Returns the script's path. It names Node by its path, since a desktop's PATH may not be the shell's. */
export function install(folder: string, agents: readonly string[]): string {
  const known = agents.flatMap((agent) => ["--known-agent", agent]);
  const command = [process.execPath, installedPath("dist/rmon-probe.cjs"), "extcap", "run", ...known];
  return changeScript(folder, (path) => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, `${START}exec ${command.map(quoted).join(" ")} "$@"\n`);
    chmodSync(path, 0o755);
  });
}

/** Returns the script's path, if there was one. */
export function uninstall(folder: string): string | undefined {
  return existsSync(join(folder, SCRIPT)) ? changeScript(folder, rmSync) : undefined;
}
