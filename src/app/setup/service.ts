// What the systemd unit needs beside its config file: folders that its user owns, and that its sandbox lets it write.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { reasonOf, UsageFailure } from "../../failure.ts";
import { SERVICE_CONFIG, SERVICE_STATE } from "../config/service-paths.ts";
import { type Choices, foldersOf } from "./choices.ts";

export const SERVICE_USER = "rmon-probe";
export const DROP_IN = "/etc/systemd/system/rmon-probe.service.d/setup.conf";

/** By ProtectHome, PrivateTmp and PrivateDevices. */
const HIDDEN = ["/home", "/root", "/run/user", "/tmp", "/var/tmp", "/dev"];

export interface Service {
  readonly uid: number;
  readonly gid: number;
  /** Those outside its state folder, which it cannot make for itself. */
  readonly folders: readonly string[];
}

const isWithin = (folder: string, parent: string): boolean => `${folder}/`.startsWith(`${parent}/`);

function idOf(option: "-u" | "-g"): number | undefined {
  const { status, stdout } = spawnSync("id", [option, SERVICE_USER], { encoding: "utf8" });
  return status === 0 ? Number(stdout) : undefined;
}

function ownerOf(folder: string): number | undefined {
  try {
    const stats = statSync(folder, { throwIfNoEntry: false });
    if (stats?.isDirectory() !== false) return stats?.uid;
  } catch (error) {
    throw new UsageFailure(`cannot use ${folder}: ${reasonOf(error)} (give another folder)`);
  }
  throw new UsageFailure(`${folder} is a file (give a folder)`);
}

/** Undefined unless the config file is the unit's, and the unit's user exists. Throws a UsageFailure. */
export function serviceFor(choices: Choices): Service | undefined {
  const owners = new Map(foldersOf(choices).map((folder) => [folder, ownerOf(folder)]));
  if (choices.config !== SERVICE_CONFIG) return undefined;
  const [uid, gid] = [idOf("-u"), idOf("-g")];
  if (uid === undefined || gid === undefined) return undefined;
  const folders = [...owners.keys()].filter((folder) => !isWithin(folder, SERVICE_STATE));
  for (const folder of folders) {
    const hidden = HIDDEN.find((parent) => isWithin(folder, parent));
    if (hidden) throw new UsageFailure(`the service cannot see ${hidden} (give a folder elsewhere, such as in /srv)`);
    if ((owners.get(folder) ?? uid) === uid) continue;
    throw new UsageFailure(
      `${folder} does not belong to ${SERVICE_USER} (give a new folder inside it, or run: chown ${SERVICE_USER}: ${folder})`,
    );
  }
  return { uid, gid, folders };
}

export function dropInText({ folders }: Service): string {
  // systemd reads C's escapes inside quotes, and expands %.
  const list = folders.map((folder) => JSON.stringify(folder).replaceAll("%", "%%")).join(" ");
  return `# Written by rmon-probe setup.\n[Unit]\nRequiresMountsFor=${list}\n\n[Service]\nReadWritePaths=${list}\n`;
}
