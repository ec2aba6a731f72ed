// Rules that only a SET must meet: see `Syntax.setRule`.
import { isAscii, isUtf8 } from "node:buffer";
import type { Value } from "../wire/value.ts";

export interface SetRule {
  allows(value: Value): boolean;
  /** Tells a manager what the rule wants. */
  readonly demand: string;
}

export function octetsRule(allows: (octets: Uint8Array) => boolean, demand: string): SetRule {
  return { allows: ({ value }) => value instanceof Uint8Array && allows(value), demand };
}

const [NUL, LF, CR] = [0, 10, 13];

/** What a DisplayString may hold (RFC 2579). */
export function isNvtAscii(octets: Uint8Array): boolean {
  return isAscii(octets) && octets.every((octet, at) => octet !== CR || [LF, NUL].includes(octets[at + 1]));
}

const NVT_ASCII = octetsRule(isNvtAscii, "the text must be ASCII, with LF or NUL after each CR");
export const UTF_8 = octetsRule(isUtf8, "the text must be UTF-8");

/** In a DISPLAY-HINT, `a` stands for ASCII and `t` for UTF-8 (RFC 2579, section 3.1). */
export function ruleOfHint(displayHint = ""): SetRule | undefined {
  if (/^\d+a$/.test(displayHint)) return NVT_ASCII;
  return /^\d+t$/.test(displayHint) ? UTF_8 : undefined;
}
