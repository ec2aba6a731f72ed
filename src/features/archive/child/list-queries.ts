// The queries whose answers are lists: records, sums, servers, events, and what the archive covers.
import type { FlowFields } from "../../flows/flow-fields.ts";
import type { ArchivedEvent, Level, Queries, ServerHealth, Sum, Value } from "../query/answers.ts";
import { BadQuestion } from "../query/child-process.ts";
import { extentOf, sumOf } from "../store/snapshot.ts";
import { HOUR_US, MINUTE_US, RECORD_COLUMNS, type TableName } from "../store/tables.ts";
import { type Database, timeText } from "./database.ts";
import type { Reading } from "./reading.ts";
import { spanOf, type TrafficRows } from "./selection.ts";

export type Answerer<Kind extends keyof Queries> = (
  reading: Reading,
  request: Queries[Kind][0],
) => Promise<Queries[Kind][1]>;

/** They have to fit one message. */
const MOST_SUMS = 1_000_000;
const MOST_RUNS = 1000;

const FIELDS = Object.entries(RECORD_COLUMNS).map(([name, type]) =>
  type === "TIMESTAMP" ? `${timeText(name)} AS "${name}"` : name,
);
const BY_START = `r."start", r."end", source, client, clientPort, server, serverPort, protocol`;
const ORDERS = {
  start: BY_START,
  "-start": `r."start" DESC, ${BY_START}`,
  "-octets": `clientOctets + serverOctets DESC, ${BY_START}`,
};

export const TRAFFIC_SUMS = "sum(packets) AS packets, sum(octets) AS octets, sum(flows) AS flows";

export const records: Answerer<"records"> = async (reading, { order, limit, ...question }) => {
  const { database } = reading;
  const selection = reading.select(question);
  await selection.rollUps(undefined, false);
  const first = `FROM ${await selection.records()} r ORDER BY ${ORDERS[order]} LIMIT ${database.bind(limit)}`;
  const rows = await database.rows<FlowFields>(`SELECT ${FIELDS} FROM (${first}) r ORDER BY ${ORDERS[order]}`);
  return { ...selection.basis, rows };
};

/** A page ends between two times, so that the next needs no more than a time to go on from. */
export const page: Answerer<"page"> = async (reading, { limit, ...question }) => {
  const { database } = reading;
  const whole = reading.select(question);
  await whole.rollUps(undefined, false);
  const [{ lastUs, count }] = await database.rows<{ lastUs: number; count: number }>(
    `SELECT epoch_us(max("start")) AS lastUs, count(*) AS count
      FROM (SELECT "start" FROM ${await whole.records()} ORDER BY "start" LIMIT ${database.bind(limit)})`,
  );
  const nextUs = count < limit ? null : lastUs + 1;
  const part = nextUs === null ? whole : reading.select({ ...question, toUs: nextUs });
  const rows = await database.rows<FlowFields>(`SELECT ${FIELDS} FROM ${await part.records()} r ORDER BY ${BY_START}`);
  return { ...whole.basis, rows, nextUs };
};

/** The latest time of a group, for `namesOf`. */
export const LAST_SEEN = 'epoch_us(max("time")) AS lastUs';

/** The name that each host had at its latest time. Carrying names through the sums would double their cost. */
export async function namesOf(
  database: Database,
  traffic: TrafficRows,
  hosts: readonly (readonly [Value, lastUs: number])[],
) {
  if (hosts.length === 0) return [];
  const times = [...new Set(hosts.map(([, lastUs]) => lastUs))];
  const rows = await database.rows<{ host: string; timeUs: number; name: string }>(
    `SELECT host, epoch_us("time") AS timeUs, max(name) AS name FROM ${traffic.at(times)}
      WHERE name IS NOT NULL GROUP BY ALL`,
  );
  const names = new Map(rows.map(({ host, timeUs, name }) => [[host, timeUs].join(), name]));
  return hosts.map((host) => names.get(host.join()) ?? null);
}

export const sums: Answerer<"sums"> = async (reading, { by, limit = MOST_SUMS + 1, hasDetails, ...question }) => {
  const { database } = reading;
  const selection = reading.select(question);
  const traffic = await selection.traffic(by);
  const isDetailed = hasDetails && by.includes("host");
  const details = `, sum(sentOctets) AS sentOctets, sum(octets) - sum(sentOctets) AS receivedOctets, ${LAST_SEEN}`;
  const rows = await database.rows<Sum>(
    `SELECT ${by}, ${TRAFFIC_SUMS} ${isDetailed ? details : ""} FROM ${traffic.summed} GROUP BY ${by}
      ORDER BY sum(octets) DESC, ${by} LIMIT ${database.bind(Math.min(limit, MOST_SUMS + 1))}`,
  );
  if (rows.length > MOST_SUMS) {
    throw new BadQuestion("there are over a million sums (give a limit, a filter or a shorter time)");
  }
  if (!isDetailed) return { ...selection.basis, rows };
  const names = await namesOf(
    database,
    traffic,
    rows.map(({ host, lastUs }) => [host, Number(lastUs)]),
  );
  return { ...selection.basis, rows: rows.map(({ lastUs: _, ...sum }, at) => ({ ...sum, name: names[at] })) };
};

export const servers: Answerer<"servers"> = async (reading, { order, limit, ...question }) => {
  const { database } = reading;
  const selection = reading.select(question);
  const mean = (sum: string, count: string): string => `round(sum(s.${sum}) / nullif(sum(s.${count}), 0))`;
  const counts = ["refused", "unanswered", "retransmissions", "zeroWindows", "responses"];
  const rows = await database.rows<ServerHealth>(
    `FROM (SELECT key AS server, port, protocol, max(name) AS name, ${TRAFFIC_SUMS},
        ${counts.map((each) => `sum(${each}) AS ${each}`)}, ${mean("responseTimeUs", "responses")} AS meanResponseTimeUs,
        max(maxResponseTimeUs) AS maxResponseTimeUs, ${mean("clientRttUs", "clientRtts")} AS clientRttUs,
        ${mean("serverRttUs", "serverRtts")} AS serverRttUs
      FROM ${await selection.servers()} s GROUP BY key, port, protocol)
    ORDER BY ${order} DESC NULLS LAST, server, port, protocol LIMIT ${database.bind(limit)}`,
  );
  return { ...selection.basis, rows };
};

export const events: Answerer<"events"> = async (reading, { limit, ...question }) => {
  const { database } = reading;
  const selection = reading.select(question);
  const rows = await database.rows<ArchivedEvent>(
    `SELECT ${timeText("time")} AS "time", event, notification, description FROM ${selection.rowsOf("events")} e
      ORDER BY e."time" DESC, event LIMIT ${database.bind(limit)}`,
  );
  return { ...selection.basis, rows };
};

export const coverage: Answerer<"coverage"> = async (reading, question) => {
  const selection = reading.select(question);
  const level = (table: TableName, stepUs = 1): Level | null => {
    const files = reading.files.filter((file) => file.table === table);
    const extent = extentOf(files);
    if (!extent) return null;
    return {
      ...spanOf(extent.fromUs, extent.toUs - 1 + stepUs),
      rows: sumOf(files, "rows"),
      octets: sumOf(files, "octets"),
    };
  };
  // Minutes that follow each other are equally far ahead of their rank.
  const runs = await reading.database.rows<{ source: number; fromUs: number; lastUs: number }>(
    `SELECT source, min(us) AS fromUs, max(us) AS lastUs
      FROM (SELECT *, us - ${MINUTE_US} * row_number() OVER (PARTITION BY source ORDER BY us) AS run
        FROM (SELECT DISTINCT source, epoch_us("time") AS us FROM ${selection.rowsOf("link")}))
      GROUP BY source, run ORDER BY fromUs DESC, source LIMIT ${MOST_RUNS}`,
  );
  return {
    ...selection.basis,
    levels: {
      records: level("flows"),
      minutes: level("minutes", MINUTE_US),
      hours: level("hours", HOUR_US),
      link: level("link", MINUTE_US),
      events: level("events"),
    },
    rows: runs.map(({ source, fromUs, lastUs }) => ({ source, ...spanOf(fromUs, lastUs + MINUTE_US) })),
  };
};
