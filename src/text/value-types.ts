// The types of the values in flags and in the config file. Both give them as text, so both read them the same way.
import { type Endpoint, parseEndpoint } from "../snmp/wire/endpoint.ts";
import { closestTo } from "./suggest.ts";

/** Its message is the fix, and starts in lower case. */
export class BadValue extends Error {}

export interface ValueType<T> {
  /** Throws BadValue. */
  parse(text: string): T;
  /** For the JSON Schema. */
  readonly schema: Readonly<Record<string, unknown>>;
}

export function textType<T>(parse: (text: string) => T): ValueType<T> {
  return { parse, schema: { type: ["string", "number"] } };
}

export function wholeNumber(min: number, max: number): ValueType<number> {
  return {
    schema: { type: "integer", minimum: min, maximum: max },
    parse(text) {
      const value = /^([-+]?\d+(_\d{3})*|0x[\da-f]+)$/i.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
      if (value >= min && value <= max) return value;
      throw new BadValue(`give a whole number from ${min} to ${max}`);
    },
  };
}

export const positiveNumber: ValueType<number> = {
  schema: { type: "number", exclusiveMinimum: 0 },
  parse(text) {
    const value = Number(text);
    if (value > 0 && Number.isFinite(value)) return value;
    throw new BadValue("give a number above 0, such as 0.5 or 10");
  },
};

export function oneOf<const Choice extends string>(choices: readonly Choice[]): ValueType<Choice> {
  return {
    schema: { enum: choices },
    parse(text) {
      const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
      if (choice !== undefined) return choice;
      const near = closestTo(text, choices);
      throw new BadValue(`${near ? `did you mean ${near}? ` : ""}choose from ${choices.join(", ")}`);
    },
  };
}

export const yesOrNo: ValueType<boolean> = {
  schema: { type: "boolean" },
  parse(text) {
    if (/^(true|yes|on)$/i.test(text)) return true;
    if (/^(false|no|off)$/i.test(text)) return false;
    throw new BadValue("give true or false");
  },
};

export const nonEmpty = textType((text) => {
  if (text === "") throw new BadValue("give a value, or leave it out");
  return text;
});

/** RFC 3411 allows 5 to 32 octets, but not all zeros or all ones. */
export const engineId = textType((text) => {
  const digits = text.replace(/^0x|[\s:]/gi, "").toLowerCase();
  if (/^([\da-f]{2}){5,32}$/.test(digits) && !/^(0+|f+)$/.test(digits)) return digits;
  throw new BadValue("give 5 to 32 octets in hexadecimal, such as 80001f880470726f626531");
});

export const listenAddress = textType((text): Endpoint => {
  const endpoint = parseEndpoint(text);
  if (endpoint) return endpoint;
  throw new BadValue("give an IP address and a port, such as 0.0.0.0:161 or [::1]:1161");
});

const TRAP_PORT = 162;

export const receiverAddress = textType((text): Endpoint => {
  const endpoint = parseEndpoint(text) ?? parseEndpoint(`${text}:${TRAP_PORT}`);
  if (endpoint && endpoint.port > 0) return endpoint;
  throw new BadValue("give an IP address and a port, such as 192.0.2.9:162 or [2001:db8::9]:162");
});

/** Names with commas between them, or "none". */
export function nameList<const Name extends string>(names: readonly Name[]): ValueType<Name[]> {
  const name = oneOf(names);
  return textType((text) =>
    text.toLowerCase() === "none" ? [] : text.split(",").map((each) => name.parse(each.trim())),
  );
}
