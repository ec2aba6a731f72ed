// The soak's flags, and the sizes that follow from them.
import { parseArgs } from "node:util";
import { reasonOf } from "../../src/failure.ts";
import { size } from "../../src/text/quantities.ts";

export const MIB = 2 ** 20;

export interface Plan {
  readonly minutes: number;
  /** The probe's --memory. */
  readonly budgetMiB: number | undefined;
  readonly maxRows: number;
  readonly archiveMiB: number;
  readonly recordingMiB: number;
}

function budgetOf(text: string): number {
  try {
    return size("MiB", 128, 65_536).parse(text);
  } catch (error) {
    throw new Error(`--memory: ${reasonOf(error)}`);
  }
}

export function readPlan(): Plan {
  const { values } = parseArgs({ options: { minutes: { type: "string", default: "20" }, memory: { type: "string" } } });
  const minutes = Number(values.minutes);
  if (!(minutes >= 2)) throw new Error("--minutes takes a number from 2 up");
  const budgetMiB = values.memory === undefined ? undefined : budgetOf(values.memory);
  return {
    minutes,
    budgetMiB,
    // The lower is still large enough for sorts in slices and views by time mark. A small budget halves the higher.
    maxRows: budgetMiB === undefined ? 32_768 : 131_072,
    // It has to turn over, but a smaller one keeps its child busier.
    archiveMiB: Math.min(Math.ceil(minutes / 5), 16),
    recordingMiB: 8,
  };
}
