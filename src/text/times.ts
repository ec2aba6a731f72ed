import { TextBuffer } from "./text-buffer.ts";

/** Beyond the year 9999, RFC 3339 has no form. */
const LAST_SECOND = 253_402_300_799;
const SECONDS_PER_DAY = 86_400;
const [COLON, DOT, UTC] = [...":.Z"].map((character) => character.charCodeAt(0));

const TIME_LENGTH = "0000-00-00T00:00:00.000000Z".length;

/** A Date is slow, and most times are of the same day as the one before. */
const last = { day: Number.NaN, text: "" };

/** RFC 3339 in UTC, with microseconds. It writes nothing for a time that RFC 3339 cannot express. */
export function writeTime(out: TextBuffer, microseconds: number): void {
  const seconds = Math.floor(microseconds / 1e6);
  if (!(seconds >= 0 && seconds <= LAST_SECOND)) return;
  const day = Math.floor(seconds / SECONDS_PER_DAY);
  if (day !== last.day) {
    last.day = day;
    last.text = new Date(1000 * seconds).toISOString().slice(0, "0000-00-00T".length);
  }
  const ofDay = (seconds - day * SECONDS_PER_DAY) | 0;
  out.ascii(last.text);
  out.digits((ofDay / 3600) | 0, 2);
  out.character(COLON);
  out.digits(((ofDay / 60) | 0) % 60, 2);
  out.character(COLON);
  out.digits(ofDay % 60, 2);
  out.character(DOT);
  out.digits(Math.min(Math.max(microseconds - 1e6 * seconds, 0), 999_999), 6);
  out.character(UTC);
}

/** The same as a string, or null. */
export function formatTime(microseconds: number): string | null {
  const out = new TextBuffer(TIME_LENGTH);
  writeTime(out, microseconds);
  return out.toString() || null;
}
