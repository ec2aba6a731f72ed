// Numbers as people read them. Prefixes are decimal.
const PREFIXES = ["", "k", "M", "G", "T", "P", "E"];
export const NOTHING = "–";

const whole = new Intl.NumberFormat("en");
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

function scaled(value: number, unit: string): string {
  const rounded = Math.abs(Number(value.toPrecision(3)));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), PREFIXES.length - 1);
  return `${threeDigits.format(value / 1000 ** power)} ${PREFIXES[power]}${unit}`.trim();
}

export const count = (value: number): string => whole.format(value);
export const roughCount = (value: number): string => scaled(value, "");
export const octets = (value: number): string => scaled(value, "B");
export const bitRate = (value: number): string => scaled(value, "bit/s");

export function percent(share: number): string {
  if (share > 0 && share < 0.0001) return "<0.01%";
  return `${Number((100 * share).toFixed(share < 0.01 ? 2 : 1))}%`;
}

/** A list's rows can be a few frames ahead of its `sourceOctets`. */
export function shareOf(octets: number, sourceOctets: number | null | undefined): string {
  return sourceOctets ? percent(Math.min(octets / sourceOctets, 1)) : NOTHING;
}

export function plural(amount: number, noun: string, nouns = `${noun}s`): string {
  return `${count(amount)} ${amount === 1 ? noun : nouns}`;
}

/** In its two largest units. */
export function duration(seconds: number): string {
  const all = Math.max(Math.round(seconds), 0);
  const amounts = [all / 86_400, (all / 3600) % 24, (all / 60) % 60, all % 60].map(Math.floor);
  const parts = ["d", "h", "min", "s"].map((unit, place) => (amounts[place] > 0 ? `${amounts[place]} ${unit}` : ""));
  const first = parts.findIndex(Boolean);
  return first < 0
    ? "0 s"
    : parts
        .slice(first, first + 2)
        .join(" ")
        .trim();
}

/** From microseconds. */
export function delay(microseconds: number | null): string {
  if (microseconds === null) return NOTHING;
  const milliseconds = Number((microseconds / 1000).toPrecision(3));
  return milliseconds < 1000
    ? `${threeDigits.format(milliseconds)} ms`
    : `${threeDigits.format(milliseconds / 1000)} s`;
}

/** In the reader's time zone, with the date unless it is today's. */
export function timeOfDay(milliseconds: number): string {
  const time = new Date(milliseconds);
  const day = time.toDateString() === new Date().toDateString() ? "" : `${time.toLocaleDateString("sv")} `;
  return day + time.toLocaleTimeString("sv");
}

/** An error of the API, which starts in lower case. */
export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}
