// The requests that the child process takes, and its answers. Times in answers are RFC 3339 in UTC.
import type { FlowFields } from "../../flows/flow-fields.ts";
import type { Limits } from "../store/limits.ts";
import type { LINK_COUNTS } from "../store/tables.ts";
import type { Key, Question } from "./question.ts";

export interface Span {
  readonly from: string;
  readonly to: string;
}

/** Where an answer came from, and what it lacks. */
export interface Basis {
  /** The time for which roll-ups were used. */
  readonly rolledUp: Span | null;
  /** The time for which there are only roll-ups, which cannot answer the question. */
  readonly leftOut: Span | null;
  /** The files that could not be read. */
  readonly damaged: readonly string[];
  /** The same in words. Empty if the answer is exact, and from records alone. */
  readonly notes: readonly string[];
}

export interface Answer<Row> extends Basis {
  readonly rows: readonly Row[];
}

export type Value = string | number | null;

export interface Traffic {
  readonly packets: number;
  readonly octets: number;
  readonly flows: number;
}

/** With details, a sum by host also has `name`, `sentOctets` and `receivedOctets`. */
export type Sum = Readonly<Record<string, Value>>;

export interface Steps extends Span {
  readonly stepSeconds: number;
}

/** The amounts are null in a gap. `stack` has the octets of each of the answer's `keys`. */
export interface Point extends Readonly<Record<keyof Traffic, number | null>> {
  readonly time: string;
  readonly watchedSeconds: number;
  readonly stack: readonly number[] | null;
}

export interface Series extends Answer<Point>, Steps {
  readonly keys: readonly { readonly key: Value; readonly name: string | null; readonly octets: number }[];
}

/** The counts are null in a gap. */
export interface LinkPoint extends Readonly<Record<(typeof LINK_COUNTS)[number], number | null>> {
  readonly time: string;
  readonly watchedSeconds: number;
}

export interface PeriodTotal extends Traffic {
  /** Such as 2026-03-01, or 2026-03. */
  readonly period: string;
  readonly watchedSeconds: number;
  /** Null unless the question names a host. */
  readonly sentOctets: number | null;
  readonly receivedOctets: number | null;
}

export const SERVER_ORDERS = [
  "flows",
  "octets",
  "refused",
  "unanswered",
  "retransmissions",
  "responses",
  "meanResponseTimeUs",
  "maxResponseTimeUs",
  "serverRttUs",
] as const;

export interface ServerHealth extends Traffic {
  readonly server: string;
  readonly port: number | null;
  readonly protocol: number | null;
  readonly name: string | null;
  readonly refused: number;
  readonly unanswered: number;
  readonly retransmissions: number;
  readonly zeroWindows: number;
  readonly responses: number;
  readonly meanResponseTimeUs: number | null;
  readonly maxResponseTimeUs: number | null;
  /** Means. */
  readonly clientRttUs: number | null;
  readonly serverRttUs: number | null;
}

export interface ArchivedEvent {
  readonly time: string;
  readonly event: number;
  readonly notification: string;
  readonly description: string;
}

export interface Level extends Span {
  readonly rows: number;
  readonly octets: number;
}

/** The rows are the times in which a source was watched, the latest first. */
export interface Coverage extends Answer<Span & { readonly source: number }> {
  readonly levels: Readonly<Record<"records" | "minutes" | "hours" | "link" | "events", Level | null>>;
}

export const RECORD_ORDERS = ["start", "-start", "-octets"] as const;

type Limited = Question & { readonly limit: number };
type Stepped = Question & { readonly stepUs?: number };

/** Each is a request and its answer. */
export interface Queries {
  coverage: [Question, Coverage];
  records: [Limited & { readonly order: (typeof RECORD_ORDERS)[number] }, Answer<FlowFields>];
  /** About `limit` of the earliest records. The next page starts at `nextUs`. */
  page: [Limited, Answer<FlowFields> & { readonly nextUs: number | null }];
  sums: [
    Question & { readonly by: readonly Key[]; readonly limit?: number; readonly hasDetails?: boolean },
    Answer<Sum>,
  ];
  series: [Stepped & { readonly by?: Key; readonly top: number }, Series];
  link: [Stepped, Answer<LinkPoint> & Steps];
  totals: [Question & { readonly per: "day" | "month"; readonly timeZone: string }, Answer<PeriodTotal>];
  servers: [Limited & { readonly order: (typeof SERVER_ORDERS)[number] }, Answer<ServerHealth>];
  events: [Limited, Answer<ArchivedEvent>];
}

export type Query<Kind extends keyof Queries = keyof Queries> = {
  [Each in Kind]: { readonly kind: Each; readonly request: Queries[Each][0] };
}[Kind];

export interface Upkeep {
  readonly limits: Limits;
  /** The last journal file to convert. A listing that is made while files are added could have a gap. */
  readonly upTo: number;
  /** Files that a query could not read. */
  readonly suspects: readonly string[];
  /** The readings of capture files that are now whole in the journal. */
  readonly completed: readonly (readonly [reading: string, untilUs: number])[];
}

export interface UpkeepReport {
  readonly converted: number;
  /** Of the Parquet files. */
  readonly octets: number;
  /** The size that the disk allows. */
  readonly limit: number;
  /** The files that were given up, and the flow records in them. */
  readonly damaged: readonly string[];
  readonly lostRecords: number;
  /** Why it stopped early. What it had done by then holds. */
  readonly failure?: string;
}

/** For the API, the child also writes the answer out, which would hold up the probe's main thread. */
export interface Rendered extends Pick<Basis, "damaged" | "leftOut"> {
  readonly text: string;
}

export type Job = { readonly upkeep: Upkeep } | { readonly query: Query; readonly format?: "json" | "csv" };

export type Reply<Result> =
  { readonly result: Result } | { readonly cause: "question" | "noDuckDb" | "other"; readonly message: string };
