import { z } from "zod";
import { closestTo } from "./suggest.ts";
import { BadValue, type ValueType } from "./value-types.ts";

/** Runs `read`, and reports a BadValue that it throws as an issue, at `key` if that is given. */
export function reporting<T>(context: z.RefinementCtx, read: () => T, key?: string): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    context.addIssue({ code: "custom", message: error.message, path: key === undefined ? [] : [key] });
    return z.NEVER;
  }
}

export function parseScalar<T>(type: ValueType<T>, given: unknown): T {
  if (given === undefined) throw new BadValue("this is missing; add it");
  if (typeof given !== "string") throw new BadValue("give one value here; put it in quotes if it starts with [ or {");
  return type.parse(given);
}

export function scalar<T>(type: ValueType<T>, description: string): z.ZodType<T> {
  return z
    .unknown()
    .transform((given, context) => reporting(context, () => parseScalar(type, given)))
    .meta({ ...type.schema, description });
}

export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.array(item, { error: "give a list, with '- ' in front of each item" });
}

/** A list of plain values, of which one can stand alone. */
export function scalarList<T>(type: ValueType<T>, description: string): z.ZodType<T[]> {
  return z
    .unknown()
    .transform((given, context) => [given].flat().map((each) => reporting(context, () => parseScalar(type, each))))
    .meta({ anyOf: [type.schema, { type: "array", items: type.schema }], description });
}

/** `elsewhere` are keys that belong in another place, with that place. */
export function mapping<Shape extends z.ZodRawShape>(
  shape: Shape,
  elsewhere: Readonly<Record<string, string>> = {},
): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  const cureFor = (key: string): string => {
    const near = closestTo(key, [...keys, ...Object.keys(elsewhere)]);
    if (near === undefined) return `the keys here are ${keys.join(", ")}`;
    return keys.includes(near) ? `did you mean ${near}?` : `${near} belongs ${elsewhere[near]}`;
  };
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `no such key; ${cureFor(issue.keys[0])}`
        : "give keys with values, as in 'key: value'",
  });
}
