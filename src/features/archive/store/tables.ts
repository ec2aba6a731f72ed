// The tables of format 1, which docs/archive.md describes. Later releases may add columns, but must read these.

export const MINUTE_US = 60e6;
export const HOUR_US = 60 * MINUTE_US;
export const DAY_US = 24 * HOUR_US;
export const WEEK_US = 7 * DAY_US;
/** In the year 2255. Later times are not exact as numbers of microseconds. */
export const END_OF_TIME = floorTo(Number.MAX_SAFE_INTEGER, WEEK_US) - WEEK_US;

/** The key under which a roll-up sums all that is not among its largest keys. */
export const OTHER = "(other)";

export type ColumnType = "TIMESTAMP" | "BOOLEAN" | "INTEGER" | "BIGINT" | "VARCHAR";

/** The fields of `rmon-probe flows`, in its order. */
export const RECORD_COLUMNS = {
  start: "TIMESTAMP",
  end: "TIMESTAMP",
  source: "INTEGER",
  vlan: "INTEGER",
  dscp: "INTEGER",
  protocol: "INTEGER",
  client: "VARCHAR",
  clientPort: "INTEGER",
  server: "VARCHAR",
  serverPort: "INTEGER",
  clientPackets: "BIGINT",
  clientOctets: "BIGINT",
  serverPackets: "BIGINT",
  serverOctets: "BIGINT",
  rttUs: "BIGINT",
  clientRttUs: "BIGINT",
  serverRttUs: "BIGINT",
  clientRetransmissions: "BIGINT",
  serverRetransmissions: "BIGINT",
  outOfOrder: "BIGINT",
  duplicates: "BIGINT",
  zeroWindows: "BIGINT",
  responses: "BIGINT",
  responseTimeUs: "BIGINT",
  maxResponseTimeUs: "BIGINT",
  application: "VARCHAR",
  applicationSource: "VARCHAR",
  serverName: "VARCHAR",
  service: "VARCHAR",
  clientName: "VARCHAR",
  endReason: "VARCHAR",
} as const;

const ROLL_UP_COLUMNS = {
  time: "TIMESTAMP",
  source: "INTEGER",
  kind: "VARCHAR",
  key: "VARCHAR",
  name: "VARCHAR",
  port: "INTEGER",
  protocol: "INTEGER",
  packets: "BIGINT",
  octets: "BIGINT",
  flows: "BIGINT",
  sentOctets: "BIGINT",
  refused: "BIGINT",
  unanswered: "BIGINT",
  retransmissions: "BIGINT",
  zeroWindows: "BIGINT",
  responses: "BIGINT",
  responseTimeUs: "BIGINT",
  maxResponseTimeUs: "BIGINT",
  clientRtts: "BIGINT",
  clientRttUs: "BIGINT",
  serverRtts: "BIGINT",
  serverRttUs: "BIGINT",
} as const;

export const LINK_COUNTS = [
  "frames",
  "octets",
  "broadcastFrames",
  "multicastFrames",
  "badFrames",
  "lostFrames",
] as const;

const LINK_COLUMNS = {
  time: "TIMESTAMP",
  source: "INTEGER",
  watchedMs: "BIGINT",
  frames: "BIGINT",
  octets: "BIGINT",
  broadcastFrames: "BIGINT",
  multicastFrames: "BIGINT",
  badFrames: "BIGINT",
  lostFrames: "BIGINT",
} as const;

const EVENT_COLUMNS = { time: "TIMESTAMP", event: "INTEGER", notification: "VARCHAR", description: "VARCHAR" } as const;

export const JOURNAL_TABLES = ["flows", "link", "events"] as const;
export const TABLE_NAMES = [...JOURNAL_TABLES, "minutes", "hours"] as const;
export type JournalTable = (typeof JOURNAL_TABLES)[number];
export type TableName = (typeof TABLE_NAMES)[number];

interface Table {
  readonly columns: Readonly<Record<string, ColumnType>>;
  /** The column that says to which time a row belongs. */
  readonly time: string;
  /** No file spans two such periods, so that old rows can go a file at a time. */
  readonly periodUs: number;
}

export const TABLES: Readonly<Record<TableName, Table>> = {
  flows: { columns: { ...RECORD_COLUMNS, isFirst: "BOOLEAN" }, time: "start", periodUs: DAY_US },
  minutes: { columns: ROLL_UP_COLUMNS, time: "time", periodUs: DAY_US },
  hours: { columns: ROLL_UP_COLUMNS, time: "time", periodUs: WEEK_US },
  link: { columns: LINK_COLUMNS, time: "time", periodUs: WEEK_US },
  events: { columns: EVENT_COLUMNS, time: "time", periodUs: WEEK_US },
};

export function floorTo(value: number, step: number): number {
  return value - (value % step);
}

export function ceilTo(value: number, step: number): number {
  return value % step === 0 ? value : floorTo(value, step) + step;
}
