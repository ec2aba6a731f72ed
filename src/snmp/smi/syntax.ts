import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { type NumberTag, Tag, type Value } from "../wire/value.ts";
import { ruleOfHint, type SetRule } from "./set-rules.ts";

/** A named type that a MIB module defines (RFC 2579). */
export interface Convention {
  readonly name: string;
  readonly module: string;
  readonly description: string;
  readonly displayHint?: string;
  /** The SMI text of the type that it is made from. */
  readonly base: string;
}

/** How a person writes a value, in the config file. */
export type Form =
  | { readonly kind: "number"; readonly min: number; readonly max: number }
  | { readonly kind: "label"; readonly numbers: Readonly<Record<string, number>> }
  | { readonly kind: "text" | "hex" | "ipv4" | "object" | "source" | "endpoint" };

/** An SMI type, and the type `T` that its values have in our code. */
export interface Syntax<T> {
  readonly tag: Tag;
  /** As it is written in a SYNTAX clause. */
  readonly smi: string;
  readonly convention?: Convention;
  readonly form: Form;
  encode(value: T): Value;
  /** Takes a manager's value, or throws a Refusal. */
  decode(value: Value): T;
  /**
   * A further rule that only a SET must meet. It is not applied to the config file and the saved state: a value there
   * that breaks it does no harm, and refusing one would keep the probe from starting, or take a whole row out of use.
   */
  readonly setRule?: SetRule;
  /** As it is written in a DEFVAL clause. */
  literal?(value: T): string;
}

/** Its SMI text, or that of the type which its convention is made from. */
export function baseOf({ convention, smi }: Syntax<unknown>): string {
  return convention?.base ?? smi;
}

export const INTEGER32_MIN = -(2 ** 31);
export const INTEGER32_MAX = 2 ** 31 - 1;
export const UNSIGNED32_MAX = 2 ** 32 - 1;

function wrongType(expected: string): Refusal {
  return new Refusal(ErrorStatus.WrongType, `the value must be of type ${expected}`);
}

function numeric(tag: NumberTag, smi: string, min: number, max: number): Syntax<number> {
  return {
    tag,
    smi,
    form: { kind: "number", min, max },
    encode: (value) => ({ tag, value }),
    decode(value) {
      if (value.tag !== tag) throw wrongType(smi);
      if (value.value >= min && value.value <= max) return value.value;
      throw new Refusal(ErrorStatus.WrongValue, `the value must be from ${min} to ${max}`);
    },
    literal: String,
  };
}

export function integer(min: number, max: number): Syntax<number> {
  return numeric(Tag.Integer, `Integer32 (${min}..${max})`, min, max);
}

export function unsigned(min: number, max: number): Syntax<number> {
  return numeric(Tag.Gauge32, `Unsigned32 (${min}..${max})`, min, max);
}

export const integer32 = numeric(Tag.Integer, "Integer32", INTEGER32_MIN, INTEGER32_MAX);
export const notNegative = integer(0, INTEGER32_MAX);
export const unsigned32 = numeric(Tag.Gauge32, "Unsigned32", 0, UNSIGNED32_MAX);
export const timeTicks = numeric(Tag.TimeTicks, "TimeTicks", 0, UNSIGNED32_MAX);

/** Sticks at its maximum, as a gauge must. */
export const gauge32: Syntax<number | bigint> = {
  ...numeric(Tag.Gauge32, "Gauge32", 0, UNSIGNED32_MAX),
  encode: (value) => ({ tag: Tag.Gauge32, value: Math.min(Number(value), UNSIGNED32_MAX) }),
};

/** Takes a count of any size, and serves its low 32 bits. */
export const counter32: Syntax<number | bigint> = {
  ...numeric(Tag.Counter32, "Counter32", 0, UNSIGNED32_MAX),
  encode: (value) => ({
    tag: Tag.Counter32,
    value: typeof value === "bigint" ? Number(BigInt.asUintN(32, value)) : value >>> 0,
  }),
};

export const counter64: Syntax<bigint> = {
  tag: Tag.Counter64,
  smi: "Counter64",
  form: { kind: "number", min: 0, max: Number.MAX_SAFE_INTEGER },
  encode: (value) => ({ tag: Tag.Counter64, value: BigInt.asUintN(64, value) }),
  decode(value) {
    if (value.tag !== Tag.Counter64) throw wrongType("Counter64");
    return value.value;
  },
};

function namedNumbers(numbers: Readonly<Record<string, number>>): string {
  return Object.entries(numbers)
    .map(([label, number]) => `${label}(${number})`)
    .join(", ");
}

/** An INTEGER with named values. Our code sees the names. */
export function enumeration<const Label extends string>(numbers: Record<Label, number>): Syntax<Label> {
  const labels = new Map<number, Label>();
  for (const label in numbers) labels.set(numbers[label], label);
  return {
    tag: Tag.Integer,
    smi: `INTEGER { ${namedNumbers(numbers)} }`,
    form: { kind: "label", numbers },
    encode: (label) => ({ tag: Tag.Integer, value: numbers[label] }),
    decode(value) {
      if (value.tag !== Tag.Integer) throw wrongType("INTEGER");
      const label = labels.get(value.value);
      if (label !== undefined) return label;
      throw new Refusal(ErrorStatus.WrongValue, `the value must be one of ${namedNumbers(numbers)}`);
    },
    literal: String,
  };
}

function octets(tag: Tag.OctetString | Tag.IpAddress | Tag.Opaque, smi: string): Syntax<Uint8Array> {
  return {
    tag,
    smi,
    form: { kind: "hex" },
    encode: (value) => ({ tag, value }),
    decode(value) {
      if (value.tag !== tag) throw wrongType(smi);
      return value.value;
    },
    literal: (value) => `'${Buffer.from(value).toString("hex")}'H`,
  };
}

export const octetString = octets(Tag.OctetString, "OCTET STRING");
/** The same on the wire, but written as text. */
export const textString: Syntax<Uint8Array> = { ...octetString, form: { kind: "text" } };
export const ipAddress: Syntax<Uint8Array> = {
  ...sized(octets(Tag.IpAddress, "IpAddress"), 4, 4),
  smi: "IpAddress",
  form: { kind: "ipv4" },
};
export const opaque = octets(Tag.Opaque, "Opaque");

/** Narrows a string type to lengths from `min` to `max`. */
export function sized(base: Syntax<Uint8Array>, min: number, max: number): Syntax<Uint8Array> {
  return {
    ...base,
    smi: `${base.smi} (SIZE (${min === max ? min : `${min}..${max}`}))`,
    decode(value) {
      const string = base.decode(value);
      if (string.length >= min && string.length <= max) return string;
      throw new Refusal(ErrorStatus.WrongLength, `the value must be ${min} to ${max} octets long`);
    },
  };
}

/** A set of named bits, of which bit 0 is the first octet's highest. */
export function bits<const Label extends string>(numbers: Record<Label, number>): Syntax<readonly Label[]> {
  const labels: Label[] = [];
  for (const label in numbers) labels.push(label);
  const size = (Math.max(...Object.values<number>(numbers)) >> 3) + 1;
  return {
    tag: Tag.OctetString,
    smi: `BITS { ${namedNumbers(numbers)} }`,
    form: { kind: "hex" },
    encode(set) {
      const string = new Uint8Array(size);
      for (const label of set) string[numbers[label] >> 3] |= 0x80 >> (numbers[label] & 7);
      return octetString.encode(string);
    },
    decode(value) {
      const string = octetString.decode(value);
      return labels.filter((label) => string[numbers[label] >> 3] & (0x80 >> (numbers[label] & 7)));
    },
  };
}

export const objectIdentifier: Syntax<Oid> = {
  tag: Tag.ObjectIdentifier,
  smi: "OBJECT IDENTIFIER",
  form: { kind: "object" },
  encode: (value) => ({ tag: Tag.ObjectIdentifier, value }),
  decode(value) {
    if (value.tag !== Tag.ObjectIdentifier) throw wrongType("OBJECT IDENTIFIER");
    return value.value;
  },
};

/**
 * Refuses, as wrongValue, the values that `isAllowed` rejects. `rule` is the error message, and says which are allowed.
 */
export function restricted<T>(base: Syntax<T>, isAllowed: (value: T) => boolean, rule: string): Syntax<T> {
  return {
    ...base,
    decode(given) {
      const value = base.decode(given);
      if (isAllowed(value)) return value;
      throw new Refusal(ErrorStatus.WrongValue, rule);
    },
  };
}

/** Gives a type a name. Its definition is written into `module`'s file in mibs/. */
export function convention<T>(
  module: string,
  name: string,
  base: Syntax<T>,
  description: string,
  displayHint?: string,
): Syntax<T> {
  const setRule = ruleOfHint(displayHint) ?? base.setRule;
  return { ...base, smi: name, setRule, convention: { name, module, description, displayHint, base: base.smi } };
}
