// Keeps text from the wire or from users as text, wherever the output is opened.

/** JSON.stringify leaves some characters as they are that steer a terminal. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    character.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}

/**
 * An apostrophe keeps a spreadsheet from running a formula. In many locales, a semicolon starts a cell too.
 * The escapes are the full-width signs, spelled so because a bundle of pure ASCII loads faster.
 */
export function csvText(text: string): string {
  const inert = text.replace(/(^|;)(?=[\s"]*[-=+@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
