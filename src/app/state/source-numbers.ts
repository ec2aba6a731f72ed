import { resolve } from "node:path";
import { STANDARD_INPUT } from "../../capture/file/byte-source.ts";
import type { SourceSpec } from "../../capture/source.ts";

const FILE = "file:";
const INTERFACE = "interface:";

function keyOf(spec: SourceSpec): string {
  const within = spec.pseudowire ? `/${spec.pseudowire.labels[0]}` : "";
  if (spec.kind === "live") return INTERFACE + spec.name.split(",").sort().join(",") + within;
  if (spec.kind === "datagrams") return `cells:${spec.listen[0].port}`;
  if (spec.kind === "demo") return `${FILE}demo`;
  return FILE + (spec.path === STANDARD_INPUT ? spec.path : resolve(spec.path)) + within;
}

/** Each with its pseudowire's label, if the source has one. */
function portsOf(key: string): string[] {
  if (!key.startsWith(INTERFACE)) return [];
  const [names, label = ""] = key.slice(INTERFACE.length).split("/");
  return names.split(",").map((name) => `${name}/${label}`);
}

function maySucceed(key: string, absent: string): boolean {
  if (key.startsWith(FILE)) return absent.startsWith(FILE);
  return portsOf(key).some((port) => portsOf(absent).includes(port));
}

/**
 * Gives each source its ifIndex. A source that is known keeps its number, and an interface that is absent keeps its
 * own for when it returns. A new file takes over from a file that is absent, so one set-up serves many captures.
 * A new source likewise takes over from an absent one that had one of its ports, so rows outlast a change from A to A,B.
 */
export function numberSources(
  specs: readonly SourceSpec[],
  known: Readonly<Record<string, number>>,
): { readonly ifIndexes: number[]; readonly known: Record<string, number> } {
  const keys = specs.map(keyOf).map((key, position, all) => (all.indexOf(key) < position ? `${key}#${position}` : key));
  const numbers = new Map(Object.entries(known).sort((a, b) => a[1] - b[1]));
  const ifIndexes = keys.map((key) => {
    let number = numbers.get(key);
    if (number !== undefined) return number;
    const absent = [...numbers.keys()].find((other) => !keys.includes(other) && maySucceed(key, other));
    if (absent) {
      number = numbers.get(absent);
      numbers.delete(absent);
    }
    number ??= Math.max(0, ...numbers.values()) + 1;
    numbers.set(key, number);
    return number;
  });
  return { ifIndexes, known: Object.fromEntries(numbers) };
}
