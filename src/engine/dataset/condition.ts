import type { Columns, Test } from "./column.ts";
import { Problem } from "./problem.ts";

/**
 * Reads `field=value` or `field!=value`. The value is the whole of the field, or its start if a star follows. An empty
 * value stands for null. Throws a Problem.
 */
export function conditionOf<Item>(columns: Columns<Item>, text: string): Test<Item> {
  const [, key = "", not, value = "", star] = /^(\w+)(!?)=(.*?)(\*?)$/s.exec(text) ?? [];
  if (!Object.hasOwn(columns, key)) {
    throw new Problem(400, `where: give field=value or field!=value, with one of ${Object.keys(columns).join(", ")}`);
  }
  const column = columns[key];
  return (item) => {
    const field = String(column.read(item) ?? "");
    return (star ? field.startsWith(value) : field === value) !== Boolean(not);
  };
}
