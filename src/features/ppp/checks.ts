// How a piece of intent is compared with what the wire has shown.
import type { ValueOf } from "../../snmp/smi/declaration.ts";
import type { finding } from "./private-mib.ts";

export type Attribute = ValueOf<typeof finding.columns.attribute>;

/** What the wire has shown of a piece of intent. Undefined stands for no evidence either way. */
export interface Seen {
  readonly observed: string | number;
  readonly agrees: boolean;
}

/** Is told each piece of intent of one subject. */
export type Judge = (attribute: Attribute, intended: string | number, seen: Seen | undefined) => void;

/** A link, whose circuit is 0, or a circuit of a source. */
export interface Subject {
  readonly ifIndex: number;
  readonly circuit?: number;
  readonly name: string;
}

export interface Audited {
  readonly subject: Subject;
  audit(judge: Judge): void;
}

export type Status = "broken" | "notSeen" | "confirmed";

export interface Check {
  readonly subject: Subject;
  readonly attribute: Attribute;
  readonly intended: string;
  readonly observed: string | undefined;
  readonly status: Status;
}

/** Where two modules intend the same, the one with evidence counts. */
export function checksOf({ subject, audit }: Audited): Check[] {
  const checks = new Map<string, Check>();
  audit((attribute, intended, seen) => {
    const key = `${attribute} ${intended}`;
    const before = checks.get(key)?.status;
    if (before === "broken" || (before && !seen)) return;
    const status = seen ? (seen.agrees ? "confirmed" : "broken") : "notSeen";
    checks.set(key, {
      subject,
      attribute,
      intended: String(intended),
      observed: seen && String(seen.observed),
      status,
    });
  });
  return [...checks.values()];
}

export function equalTo<T extends string | number>(
  intended: T,
  observed: T | undefined,
  show: (value: T) => string = String,
): Seen | undefined {
  return observed === undefined ? undefined : { observed: show(observed), agrees: observed === intended };
}

/** Staying below a limit does not show that there is one, so only a value within `margin` of it confirms it. */
export function atMost(limit: number, observed: number | undefined, margin = 0): Seen | undefined {
  return observed === undefined || observed < limit - margin ? undefined : { observed, agrees: observed <= limit };
}

/** Timers drift, and routers add jitter, so a time may be off by 20% plus `slack`. All are in milliseconds. */
export function isAbout(time: number, intended: number, slack = 250): boolean {
  return Math.abs(time - intended) <= intended / 5 + slack;
}

export function inSeconds(milliseconds: number): string {
  return `${Number((milliseconds / 1000).toFixed(milliseconds < 1000 ? 3 : 1))} s`;
}

/** `interval` is in milliseconds. */
export function every(seconds: number, interval: number | undefined, slack?: number): Seen | undefined {
  if (interval === undefined) return undefined;
  return { observed: `every ${inSeconds(interval)}`, agrees: isAbout(interval, 1000 * seconds, slack) };
}
