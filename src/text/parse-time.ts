import { millisecondsIn } from "./quantities.ts";
import { formatTime } from "./times.ts";
import { BadValue } from "./value-types.ts";

const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?`;
const TIME_OF_DAY = new RegExp(`^${CLOCK}$`);
// In a URL, the plus of an offset that was not escaped arrives as a space.
const DATE_TIME = new RegExp(
  String.raw`^(\d{4})-(\d\d)-(\d\d)(?:[T ]${CLOCK}\s*?(?:(Z|UTC)|([-+ ])([01]\d|2[0-3]):?([0-5]\d))?)?$`,
  "i",
);
const TIME_FORMS =
  "give a time such as 2026-03-01T03:00:00Z, a local 2026-03-01 03:00 or 03:00, or 15m for 15 minutes ago";

/** The hour, the minute, the second, and the microseconds. A leap second is the second after it. */
function clockOf(text: string, [hour = "0", minute = "0", second = "0", fraction = ""]: readonly string[]): number[] {
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 60) {
    throw new BadValue(`${text} is no time of day (the last is 23:59:59)`);
  }
  return [hour, minute, second, fraction.padEnd(6, "0").slice(0, 6)].map(Number);
}

/** The local time of day, on the day that is `days` after that of `nearUs`. */
function onDay(nearUs: number, days: number, [hour, minute, second, microseconds]: readonly number[]): number {
  const near = new Date(nearUs / 1000);
  const date = new Date(near.getFullYear(), near.getMonth(), near.getDate() + days, hour, minute, second);
  return 1000 * date.getTime() + microseconds;
}

function dateTime([text, ...parts]: RegExpExecArray): number {
  const [year, month, day] = parts.slice(0, 3).map(Number);
  const [hour, minute, second, microseconds] = clockOf(text, parts.slice(3, 7));
  const [utc, sign, offsetHours = "0", offsetMinutes = "0"] = parts.slice(7);
  if (year < 1970) throw new BadValue("give a time from 1970 on");
  const midnight = new Date(Date.UTC(year, month - 1, day));
  if (midnight.getUTCMonth() !== month - 1) throw new BadValue(`${text.slice(0, 10)} is no day of the calendar`);
  if (!utc && !sign) return 1000 * new Date(year, month - 1, day, hour, minute, second).getTime() + microseconds;
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(offsetHours) + Number(offsetMinutes));
  return 1000 * Date.UTC(year, month - 1, day, hour, minute - offset, second) + microseconds;
}

/**
 * A time as people type it: RFC 3339, a local date with or without a time, a local time of day (the latest that has
 * passed), `now`, or a duration before now. Both `nowUs` and the result are microseconds since 1970. Throws BadValue.
 */
export function parseTime(text: string, nowUs: number): number {
  const trimmed = text.trim();
  if (trimmed.toLowerCase() === "now") return nowUs;
  const withDate = DATE_TIME.exec(trimmed);
  if (withDate) return Math.max(dateTime(withDate), 0);
  const ofDay = TIME_OF_DAY.exec(trimmed);
  if (ofDay) {
    const clock = clockOf(trimmed, ofDay.slice(1));
    return onDay(nowUs, onDay(nowUs, 0, clock) > nowUs ? -1 : 0, clock);
  }
  const ago = millisecondsIn(trimmed.replace(/^-|\s+ago$/gi, ""));
  if (Number.isNaN(ago)) throw new BadValue(TIME_FORMS);
  return Math.max(nowUs - Math.round(1000 * ago), 0);
}

/**
 * The end of a range that starts at `fromUs`. A time of day is the first after the start, so that "02:00 to 04:00" is
 * two hours at 03:00 too. Throws BadValue, also for an end that is not after the start.
 */
export function parseEndTime(text: string, fromUs: number | undefined, nowUs: number): number {
  if (fromUs === undefined) return parseTime(text, nowUs);
  const ofDay = TIME_OF_DAY.exec(text.trim());
  if (ofDay) {
    const clock = clockOf(text.trim(), ofDay.slice(1));
    return onDay(fromUs, onDay(fromUs, 0, clock) > fromUs ? 0 : 1, clock);
  }
  const toUs = parseTime(text, nowUs);
  if (toUs <= fromUs) throw new BadValue(`give a time after the start, which is ${formatTime(fromUs)}`);
  return toUs;
}
