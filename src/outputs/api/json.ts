/** What a client's `JSON.parse` makes of it. */
export type Parsed<T> = T extends bigint ? number : T extends object ? { [Key in keyof T]: Parsed<T[Key]> } : T;

/** Like `JSON.stringify` for plain data, and writes a 64-bit count with all its digits. */
export function toJson(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`);
  return `{${members.join()}}`;
}
