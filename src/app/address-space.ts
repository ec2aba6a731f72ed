// `ulimit -v` (RLIMIT_AS) limits what is reserved, not what is used, and V8 reserves far more than it uses. When it
// cannot, it aborts the process, so the limit is checked before a thread is started.
import { readFileSync } from "node:fs";
import { Failure } from "../failure.ts";

const MIB = 2 ** 20;

/**
 * V8 reserves this for each thread's compiled code. Where the size is not known, the smallest of any version is
 * assumed.
 */
const CODE_RANGE_MIB = process.arch === "x64" && process.versions.node.startsWith("20.") ? 512 : 128;
/** A thread's stack, heap and malloc arena. */
const THREAD_MIB = CODE_RANGE_MIB + 88;
/** The main thread, with Node's helper threads and its libraries. */
const PROCESS_MIB = THREAD_MIB + 500;
/** With less than this left, a heap may be unable to grow. */
const RESERVE_MIB = 128;

const FIX = "raise or remove ulimit -v or LimitAS; to limit real memory, use --memory or a cgroup";

/** Undefined where there is no /proc, or no match. */
function numberIn(path: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(path, "latin1"))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

function limitInMiB(): number | undefined {
  const octets = numberIn("/proc/self/limits", /^Max address space +(\d+)/m);
  return octets && Math.floor(octets / MIB);
}

/** Throws a Failure if the limit has no room for this many worker threads. */
export function checkAddressSpace(threads: number): void {
  const limit = limitInMiB();
  const need = PROCESS_MIB + threads * THREAD_MIB;
  if (limit === undefined || limit >= need) return;
  throw new Failure(
    `the address space is limited to ${limit} MiB, and Node reserves ${need} MiB for ${threads + 1} threads, before any table (${FIX})`,
  );
}

/** A warning if the limit is nearly reached. */
export function addressSpaceWarning(): string | undefined {
  const limit = limitInMiB();
  if (limit === undefined) return undefined;
  const free = limit - Math.ceil((numberIn("/proc/self/status", /^VmSize:\s+(\d+) kB/m) ?? 0) / 1024);
  if (free >= RESERVE_MIB) return undefined;
  return `the address space is limited to ${limit} MiB, of which ${free} are left, so Node may abort (${FIX})`;
}

/** Turns V8's error for a table or a ring that could not be reserved into a Failure. Any other error is returned as is. */
export function explainAllocation(error: unknown): unknown {
  if (!(error instanceof Error && error.message.includes("Array buffer allocation failed"))) return error;
  const limit = limitInMiB();
  return new Failure(
    limit === undefined
      ? "cannot reserve memory for the tables (lower --max-rows or --memory, or check vm.overcommit_memory)"
      : `the address space is limited to ${limit} MiB, which has no room for the tables (lower --max-rows, or ${FIX})`,
  );
}
