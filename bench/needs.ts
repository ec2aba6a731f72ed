// What a case needs beyond Node. Without it that case fails, and says what to install.
import { spawnSync } from "node:child_process";

export interface Need {
  readonly what: string;
  readonly fix: string;
  /** A shell command that succeeds if it is there. */
  readonly test: string;
}

export function debian(name: string, command = name): Need {
  return { what: command, fix: `apt install ${name}`, test: `command -v ${command}` };
}

export const SNMP = debian("snmp", "snmpbulkwalk");

export function need(...needs: Need[]): void {
  const missing = needs.filter(({ test }) => spawnSync("sh", ["-c", test], { stdio: "ignore" }).status !== 0);
  if (missing.length > 0) throw new Error(missing.map(({ what, fix }) => `needs ${what} (${fix})`).join("; "));
}
