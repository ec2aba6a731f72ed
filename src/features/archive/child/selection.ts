// The rows that a question is about, as SQL.
//
// Traffic is either in the records or in the roll-ups, never in both, so an answer is the sum of the two. `minutes`
// repeats some of `hours` in finer steps, and for each hour only one of them is read.

import { isInNetwork, parseNetwork } from "../../../snmp/access/network.ts";
import { addressOctets } from "../../../snmp/wire/endpoint.ts";
import { formatTime } from "../../../text/times.ts";
import type { Basis, Span } from "../query/answers.ts";
import { type Filters, type HostFilter, type Key, NONE, type Question } from "../query/question.ts";
import type { DataFile } from "../store/manifest.ts";
import { ceilTo, END_OF_TIME, floorTo, HOUR_US, MINUTE_US, OTHER, TABLES, type TableName } from "../store/tables.ts";
import type { Database } from "./database.ts";
import { hostEnds, hostSums, type Kind, serverRows, TRAFFIC } from "./roll-ups.ts";

const CONVERSATION = "least(client, server) || ' <> ' || greatest(client, server)";

type End = "client" | "server";

/** Rows with `time`, the keys, `packets`, `octets` and `flows`; and `name` and `sentOctets` of the host in question. */
export interface TrafficRows {
  readonly all: string;
  /** For sums that need no names, and no time but the latest. Rows of the same keys may have been added up. */
  readonly summed: string;
  /** The rows of exactly these times. */
  at(timesUs: readonly number[]): string;
}

export function timeOf(microseconds: number): string {
  return formatTime(microseconds) ?? "";
}

export function spanOf(fromUs: number, toUs: number): Span {
  return { from: timeOf(fromUs), to: timeOf(toUs) };
}

/** The kind of roll-up that has sums by these keys under these filters, if any has. */
function kindFor(by: readonly Key[], filters: Filters): Kind | undefined {
  const [subject = "application", ...more] = new Set(
    [...by, ...Object.keys(filters)].filter((each) => each !== "source"),
  );
  if (more.length > 0) return undefined;
  if (subject === "application" || subject === "service") return subject;
  // A roll-up does not know who talked to whom: neither a host's peers, nor what stayed within a network.
  const needsPeers = filters.host && (by.includes("host") || filters.host.kind === "network");
  return subject === "host" && !needsPeers ? "host" : undefined;
}

export class Selection {
  readonly fromUs: number;
  readonly toUs: number;
  readonly filters: Filters;
  /** What has been looked at, for the answer's Basis. */
  private rolledUp: Span | null = null;
  private readonly notes: string[] = [];
  leftOut: { readonly fromUs: number; readonly toUs: number } | undefined;
  private readonly networks = new Map<string, string>();

  /** `stepUs` is the step in which the answer is given, if it has one. `read` gathers the files that are used. */
  constructor(
    private readonly database: Database,
    private readonly files: readonly DataFile[],
    private readonly read: Set<DataFile>,
    question: Question,
    private readonly stepUs = HOUR_US,
  ) {
    this.fromUs = Math.min(question.fromUs ?? 0, END_OF_TIME);
    this.toUs = Math.min(question.toUs ?? END_OF_TIME, END_OF_TIME);
    this.filters = question.filters;
  }

  get basis(): Basis {
    const { rolledUp, leftOut, notes } = this;
    return { rolledUp, leftOut: leftOut ? spanOf(leftOut.fromUs, leftOut.toUs) : null, damaged: [], notes };
  }

  /** The rows of the range and the source. */
  rowsOf(table: TableName, files = this.files, fromUs = this.fromUs, toUs = this.toUs): string {
    const { database } = this;
    const within = files.filter((file) => file.table === table && file.lastUs >= fromUs && file.firstUs < toUs);
    for (const file of within) this.read.add(file);
    const { time, columns } = TABLES[table];
    const conditions = ["true"];
    if (within.some(({ firstUs }) => firstUs < fromUs)) conditions.push(`"${time}" >= ${database.bindTime(fromUs)}`);
    if (within.some(({ lastUs }) => lastUs >= toUs)) conditions.push(`"${time}" < ${database.bindTime(toUs)}`);
    const { source } = this.filters;
    if (source !== undefined && "source" in columns) conditions.push(`source = ${database.bind(source)}`);
    return `(FROM ${database.relation(table, within)} WHERE ${conditions.join(" AND ")})`;
  }

  /** The records that pass all filters. */
  async records(): Promise<string> {
    return `(FROM ${this.rowsOf("flows")} WHERE ${await this.passesFilters()})`;
  }

  private async passesFilters(): Promise<string> {
    const { database, filters } = this;
    const conditions = ["true"];
    if (filters.host)
      conditions.push(`(${await this.isEnd("client", filters.host)} OR ${await this.isEnd("server", filters.host)})`);
    for (const end of ["client", "server"] as const) {
      const host = filters[end];
      if (host) conditions.push(await this.isEnd(end, host));
    }
    for (const label of ["application", "service"] as const) {
      const name = filters[label];
      if (name !== undefined) conditions.push(this.isNamed(label, name));
    }
    for (const column of ["protocol", "vlan", "dscp"] as const) {
      const value = filters[column];
      if (value !== undefined) conditions.push(`${column} = ${database.bind(value)}`);
    }
    if (filters.port !== undefined) conditions.push(`${database.bind(filters.port)} IN (clientPort, serverPort)`);
    return conditions.join(" AND ");
  }

  async traffic(by: readonly Key[]): Promise<TrafficRows> {
    const { host } = this.filters;
    const passes = await this.passesFilters();
    const recordsIn = (files: readonly DataFile[]): string => `(FROM ${this.rowsOf("flows", files)} WHERE ${passes})`;
    const keys = by.map((key) => `${key === "conversation" ? CONVERSATION : key} AS ${key},`).join(" ");
    let details = "NULL::VARCHAR AS name, NULL::BIGINT AS sentOctets";
    if (by.includes("host")) details = "hostName AS name, hostOctets AS sentOctets";
    else if (host) {
      details = `NULL::VARCHAR AS name, if(${await this.isEnd("client", host)}, clientOctets, serverOctets) AS sentOctets`;
    }
    const trafficOf = (records: string): string => {
      // Only its last record says why a flow ended.
      const source = by.includes("endReason")
        ? `(SELECT * REPLACE (endReason <> 'active' AS isFirst) FROM ${records})`
        : records;
      return `SELECT "start" AS "time", ${keys} ${TRAFFIC}, ${details}
        FROM ${by.includes("host") ? hostEnds(source) : source}`;
    };
    const rollUps = await this.rollUps(
      kindFor(by, this.filters),
      by.some((key) => key !== "source"),
    );
    const rolledKeys = by.map((key) => (key === "source" ? "source," : "key,")).join(" ");
    const rolled = rollUps
      ? `UNION ALL SELECT "time", ${rolledKeys} packets, octets, flows, name, sentOctets FROM ${rollUps}`
      : "";
    const records = recordsIn(this.files);
    const all = `(${trafficOf(records)} ${rolled})`;
    return {
      all,
      summed: by.join() === "host" ? `(${hostSums(records)} ${rolled})` : all,
      at: (timesUs) => {
        const files = this.files.filter(({ firstUs, lastUs }) => timesUs.some((us) => us >= firstUs && us <= lastUs));
        const times = timesUs.toSorted((a, b) => a - b).map((us) => this.database.bindTime(us));
        // DuckDB skips rows for a range while it reads, but for a list only whole row groups.
        const range = `"time" BETWEEN ${times[0]} AND ${times.at(-1)}`;
        return `(FROM (${trafficOf(recordsIn(files))} ${rolled}) WHERE ${range} AND "time" IN (${times}))`;
      },
    };
  }

  /** Rows with the columns of a roll-up of servers. */
  async servers(): Promise<string> {
    const { source: _, server, protocol, ...others } = this.filters;
    const canRollUp = Object.keys(others).length === 0 && (server?.kind ?? "address") === "address";
    const rollUps = await this.rollUps(canRollUp ? "server" : undefined, true);
    const fromRecords = serverRows(await this.records());
    if (!rollUps) return fromRecords;
    const isOfProtocol = protocol === undefined ? "true" : `protocol = ${this.database.bind(protocol)}`;
    return `(FROM ${fromRecords} UNION ALL BY NAME FROM ${rollUps} WHERE ${isOfProtocol})`;
  }

  /**
   * The roll-ups' rows of a kind that pass the filter on its key, if the range has any. Without a kind, it only notes
   * what the answer lacks.
   */
  async rollUps(kind: Kind | undefined, isByKey: boolean): Promise<string | undefined> {
    if (!this.files.some(({ table }) => table === "hours")) return undefined;
    const { database, filters } = this;
    const all = `(FROM ${this.rollUpRows()} WHERE kind = '${kind ?? "application"}')`;
    const [found] = await database.rows<{ fromUs: number | null; toUs: number; stepUs: number; hasOther: boolean }>(
      `SELECT epoch_us(min("time")) AS fromUs, max(epoch_us("time") + stepUs) AS toUs, max(stepUs) AS stepUs,
        bool_or(key = '${OTHER}') AS hasOther FROM ${all}`,
    );
    const { fromUs, toUs, stepUs, hasOther } = found;
    if (fromUs === null) return undefined;
    const span = spanOf(fromUs, toUs);
    const when = `from ${span.from.slice(0, 16)}Z to ${span.to.slice(0, 16)}Z`;
    if (!kind) {
      this.leftOut = { fromUs, toUs };
      this.notes.push(`traffic ${when} is left out: its records are gone, and its roll-ups cannot answer this`);
      return undefined;
    }
    const host = filters.host ?? filters.server;
    const label = filters.application ?? filters.service;
    let condition = label === undefined ? "true" : this.isNamed("key", label);
    if (host) condition = host.kind === "name" ? this.isNamed("name", host.text) : `key = ${database.bind(host.text)}`;
    const mayBeLow = hasOther && (isByKey || condition !== "true");
    const caveat = mayBeLow ? `; a key's figure lacks the times when it was small enough to be in ${OTHER}` : "";
    this.rolledUp = span;
    this.notes.push(`traffic ${when} comes from roll-ups by the ${stepUs === HOUR_US ? "hour" : "minute"}${caveat}`);
    return `(FROM ${all} WHERE ${condition})`;
  }

  /** Hours have more keys, so minutes serve only for steps and for ends of the range that split an hour. */
  private rollUpRows(): string {
    const { files, fromUs, toUs } = this;
    const firstWhole = this.stepUs % HOUR_US === 0 ? Math.min(ceilTo(fromUs, HOUR_US), toUs) : toUs;
    const afterWhole = Math.max(floorTo(toUs, HOUR_US), firstWhole);
    const [withMinutes, alone] = [true, false].map((has) =>
      files.filter(({ hasMinutes = false }) => hasMinutes === has),
    );
    const parts = [
      [HOUR_US, this.rowsOf("hours", alone)],
      [HOUR_US, this.rowsOf("hours", withMinutes, firstWhole, afterWhole)],
      [MINUTE_US, this.rowsOf("minutes", files, fromUs, firstWhole)],
      [MINUTE_US, this.rowsOf("minutes", files, afterWhole, toUs)],
    ];
    return `(${parts.map(([stepUs, rows]) => `SELECT *, ${stepUs}::BIGINT AS stepUs FROM ${rows}`).join(" UNION ALL ")})`;
  }

  private isNamed(column: string, name: string): string {
    return name === NONE ? `${column} IS NULL` : `lower(${column}) = ${this.database.bind(name)}`;
  }

  private async isEnd(end: End, { kind, text }: HostFilter): Promise<string> {
    if (kind === "name") return this.isNamed(`${end}Name`, text);
    if (kind === "address") return `${end} = ${this.database.bind(text)}`;
    return `${end} IN (SELECT unnest(${await this.addressesIn(text)}))`;
  }

  /** Addresses are stored as text, and DuckDB's functions for networks are an extension. */
  private async addressesIn(text: string): Promise<string> {
    const known = this.networks.get(text);
    if (known) return known;
    const network = parseNetwork(text);
    const wholeOctets = network?.octets.length === 4 ? network.octets.subarray(0, network.prefixLength >> 3) : [];
    const start = this.database.bind([...wholeOctets].map((octet) => `${octet}.`).join(""));
    const records = this.rowsOf("flows");
    const found = await this.database.rows<{ address: string }>(
      `FROM (SELECT client AS address FROM ${records} UNION SELECT server FROM ${records}) WHERE starts_with(address, ${start})`,
    );
    const addresses = found.map(({ address }) => address);
    const list = this.database.bind(addresses.filter((each) => network && isInNetwork(addressOctets(each), network)));
    this.networks.set(text, list);
    return list;
  }
}
