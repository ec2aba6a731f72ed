// The form of the tables that say what a template asks of a link.
import type { Attribute, Seen } from "../ppp/checks.ts";
import type { Conduct } from "../ppp/conduct.ts";
import { type Expectation, expectation } from "../ppp/intent.ts";
import { PARTS } from "./attributes.ts";
import type { Template } from "./template-rules.ts";

export interface Rule {
  /** The attribute that must be valid for the rule to apply. */
  readonly key: keyof Template;
  /** What the probe must record beyond the state that every link has: its conduct, or also what its data shows. */
  readonly needs: "state" | "conduct" | "data";
  /** A false value stands for a setting that asks nothing of a link. */
  expect(template: Template): Expectation | false | readonly (Expectation | false)[];
}

export function rule(key: Rule["key"], needs: Rule["needs"], expect: Rule["expect"]): Rule {
  return { key, needs, expect };
}

export function isValid(template: Template, key: keyof Template): boolean {
  return PARTS.some(({ columns, validKey }) => template[validKey].includes(columns[key]?.bit ?? ""));
}

/** About the concentrator's conduct. */
export function conducting(
  attribute: Attribute,
  intended: string | number,
  observe: (conduct: Conduct) => Seen | undefined,
): Expectation {
  return expectation(attribute, intended, ({ local: { conduct } }) => conduct && observe(conduct));
}

/** For a fact that says yes or no, and is intended to say no. */
export function never(fact: number | undefined, yes: string, no: string): Seen | undefined {
  return fact === undefined ? undefined : { observed: fact ? yes : no, agrees: !fact };
}
