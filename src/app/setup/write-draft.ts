// Puts a draft on the disk: all of it or nothing, and over nothing that is there.
import {
  accessSync,
  appendFileSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  rmdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import type { Log } from "../../log.ts";
import { checkConfig } from "../check-config.ts";
import { readConfig } from "../config/config-file.ts";
import { readTextFile } from "../config/text-file.ts";
import type { Draft } from "./draft.ts";
import { DROP_IN, dropInText, type Service } from "./service.ts";

function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw new Failure(`cannot use ${path}: ${reasonOf(error)} (check the path and its permissions)`);
  }
}

function cannotWrite(path: string, error: unknown): Failure {
  const isDenied = ["EACCES", "EPERM"].includes(errorCode(error) ?? "");
  const fix = isDenied ? "run setup with sudo, or give another --config" : "nothing has been changed";
  return new Failure(`cannot write ${path}: ${reasonOf(error)} (${fix})`);
}

function inTheWay(path: string, what: string): Failure {
  return new Failure(
    `${path} ${what}, and setup overwrites nothing (move it away, or give --config in another folder)`,
  );
}

/** Throws a Failure unless this user may write the file, or the nearest folder above it that exists. */
export function refuseUnwritable(path: string): void {
  if (!existsSync(path)) {
    refuseUnwritable(dirname(path));
    return;
  }
  try {
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** A file of comments alone, as the Debian package has it, is added to. Throws a Failure for any other. */
export function refuseSettingsIn(config: string): void {
  if (isThere(config) && /^[ \t]*[^#\s]/m.test(readTextFile(config))) throw inTheWay(config, "has settings already");
}

/** As `check-config` would, on a copy. */
async function check(config: string, { text, secrets }: Draft, log: Log): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "rmon-probe-setup-"));
  try {
    for (const [name, contents] of [...secrets, [basename(config), text]]) {
      writeFileSync(join(folder, name), contents, { mode: 0o600 });
    }
    await checkConfig(readConfig(join(folder, basename(config))), config, log);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Changes to the disk that can be taken back. Modes are set outright, since the umask of root varies. */
class Changes {
  /** What is being changed, for a message. */
  current = "";
  private readonly undoings: (() => void)[] = [];

  addFolder(path: string): void {
    if (isThere(path)) return;
    this.addFolder(dirname(path));
    this.current = path;
    mkdirSync(path);
    this.undoings.push(() => rmdirSync(path));
    chmodSync(path, 0o755);
  }

  addFile(path: string, text: string): void {
    this.addFolder(dirname(path));
    this.current = path;
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
    this.undoings.push(() => rmSync(path));
    appendFileSync(path, text);
  }

  append(path: string, text: string): void {
    this.current = path;
    const { size } = statSync(path);
    appendFileSync(path, "");
    this.undoings.push(() => truncateSync(path, size));
    appendFileSync(path, text);
  }

  undo(): void {
    for (const undo of this.undoings.toReversed()) undo();
  }
}

function provideFolders(service: Service, changes: Changes): void {
  if (service.folders.length === 0) return;
  for (const folder of service.folders.filter((each) => !isThere(each))) {
    changes.addFolder(folder);
    chownSync(folder, service.uid, service.gid);
    chmodSync(folder, 0o700);
  }
  changes.addFile(DROP_IN, dropInText(service));
  chmodSync(DROP_IN, 0o644);
}

/** Resolves with the paths that it wrote. Throws a Failure. */
export async function writeDraft(
  config: string,
  draft: Draft,
  service: Service | undefined,
  log: Log,
): Promise<string[]> {
  const secrets = [...draft.secrets].map(([name, secret]) => [join(dirname(config), name), `${secret}\n`]);
  const others = [...secrets.map(([path]) => path), ...(service?.folders.length ? [DROP_IN] : [])];
  refuseSettingsIn(config);
  const taken = others.find(isThere);
  if (taken) throw inTheWay(taken, "exists");
  await check(config, draft, log);

  const restrict = (path: string): void => {
    if (service) chownSync(path, 0, service.gid);
    chmodSync(path, service ? 0o640 : 0o600);
  };
  const changes = new Changes();
  try {
    for (const [path, text] of secrets) {
      changes.addFile(path, text);
      restrict(path);
    }
    if (service) provideFolders(service, changes);
    if (isThere(config)) changes.append(config, `\n${draft.text}`);
    else changes.addFile(config, draft.text);
    restrict(config);
  } catch (error) {
    changes.undo();
    throw error instanceof Failure ? error : cannotWrite(changes.current, error);
  }
  return [config, ...others];
}
