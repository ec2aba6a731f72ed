// What the child gives up before it reads its first file.
import { statSync } from "node:fs";
import { setPriority } from "node:os";
import { dirname } from "node:path";
import { addonIfBuilt } from "../../../capture/addon.ts";

const NICENESS = 10;
/** Its bit in linux/capability.h. */
const CAP_DAC_OVERRIDE = 1 << 1;

/** Whether the folder can be used without root's right to open every file. */
function isOwn(folder: string): boolean {
  const isOwner = (path: string): boolean => statSync(path).uid === process.geteuid?.();
  for (let path = folder; path !== dirname(path); path = dirname(path)) {
    if (!isOwner(path) && (path === folder || !(statSync(path).mode & 1))) return false;
  }
  return true;
}

function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // The priority is lower still, or a sandbox around the probe forbids the call, as systemd's does with capset.
  }
}

/** Priority and capabilities belong to a thread, so call it before DuckDB and Node's thread pool have started theirs. */
export function confine(folder: string): void {
  process.umask(0o077);
  attempt(() => setPriority(NICENESS));
  const addon = addonIfBuilt();
  const kept = isOwn(folder) ? 0 : CAP_DAC_OVERRIDE;
  attempt(() => addon?.keepCapabilities(kept));
  attempt(() => addon?.denySockets());
}
