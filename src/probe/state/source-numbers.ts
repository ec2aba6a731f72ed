import { resolve } from "node:path";
import { STANDARD_INPUT } from "../../capture/file/byte-source.ts";
import type { SourceSpec } from "../../capture/source.ts";

const FILE = "file:";

function keyOf(spec: SourceSpec): string {
  const within = spec.pseudowire ? `/${spec.pseudowire.labels[0]}` : "";
  if (spec.kind === "live") return `interface:${spec.name}${within}`;
  if (spec.kind === "datagrams") return `cells:${spec.listen[0].port}`;
  if (spec.kind === "demo") return `${FILE}demo`;
  return FILE + (spec.path === STANDARD_INPUT ? spec.path : resolve(spec.path)) + within;
}

/**
 * Gives each source its ifIndex. A source that is known keeps its number, and an interface that is absent keeps its
 * own for when it returns. A new file takes over from a file that is absent, so one set-up serves many captures.
 */
export function numberSources(
  specs: readonly SourceSpec[],
  known: Readonly<Record<string, number>>,
): { readonly ifIndexes: number[]; readonly known: Record<string, number> } {
  const keys = specs.map(keyOf).map((key, place, all) => (all.indexOf(key) < place ? `${key}#${place}` : key));
  const numbers = new Map(Object.entries(known).sort((a, b) => a[1] - b[1]));
  const ifIndexes = keys.map((key) => {
    let number = numbers.get(key);
    if (number !== undefined) return number;
    const absentFile = [...numbers.keys()].find((other) => other.startsWith(FILE) && !keys.includes(other));
    if (key.startsWith(FILE) && absentFile) {
      number = numbers.get(absentFile);
      numbers.delete(absentFile);
    }
    number ??= Math.max(0, ...numbers.values()) + 1;
    numbers.set(key, number);
    return number;
  });
  return { ifIndexes, known: Object.fromEntries(numbers) };
}
