// The SQL that turns records into the rows of a roll-up, and that keeps the largest keys of such rows.
import { HOUR_US, MINUTE_US, OTHER, TABLES } from "../store/tables.ts";
import { stepOf } from "./database.ts";

export type RollUp = "minutes" | "hours";
export type Kind = "host" | "application" | "service" | "server";

/** `keys` are kept for each source, kind and step. */
const LEVELS = { minutes: { stepUs: MINUTE_US, keys: 100 }, hours: { stepUs: HOUR_US, keys: 1000 } };

/** A flow counts with its first record. */
export const TRAFFIC =
  "clientPackets + serverPackets AS packets, clientOctets + serverOctets AS octets, isFirst::INTEGER AS flows";

/** The sums of a server's health, and what a record adds to each. */
const HEALTH = {
  refused: "(endReason = 'refused')::INTEGER",
  unanswered: "(endReason = 'unanswered')::INTEGER",
  retransmissions: "coalesce(clientRetransmissions + serverRetransmissions, 0)",
  zeroWindows: "coalesce(zeroWindows, 0)",
  responses: "coalesce(responses, 0)",
  responseTimeUs: "coalesce(responseTimeUs, 0)",
  clientRtts: "(clientRttUs IS NOT NULL)::INTEGER",
  clientRttUs: "coalesce(clientRttUs, 0)",
  serverRtts: "(serverRttUs IS NOT NULL)::INTEGER",
  serverRttUs: "coalesce(serverRttUs, 0)",
};

/**
 * Each record once for each of its hosts, which is a column `host` with `hostName` and `hostOctets`, those that it
 * sent. A name that both ends have stays with the client, so that a record counts once for a name too.
 */
export function hostEnds(records: string): string {
  return `(
    SELECT *, client AS host, clientName AS hostName, clientOctets AS hostOctets FROM ${records}
    UNION ALL
    SELECT *, server, nullif(serverName, clientName), serverOctets FROM ${records} WHERE client <> server)`;
}

/**
 * The sums of `hostEnds`, with the latest `time`: a row for a host as a client, and one for it as a server. This reads
 * the records once instead of twice, and has no names, which would double the cost.
 */
export function hostSums(records: string): string {
  return `SELECT max("start") AS "time", coalesce(client, peer) AS host, sum(packets) AS packets,
      sum(clientOctets) + sum(serverOctets) AS octets, count_if(isFirst) AS flows, NULL::VARCHAR AS name,
      if(client IS NULL, sum(serverOctets), sum(clientOctets)) AS sentOctets
    FROM (SELECT *, nullif(server, client) AS peer, ${TRAFFIC} FROM ${records})
    GROUP BY GROUPING SETS (client, peer) HAVING host IS NOT NULL`;
}

/** A row for each record of TCP or DNS, with the columns of a roll-up. */
export function serverRows(records: string): string {
  const health = Object.entries(HEALTH).map(([name, value]) => `${value} AS ${name}`);
  return `(SELECT "start" AS "time", source, server AS key, serverName AS name, serverPort AS port, protocol,
    ${TRAFFIC}, maxResponseTimeUs, ${health} FROM ${records} r WHERE protocol = 6 OR r.responses IS NOT NULL)`;
}

interface KindRules {
  readonly keys: readonly string[];
  readonly sums: readonly string[];
  readonly maxima: readonly string[];
  /** What makes a key large. */
  readonly weight: string;
  rows(records: string): string;
}

const TRAFFIC_SUMS = ["packets", "octets", "flows"];

const byLabel = (label: string): KindRules => ({
  keys: ["key"],
  sums: TRAFFIC_SUMS,
  maxima: [],
  weight: "octets",
  rows: (records) => `(SELECT "start" AS "time", source, ${label} AS key, ${TRAFFIC} FROM ${records})`,
});

const KINDS: Readonly<Record<Kind, KindRules>> = {
  application: byLabel("application"),
  service: byLabel("service"),
  host: {
    keys: ["key", "name"],
    sums: [...TRAFFIC_SUMS, "sentOctets"],
    maxima: [],
    weight: "octets",
    rows: (records) => `(SELECT "start" AS "time", source, host AS key, hostName AS name, ${TRAFFIC},
      hostOctets AS sentOctets FROM ${hostEnds(records)})`,
  },
  server: {
    keys: ["key", "port", "protocol"],
    sums: [...TRAFFIC_SUMS, ...Object.keys(HEALTH)],
    maxima: ["name", "maxResponseTimeUs"],
    weight: "flows + responses",
    rows: serverRows,
  },
};

function largestKeys(level: RollUp, kind: string, { keys, sums, maxima, weight }: KindRules, rows: string): string {
  const totals = [
    ...sums.map((each) => `sum(${each})::BIGINT AS ${each}`),
    ...maxima.map((each) => `max(${each}) AS ${each}`),
  ];
  const summed = `SELECT make_timestamp(${stepOf("time", LEVELS[level].stepUs)}) AS step, source, ${keys}, ${totals}
    FROM ${rows} GROUP BY ALL`;
  const ranked = `SELECT *, row_number() OVER (PARTITION BY step, source
    ORDER BY key IS NOT DISTINCT FROM '${OTHER}', ${weight} DESC, ${keys}) <= ${LEVELS[level].keys} AS isKept FROM (${summed})`;
  const labels = [...keys, ...maxima.filter((each) => each === "name")];
  const kept = labels.map((each) => `if(isKept, ${each}, ${each === "key" ? `'${OTHER}'` : "NULL"}) AS ${each}`);
  return `SELECT step AS "time", source, '${kind}' AS kind, ${keys}, ${totals}
    FROM (SELECT * REPLACE (${kept}) FROM (${ranked})) GROUP BY ALL`;
}

function allKinds(level: RollUp, rowsOf: (kind: string, rules: KindRules) => string): string {
  const parts = Object.entries(KINDS).map(
    ([kind, rules]) => `(${largestKeys(level, kind, rules, rowsOf(kind, rules))})`,
  );
  const columns = Object.entries(TABLES[level].columns).map(([name, type]) => `"${name}"::${type} AS "${name}"`);
  return `SELECT ${columns} FROM (${parts.join(" UNION ALL BY NAME ")}) ORDER BY kind, "time", key`;
}

export function rollUpRecords(level: RollUp, records: string): string {
  return allKinds(level, (_, { rows }) => rows(records));
}

/** Joins roll-ups that may have rows for the same step. */
export function mergeRollUps(level: RollUp, rows: string): string {
  return allKinds(level, (kind) => `(FROM ${rows} WHERE kind = '${kind}')`);
}
