// The time range of the traffic views. The address has it as `range`: a preset's name, or two times with ".." between.

/** In milliseconds since 1970. An end that is left out is open. */
export interface Span {
  readonly from?: number;
  readonly to?: number;
}

export const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

/** Hours of the reader's day. Before `isLastFrom`, last night is still the one before. */
const NIGHT = { start: 20, end: 8, isLastFrom: 4 };

function lastNight(now: number): Span {
  const day = new Date(now);
  if (day.getHours() < NIGHT.isLastFrom) day.setDate(day.getDate() - 1);
  const at = (days: number, hour: number): number =>
    new Date(day.getFullYear(), day.getMonth(), day.getDate() + days, hour).getTime();
  return { from: at(-1, NIGHT.start), to: Math.min(at(0, NIGHT.end), now) };
}

const latest = (length: number) => (now: number) => ({ from: now - length, to: now });

export const PRESETS: readonly (readonly [name: string, title: string, spanAt: (now: number) => Span])[] = [
  ["hour", "Last hour", latest(HOUR_MS)],
  ["night", "Last night", lastNight],
  ["week", "Week", latest(7 * 24 * HOUR_MS)],
  ["all", "All", () => ({})],
];

/** Undefined for the live figures. A preset ends at the last whole minute, which is as far as the link is archived. */
export function spanOf(range = ""): Span | undefined {
  const preset = PRESETS.find(([name]) => name === range);
  if (preset) return preset[2](Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS);
  const [from, to] = range.split("..").map(Date.parse);
  return from < to ? { from, to } : undefined;
}

export function timeText(milliseconds: number | undefined): string | undefined {
  return milliseconds === undefined ? undefined : new Date(milliseconds).toISOString().replace(".000", "");
}

/** Widened to whole minutes, as the archive's steps are. */
export function rangeOf(from: number, to: number): string {
  const ends = [Math.floor(from / MINUTE_MS), Math.floor(to / MINUTE_MS) + Number(to % MINUTE_MS > 0)];
  return ends.map((minutes) => timeText(minutes * MINUTE_MS)).join("..");
}

/** As the archive and the recording take it. */
export function spanQuery({ from, to }: Span) {
  return { from: timeText(from), to: timeText(to) };
}
