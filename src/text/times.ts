/** Beyond the year 9999, RFC 3339 has no form. */
const LAST_SECOND = 253_402_300_799;
const SECONDS_PER_DAY = 86_400;
const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, "0"));

/** A Date is slow, and most times are of the same day as the one before. */
const last = { day: Number.NaN, text: "" };

/** RFC 3339 in UTC, with microseconds. Null for a time that it cannot express. */
export function formatTime(microseconds: number): string | null {
  const seconds = Math.floor(microseconds / 1e6);
  if (!(seconds >= 0 && seconds <= LAST_SECOND)) return null;
  const day = Math.floor(seconds / SECONDS_PER_DAY);
  if (day !== last.day) {
    last.day = day;
    last.text = new Date(1000 * seconds).toISOString().slice(0, "0000-00-00T".length);
  }
  const ofDay = seconds - day * SECONDS_PER_DAY;
  const fraction = String(1e6 + Math.min(Math.max(microseconds - 1e6 * seconds, 0), 999_999)).slice(1);
  const [hour, minute] = [TWO_DIGITS[(ofDay / 3600) | 0], TWO_DIGITS[((ofDay / 60) | 0) % 60]];
  return `${last.text}${hour}:${minute}:${TWO_DIGITS[ofDay % 60]}.${fraction}Z`;
}
