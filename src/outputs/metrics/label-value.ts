/**
 * Characters that can steer a terminal or reorder the text around them, and halves of surrogate pairs. The backslash
 * of text that looks like an escape is among them, so that two different values never become one series.
 */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|\\(?=u\{)/gu;

/** A label's value as both outputs carry it. It may come from the wire, so ESC is spelled `\u{1b}`, as in the log. */
export function labelValue(value: string | number): string {
  if (typeof value === "number") return String(value);
  return value.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
