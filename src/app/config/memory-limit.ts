// How much memory the probe may plan with, and what to advise when its rows need more.
import { totalmem } from "node:os";
import { MIB } from "../../snmp/control/memory-budget.ts";
import type { Options } from "./options.ts";

/** Node, the rings and the sorted views take about this much beside the rows. */
const OVERHEAD_MIB = 128;

/** The machine's memory, or the cgroup's limit if that is less. */
function availableMiB(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / MIB);
}

/** In octets. By default the other half is for Node, the rings and the rest of the machine. */
export function memoryLimitOf({ memory }: Pick<Options, "memory">): number {
  return MIB * (memory ?? Math.floor(availableMiB() / 2));
}

/** Completes "give ...": `--memory` alone only if the process can have that much. */
export function memoryAdvice(neededMiB: number): string {
  const available = availableMiB();
  const total = neededMiB + OVERHEAD_MIB;
  if (total <= available) return `--memory ${neededMiB}`;
  return `${2 * neededMiB} MiB of memory to the machine or the cgroup, which has ${available} MiB`;
}

/** A warning if `--memory` promises more than the process can have. */
export function memoryWarning({ memory }: Pick<Options, "memory">): string | undefined {
  const available = availableMiB();
  if (memory === undefined || memory <= available) return undefined;
  return `--memory is ${memory} MiB, but the machine or the cgroup has ${available} MiB, so the kernel may kill the probe when its tables fill (lower --memory)`;
}
