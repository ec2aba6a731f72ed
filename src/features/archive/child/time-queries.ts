// The queries whose answers have a row for each step of time. A step in which nothing was watched is a gap, not a zero.
import type { LinkPoint, PeriodTotal, Point, Series, Steps, Traffic, Value } from "../query/answers.ts";
import { BadQuestion } from "../query/child-process.ts";
import type { Key, Question } from "../query/question.ts";
import { extentOf } from "../store/snapshot.ts";
import { ceilTo, DAY_US, floorTo, HOUR_US, LINK_COUNTS, MINUTE_US, OTHER } from "../store/tables.ts";
import { stepOf } from "./database.ts";
import { type Answerer, LAST_SEEN, namesOf, TRAFFIC_SUMS } from "./list-queries.ts";
import type { Reading } from "./reading.ts";
import { type Selection, spanOf, type TrafficRows, timeOf } from "./selection.ts";

const USUAL_POINTS = 360;
const MOST_POINTS = 1500;
const USUAL_STEPS_US = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => minutes * MINUTE_US);

interface Grid {
  readonly selection: Selection;
  readonly stepUs: number;
  readonly times: readonly number[];
  readonly steps: Steps;
}

/** Widens the range to whole steps. With `isOfTraffic`, the step is whole hours if some of the range has no finer ones. */
function gridFor(reading: Reading, question: Question & { readonly stepUs?: number }, isOfTraffic: boolean): Grid {
  const extent = extentOf(reading.files);
  const from =
    question.fromUs ?? Math.min(extent?.fromUs ?? Number.POSITIVE_INFINITY, (question.toUs ?? 1000 * Date.now()) - 1);
  const to = question.toUs ?? Math.max(extent?.toUs ?? 0, from + 1);
  const least = (to - from) / USUAL_POINTS;
  let stepUs = question.stepUs ?? USUAL_STEPS_US.find((each) => each >= least) ?? ceilTo(least, DAY_US);
  const hasOnlyHours = reading.files.some(
    ({ table, hasMinutes, firstUs, lastUs }) =>
      table === "hours" && !hasMinutes && lastUs + HOUR_US > from && firstUs < to,
  );
  if (isOfTraffic && hasOnlyHours) stepUs = ceilTo(stepUs, HOUR_US);
  const [fromUs, toUs] = [floorTo(Math.max(from, 0), stepUs), ceilTo(to, stepUs)];
  const length = Math.round((toUs - fromUs) / stepUs);
  if (length > MOST_POINTS)
    throw new BadQuestion(`step: that would be ${length} steps (give one that makes at most ${MOST_POINTS})`);
  return {
    selection: reading.select({ ...question, fromUs, toUs }, stepUs),
    stepUs,
    times: Array.from({ length }, (_, at) => fromUs + at * stepUs),
    steps: { ...spanOf(fromUs, toUs), stepSeconds: stepUs / 1e6 },
  };
}

type LinkSums = Omit<LinkPoint, "time">;

/** By the start of the step. Of several sources, the one that was watched longest gives the seconds. */
async function linkSums({ database }: Reading, selection: Selection, stepUs: number): Promise<Map<number, LinkSums>> {
  const sums = LINK_COUNTS.map((each) => `sum(${each}) AS ${each}`);
  const rows = await database.rows<LinkSums & { step: number }>(
    `SELECT step, least(max(watchedMs), ${stepUs / 1000}) / 1000 AS watchedSeconds, ${sums}
      FROM (SELECT ${stepOf("time", stepUs)} AS step, source, sum(watchedMs) AS watchedMs, ${sums}
        FROM ${selection.rowsOf("link")} GROUP BY ALL) GROUP BY step`,
  );
  return new Map(rows.map(({ step, ...counts }) => [step, counts]));
}

const LINK_GAP: LinkSums = {
  watchedSeconds: 0,
  frames: null,
  octets: null,
  broadcastFrames: null,
  multicastFrames: null,
  badFrames: null,
  lostFrames: null,
};

export const link: Answerer<"link"> = async (reading, question) => {
  const { selection, stepUs, times, steps } = gridFor(reading, question, false);
  const sums = await linkSums(reading, selection, stepUs);
  return {
    ...selection.basis,
    ...steps,
    rows: times.map((time) => ({ time: timeOf(time), ...(sums.get(time) ?? LINK_GAP) })),
  };
};

/** The largest keys, and the octets of each of them and of the rest by step. */
async function stacksOf({ database }: Reading, traffic: TrafficRows, by: Key, top: number, stepUs: number) {
  const found = await database.rows<{ key: Value; octets: number; lastUs: number }>(
    `SELECT ${by} AS key, sum(octets) AS octets, ${LAST_SEEN} FROM ${traffic.summed} GROUP BY ${by}
      HAVING ${by}::VARCHAR IS DISTINCT FROM '${OTHER}' ORDER BY sum(octets) DESC, ${by} LIMIT ${database.bind(top)}`,
  );
  const names =
    by === "host"
      ? await namesOf(
          database,
          traffic,
          found.map(({ key, lastUs }) => [key, lastUs]),
        )
      : [];
  const largest = found.map(({ key, octets }, at) => ({ key, name: names[at] ?? null, octets }));
  const cases = largest.map(
    ({ key }, at) => `WHEN ${by} ${key === null ? "IS NULL" : `= ${database.bind(key)}`} THEN ${at}`,
  );
  const cells = await database.rows<{ step: number; place: number; octets: number }>(
    `SELECT ${stepOf("time", stepUs)} AS step, CASE WHEN false THEN 0 ${cases.join(" ")} ELSE ${largest.length} END AS place,
      sum(octets) AS octets FROM ${traffic.all} GROUP BY ALL`,
  );
  const rest = cells.reduce((sum, { place, octets }) => (place === largest.length ? sum + octets : sum), 0);
  const keys: Series["keys"] = rest > 0 ? [...largest, { key: OTHER, name: null, octets: rest }] : largest;
  const stacks = new Map<number, number[]>();
  for (const { step, place, octets } of cells.filter(({ place }) => place < keys.length)) {
    const stack = stacks.get(step) ?? keys.map(() => 0);
    stack[place] = octets;
    stacks.set(step, stack);
  }
  return { keys, stacks };
}

export const series: Answerer<"series"> = async (reading, { by, top, ...question }) => {
  const { selection, stepUs, times, steps } = gridFor(reading, question, true);
  const traffic = await selection.traffic(by ? [by] : []);
  const { basis, leftOut } = selection;
  const stacked = by && (await stacksOf(reading, traffic, by, top, stepUs));
  const keys = stacked?.keys ?? [];
  // By host, a record is there twice.
  const plain = reading.select({ ...question, fromUs: selection.fromUs, toUs: selection.toUs }, stepUs);
  const { all } = by === "host" ? await plain.traffic([]) : traffic;
  const sums = await reading.database.rows<Traffic & { step: number }>(
    `SELECT ${stepOf("time", stepUs)} AS step, ${TRAFFIC_SUMS} FROM ${all} GROUP BY ALL`,
  );
  const totals = new Map(sums.map(({ step, ...amounts }) => [step, amounts]));
  const watched = await linkSums(reading, selection, stepUs);
  const rows = times.map((step): Point => {
    const point = { time: timeOf(step), watchedSeconds: watched.get(step)?.watchedSeconds ?? 0 };
    const isLeftOut = leftOut && step < leftOut.toUs && step + stepUs > leftOut.fromUs;
    if (isLeftOut || !(totals.has(step) || watched.has(step))) {
      return { ...point, packets: null, octets: null, flows: null, stack: null };
    }
    const stack = stacked?.stacks.get(step) ?? keys.map(() => 0);
    return { ...point, packets: 0, octets: 0, flows: 0, ...totals.get(step), stack };
  });
  return { ...basis, ...steps, keys, rows };
};

export const totals: Answerer<"totals"> = async (reading, { per, timeZone, ...question }) => {
  const calendar = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short" });
  const minute = new Intl.DateTimeFormat("sv-SE", { timeZone, minute: "numeric" });
  const { fromUs = 0, toUs = 0 } = extentOf(reading.files) ?? {};
  const isOnTheHour = [fromUs, toUs].every((time) => Number(minute.format(floorTo(time, HOUR_US) / 1000)) === 0);
  const stepUs = isOnTheHour ? HOUR_US : 15 * MINUTE_US;
  const selection = reading.select(question, stepUs);
  const sums = await reading.database.rows<Traffic & { step: number; sentOctets: number }>(
    `SELECT ${stepOf("time", stepUs)} AS step, ${TRAFFIC_SUMS}, sum(sentOctets) AS sentOctets
      FROM ${(await selection.traffic([])).all} GROUP BY ALL`,
  );
  const periods = new Map<string, Record<keyof Traffic | "watchedSeconds" | "sentOctets", number>>();
  const periodAt = (step: number) => {
    const name = calendar.format(step / 1000).slice(0, per === "day" ? 10 : 7);
    const period = periods.get(name) ?? { watchedSeconds: 0, packets: 0, octets: 0, flows: 0, sentOctets: 0 };
    periods.set(name, period);
    return period;
  };
  const { leftOut } = selection;
  for (const [step, { watchedSeconds }] of await linkSums(reading, selection, stepUs)) {
    if (!leftOut || step >= leftOut.toUs || step + stepUs <= leftOut.fromUs)
      periodAt(step).watchedSeconds += watchedSeconds;
  }
  for (const row of sums) {
    const period = periodAt(row.step);
    for (const amount of ["packets", "octets", "flows", "sentOctets"] as const) period[amount] += row[amount];
  }
  const hasHost = question.filters.host !== undefined;
  const rows = [...periods].map(
    ([period, sum]): PeriodTotal => ({
      period,
      ...sum,
      sentOctets: hasHost ? sum.sentOctets : null,
      receivedOctets: hasHost ? sum.octets - sum.sentOctets : null,
    }),
  );
  return { ...selection.basis, rows: rows.sort((a, b) => a.period.localeCompare(b.period)) };
};
