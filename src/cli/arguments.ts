// Turns the text of an option into its type, or says what is wrong with it.
import { InvalidArgumentError } from "commander";
import { COLLECTIONS, type CollectionName } from "../modules/modules.ts";
import { type Endpoint, parseEndpoint } from "../snmp/agent/endpoint.ts";

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}`);
  };
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError("Give a number above 0, such as 0.5 or 10");
}

export function endpoint(text: string): Endpoint {
  const parsed = parseEndpoint(text);
  if (parsed) return parsed;
  throw new InvalidArgumentError("Give an IP address and a port, such as 0.0.0.0:161 or [::1]:1161");
}

export function nonEmpty(text: string): string {
  if (text === "") throw new InvalidArgumentError("It cannot be empty");
  return text;
}

export function collectionList(text: string): CollectionName[] {
  const names = text.split(",").map((name) => name.trim());
  if (text === "none") return [];
  return names.map((name) => {
    const known = COLLECTIONS.find((collection) => collection === name);
    if (known) return known;
    throw new InvalidArgumentError(`Choose from ${COLLECTIONS.join(", ")}, or give none`);
  });
}

/** For an option that can be given more than once. */
export function repeated<Value>(parse: (text: string) => Value): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
