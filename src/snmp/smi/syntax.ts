import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { type NumberTag, Tag, type Value } from "../wire/value.ts";

/** A named type that a MIB module defines (RFC 2579). */
export interface Convention {
  readonly name: string;
  readonly module: string;
  readonly description: string;
  readonly displayHint?: string;
  /** The SMI text of the type that it is made from. */
  readonly base: string;
}

/** An SMI type, and the type `T` that its values have in our code. */
export interface Syntax<T> {
  readonly tag: Tag;
  /** As it is written in a SYNTAX clause. */
  readonly smi: string;
  readonly convention?: Convention;
  encode(value: T): Value;
  /** Takes a manager's value, or throws a Refusal. */
  decode(value: Value): T;
  /** Takes a value off the front of an index (RFC 2578, section 7.7), or throws a Refusal. */
  takeFromIndex?(index: number[]): T;
  /** As it is written in a DEFVAL clause. */
  literal?(value: T): string;
}

export const INTEGER32_MIN = -(2 ** 31);
export const INTEGER32_MAX = 2 ** 31 - 1;
export const UNSIGNED32_MAX = 2 ** 32 - 1;

function wrongType(expected: string): Refusal {
  return new Refusal(ErrorStatus.WrongType, `the value must be of type ${expected}`);
}

/** A number type whose values are those that `check` does not object to. */
function numeric(tag: NumberTag, smi: string, check: (value: number) => string | undefined): Syntax<number> {
  const checked = (value: number): number => {
    const complaint = check(value);
    if (complaint) throw new Refusal(ErrorStatus.WrongValue, complaint);
    return value;
  };
  return {
    tag,
    smi,
    encode: (value) => ({ tag, value }),
    decode(value) {
      if (value.tag !== tag) throw wrongType(smi);
      return checked(value.value);
    },
    takeFromIndex: (index) => checked(index.shift() ?? Number.NaN),
    literal: String,
  };
}

function between(min: number, max: number): (value: number) => string | undefined {
  return (value) => (value >= min && value <= max ? undefined : `the value must be from ${min} to ${max}`);
}

export function integer(min: number, max: number): Syntax<number> {
  return numeric(Tag.Integer, `Integer32 (${min}..${max})`, between(min, max));
}

export const integer32 = numeric(Tag.Integer, "Integer32", between(INTEGER32_MIN, INTEGER32_MAX));
export const timeTicks = numeric(Tag.TimeTicks, "TimeTicks", between(0, UNSIGNED32_MAX));

/** Sticks at its maximum, as a gauge must. */
export const gauge32: Syntax<number> = {
  ...numeric(Tag.Gauge32, "Gauge32", between(0, UNSIGNED32_MAX)),
  encode: (value) => ({ tag: Tag.Gauge32, value: Math.min(value, UNSIGNED32_MAX) }),
};

/** Takes a count of any size, and serves its low 32 bits. */
export const counter32: Syntax<number | bigint> = {
  ...numeric(Tag.Counter32, "Counter32", between(0, UNSIGNED32_MAX)),
  encode: (value) => ({
    tag: Tag.Counter32,
    value: typeof value === "bigint" ? Number(BigInt.asUintN(32, value)) : value >>> 0,
  }),
};

export const counter64: Syntax<bigint> = {
  tag: Tag.Counter64,
  smi: "Counter64",
  encode: (value) => ({ tag: Tag.Counter64, value: BigInt.asUintN(64, value) }),
  decode(value) {
    if (value.tag !== Tag.Counter64) throw wrongType("Counter64");
    return value.value;
  },
};

/** An INTEGER with named values. Our code sees the names. */
export function enumeration<const Label extends string>(numbers: Record<Label, number>): Syntax<Label> {
  const labels = new Map<number, Label>();
  for (const label in numbers) labels.set(numbers[label], label);
  const list = [...labels].map(([number, label]) => `${label}(${number})`).join(", ");
  return {
    tag: Tag.Integer,
    smi: `INTEGER { ${list} }`,
    encode: (label) => ({ tag: Tag.Integer, value: numbers[label] }),
    decode(value) {
      if (value.tag !== Tag.Integer) throw wrongType("INTEGER");
      const label = labels.get(value.value);
      if (label === undefined) throw new Refusal(ErrorStatus.WrongValue, `the value must be one of ${list}`);
      return label;
    },
    literal: String,
  };
}

function sizeClause(min: number, max: number): string {
  return `(SIZE (${min === max ? min : `${min}..${max}`}))`;
}

function checkSize(octets: Uint8Array, min: number, max: number): Uint8Array {
  if (octets.length >= min && octets.length <= max) return octets;
  throw new Refusal(ErrorStatus.WrongLength, `the value must be ${min} to ${max} octets long`);
}

export const octetString: Syntax<Uint8Array> = {
  tag: Tag.OctetString,
  smi: "OCTET STRING",
  encode: (value) => ({ tag: Tag.OctetString, value }),
  decode(value) {
    if (value.tag !== Tag.OctetString) throw wrongType("OCTET STRING");
    return value.value;
  },
  literal: (value) => `'${Buffer.from(value).toString("hex")}'H`,
};

/** Narrows a string type to lengths from `min` to `max`. */
export function sized(base: Syntax<Uint8Array>, min: number, max: number): Syntax<Uint8Array> {
  return {
    ...base,
    smi: `${base.smi} ${sizeClause(min, max)}`,
    decode: (value) => checkSize(base.decode(value), min, max),
  };
}

export const objectIdentifier: Syntax<Oid> = {
  tag: Tag.ObjectIdentifier,
  smi: "OBJECT IDENTIFIER",
  encode: (value) => ({ tag: Tag.ObjectIdentifier, value }),
  decode(value) {
    if (value.tag !== Tag.ObjectIdentifier) throw wrongType("OBJECT IDENTIFIER");
    return value.value;
  },
};

/** Gives a type a name. Its definition is written into `module`'s file in mibs/. */
export function convention<T>(
  module: string,
  name: string,
  base: Syntax<T>,
  description: string,
  displayHint?: string,
): Syntax<T> {
  return { ...base, smi: name, convention: { name, module, description, displayHint, base: base.smi } };
}
