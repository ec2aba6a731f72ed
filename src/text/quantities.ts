// Sizes, durations, rates and large counts, with units as people type them. A bare number is in the option's own unit.
import { BadValue, textType, type ValueType, wholeNumber } from "./value-types.ts";

const NUMBER = String.raw`(\d+(?:_\d{3})*(?:\.\d+)?|\.\d+)`;
const PREFIXES = ["", "k", "m", "g", "t"];

const SIZE = new RegExp(String.raw`^${NUMBER}\s*(?:([kmgt])i?(?:b|bytes?)?|b|bytes?|octets?)$`, "i");
const RATE = new RegExp(String.raw`^${NUMBER}\s*([kmgt]?)(?:(?:b|bits?)(?:/s|/sec|ps)?|b?e)?$`, "i");
const COUNT = new RegExp(String.raw`^([-+]?)${NUMBER}\s*([kKMGT])$`);
const DURATION_TERM = new RegExp(String.raw`${NUMBER}\s*([a-z]+)\s*`, "giy");

const OCTETS_IN = { octets: 1, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };
const MILLISECONDS_IN = {
  milliseconds: 1,
  centiseconds: 10,
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: 86_400_000,
};

export type SizeUnit = keyof typeof OCTETS_IN;
export type TimeUnit = keyof typeof MILLISECONDS_IN;

const TIME_WORDS: readonly (readonly [RegExp, milliseconds: number])[] = [
  [/^(ms|msecs?|milliseconds?)$/i, MILLISECONDS_IN.milliseconds],
  [/^(s|secs?|seconds?)$/i, MILLISECONDS_IN.seconds],
  [/^(mins?|minutes?)$/i, MILLISECONDS_IN.minutes],
  // A capital M is a month to systemd.
  [/^m$/, MILLISECONDS_IN.minutes],
  [/^(h|hrs?|hours?)$/i, MILLISECONDS_IN.hours],
  [/^(d|days?)$/i, MILLISECONDS_IN.days],
  [/^(w|weeks?)$/i, 7 * MILLISECONDS_IN.days],
];

/** Without the error of binary fractions, by which 1.1 * 1000 is no whole number. */
function times(digits: string, factor: number): number {
  return Number((Number(digits.replaceAll("_", "")) * factor).toPrecision(15));
}

function powerOf(prefix = ""): number {
  return PREFIXES.indexOf(prefix.toLowerCase());
}

/** NaN unless the text is a size with a unit. Every prefix is binary, as for dd, Docker and systemd. */
function octetsIn(text: string): number {
  const [, digits, prefix] = SIZE.exec(text) ?? [];
  return digits === undefined ? Number.NaN : Number(digits.replaceAll("_", "")) * 1024 ** powerOf(prefix);
}

/** NaN unless the text is one or more numbers, each with a unit, such as 1h30m. */
export function millisecondsIn(text: string): number {
  const terms = [...text.matchAll(DURATION_TERM)];
  if (terms.length === 0 || terms.map(([term]) => term).join("") !== text) return Number.NaN;
  const factorOf = (word: string): number => TIME_WORDS.find(([pattern]) => pattern.test(word))?.[1] ?? Number.NaN;
  return terms.reduce((sum, [, digits, word]) => sum + times(digits, factorOf(word)), 0);
}

/** For editors. It lets through any unit, which `parse` then judges. */
function orWithUnit(bare: ValueType<number>["schema"]): ValueType<number>["schema"] {
  return { anyOf: [bare, { type: "string", pattern: "^[-+]?[0-9.]" }] };
}

/** A whole number from `min` to `max`: bare, or what `convert` makes of text with a unit, which is NaN for other text. */
function wholeQuantity(min: number, max: number, convert: (text: string) => number, fix: string): ValueType<number> {
  const bare = wholeNumber(min, max);
  return {
    schema: orWithUnit(bare.schema),
    parse(text) {
      const value = convert(text.trim());
      if (Number.isInteger(value) && value >= min && value <= max) return value;
      try {
        return bare.parse(text);
      } catch (error) {
        throw error instanceof BadValue ? new BadValue(`${error.message}${fix}`) : error;
      }
    },
  };
}

/** Such as 512M, 64MiB or 1.5 GB. The value and its limits are in `unit`; part of a unit is rounded up. */
export function size(unit: SizeUnit, min: number, max: number): ValueType<number> {
  const convert = (text: string): number => {
    const value = octetsIn(text) / OCTETS_IN[unit];
    return value < min ? Number.NaN : Math.ceil(value);
  };
  const examples = { octets: "512B or 1K", KiB: "512K or 8M", MiB: "64M or 1G", GiB: "2G or 1T" };
  return wholeQuantity(min, max, convert, ` (${unit}), or a size in that range with a unit, as in ${examples[unit]}`);
}

/** Such as 30s, 5min or 1h30m. The value and its limits are in `unit`, of which it must be a whole number. */
export function duration(unit: TimeUnit, min: number, max: number): ValueType<number> {
  const convert = (text: string): number => millisecondsIn(text) / MILLISECONDS_IN[unit];
  return wholeQuantity(min, max, convert, ` (${unit}), or such a time with a unit, as in 30s, 5m or 1h`);
}

/** A duration in seconds that may have a fraction, such as 0.5 or 500ms. */
export function positiveSeconds(max = Number.MAX_VALUE): ValueType<number> {
  return {
    schema: orWithUnit({ type: "number", exclusiveMinimum: 0 }),
    parse(text) {
      const value = Number(text) || millisecondsIn(text.trim()) / 1000;
      if (!(value > 0 && Number.isFinite(value))) {
        throw new BadValue("give a number above 0 (seconds), or a time with a unit, as in 500ms, 30s or 5m");
      }
      if (value > max) throw new BadValue(`give at most ${max} seconds`);
      return value;
    },
  };
}

/** A whole number that may have a decimal prefix, such as 200k or 1.5M. */
export function largeNumber(min: number, max: number): ValueType<number> {
  const convert = (text: string): number => {
    const [, sign, digits, prefix] = COUNT.exec(text) ?? [];
    return digits === undefined ? Number.NaN : (sign === "-" ? -1 : 1) * times(digits, 1000 ** powerOf(prefix));
  };
  return wholeQuantity(min, max, convert, "");
}

/** NaN unless the text is a rate. Its prefixes are decimal. */
function bitsPerSecondIn(text: string): number {
  // A capital B by itself is octets, which may or may not be what was meant.
  const [, digits, prefix] = (/B(ps|\/s|\/sec)?\s*$/.test(text) ? null : RATE.exec(text.trim())) ?? [];
  return digits === undefined ? Number.NaN : Math.round(times(digits, 1000 ** powerOf(prefix)));
}

/** A rate whose bare number is in kbit/s. */
export function kilobitRate(min: number, max: number): ValueType<number> {
  const convert = (text: string): number => (/[a-z]/i.test(text) ? bitsPerSecondIn(text) / 1000 : Number.NaN);
  return wholeQuantity(min, max, convert, " (kbit/s), or such a rate with a unit, as in 512k or 8M");
}

/** In bits per second: 100M, 10g, 1Gb, 2.5 Gbit/s, 10GbE. */
export const bitRate = textType((text) => {
  const value = bitsPerSecondIn(text);
  if (value > 0 && Number.isSafeInteger(value)) return value;
  throw new BadValue("give bits per second, such as 100M or 2.5G");
});
