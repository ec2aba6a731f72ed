// --user: trades root for an ordinary account and the few capabilities that the settings call for.
import { accessSync, chownSync, constants, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { addon } from "../capture/addon.ts";
import { isDiskFault, makeFolder } from "../durable-files.ts";
import { errorCode, Failure, reasonOf } from "../failure.ts";
import { namedArchive } from "../features/archive/archive-options.ts";
import { FOLDER_MODE } from "../features/recording/store/file-names.ts";
import { installedPath } from "../installation.ts";
import { httpEndpoint } from "./config/http-options.ts";
import type { Settings } from "./config/settings.ts";

/** Bits of a capability set (linux/capability.h). */
enum Capability {
  NetBindService = 1 << 10,
  NetAdmin = 1 << 12,
  NetRaw = 1 << 13,
}

const FIRST_FREE_PORT = 1024;

declare global {
  namespace NodeJS {
    interface Process {
      /** Node has it, and its types lack it. */
      initgroups?(user: string | number, extraGroup: number): void;
    }
  }
}

/**
 * The capabilities are kept for the whole run, since a recreated interface is opened again, and a new address is bound.
 */
function capabilitiesFor(settings: Settings): number {
  const captures = settings.sources.some(({ kind }) => kind === "live");
  const endpoints = settings.listen.concat(httpEndpoint(settings) ?? []);
  const bindsLow = endpoints.some(({ port }) => port > 0 && port < FIRST_FREE_PORT);
  return (captures ? Capability.NetRaw | Capability.NetAdmin : 0) | (bindsLow ? Capability.NetBindService : 0);
}

const STATE_FOLDER = { mode: 0o700, name: "state folder", flag: "--state-dir" };
const ARCHIVE_FOLDER = { mode: 0o700, name: "archive", flag: "--archive" };
const RECORD_FOLDER = { mode: FOLDER_MODE, name: "folder", flag: "--record" };

/** An existing folder keeps its owner. */
function provideFolder(folder: string, uid: number, gid: number, { mode, name, flag } = STATE_FOLDER): void {
  try {
    makeFolder(dirname(folder), 0o777);
    mkdirSync(folder, mode);
    chownSync(folder, uid, gid);
  } catch (error) {
    if (errorCode(error) === "EEXIST") return;
    // The probe starts without it, and warns that it cannot save.
    if (isDiskFault(error)) return;
    throw new Failure(`cannot make the ${name} ${folder}: ${reasonOf(error)} (give another with ${flag})`);
  }
}

/**
 * Call it before any worker starts. Changing the user takes all capabilities from the threads that Node already has;
 * only this one, and so the workers, keep some. Throws a Failure.
 */
export function becomeUser(name: string, settings: Settings): void {
  if (process.platform !== "linux") throw new Failure("--user works on Linux only (start the probe as that user)");
  const ids = name.length < 64 ? addon().findUser(name) : undefined;
  if (!ids) throw new Failure(`there is no user ${name} (make one: useradd --system ${name})`);
  const [uid, gid] = new Uint32Array(ids);
  if (uid === 0) throw new Failure(`${name} is root, so nothing would be given up (give --user an ordinary account)`);
  if (process.geteuid?.() === uid) return;
  if (process.geteuid?.() !== 0) throw new Failure(`only root can become ${name} (start as root, or leave --user out)`);

  if (settings.stateDir !== undefined) provideFolder(settings.stateDir, uid, gid);
  if (settings.record !== undefined) provideFolder(settings.record, uid, gid, RECORD_FOLDER);
  const archive = namedArchive(settings);
  if (archive !== undefined) provideFolder(archive, uid, gid, ARCHIVE_FOLDER);
  const worker = installedPath("dist/capture-worker.cjs");
  const kept = capabilitiesFor(settings);
  try {
    addon().boundCapabilities(kept);
    process.initgroups?.(uid, gid);
    process.setgid?.(gid);
    process.setuid?.(uid);
    addon().keepCapabilities(kept);
  } catch (error) {
    throw new Failure(`cannot become ${name}: ${reasonOf(error)} (that needs CAP_SETUID and CAP_SETGID)`);
  }
  try {
    accessSync(worker, constants.R_OK);
  } catch (error) {
    throw new Failure(`${name} cannot read ${worker}: ${reasonOf(error)} (install the probe where that user can)`);
  }
}
