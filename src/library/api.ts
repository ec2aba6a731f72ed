// The types of `import ... from "rmon-probe"`. The build ships this file as it is, so it imports nothing.

export type Source = { readonly interface: string } | { readonly file: string };

export type OptionValue = string | number | boolean | readonly string[];

/** Any flag of `rmon-probe run` but `--user`, in camel case, with a value as the flag takes it. */
export interface ProbeOptions {
  /** Where SNMP is answered, as ADDR:PORT. By default a free port on 127.0.0.1; an empty list for nowhere. */
  readonly listen?: string | readonly string[];
  /** Where the web page is served, as ADDR:PORT. By default "off". */
  readonly http?: string;
  /** Where rows are saved. By default nowhere. */
  readonly stateDir?: string;
  readonly community?: string;
  readonly writeCommunity?: string;
  /** Which default rows to create, such as ["stats", "hosts"]. */
  readonly collect?: readonly string[];
  /** A tcpdump expression. */
  readonly filter?: string;
  readonly maxRows?: number | string;
  /** For all rows at their largest: MiB, or a size such as "2G". */
  readonly memory?: number | string;
  readonly [option: string]: OptionValue | undefined;
}

export interface StartOptions {
  /** They get ifIndex 1, 2, ... in this order. By default those of the config file. */
  readonly sources?: readonly Source[] | "demo";
  /** The path of a config file. `sources` and `options` win over it. */
  readonly config?: string;
  readonly options?: ProbeOptions;
  /** Gets what the command would log. A message can hold text from the wire. */
  readonly log?: (level: "error" | "warn" | "info", message: string) => void;
}

/** A Counter64 is a bigint, BITS are a list of names, and all but numbers is a string. */
export type Cell = number | bigint | string | readonly string[];

/** The parts of a row's index and its columns, by their names in the MIB. A column without a value is left out. */
export type Row = Readonly<Record<string, Cell>>;

export interface RunningProbe {
  /** Where SNMP is answered. */
  readonly snmp: readonly { readonly address: string; readonly port: number }[];
  /** Of the web page, if the option `http` asks for it. */
  readonly url: string | undefined;
  /** Resolves once `stop` has done its work. Rejects if the probe stopped because it could not go on. */
  readonly stopped: Promise<void>;
  /** All rows of a table such as "hostTable", or the one row of a group of scalars such as "system". */
  readTable(name: string): Promise<Row[]>;
  /** The same one by one, for a table that is too large to hold. */
  rows(name: string): AsyncIterable<Row>;
  /** Frees its threads, ports and state folder. It may be called more than once. */
  stop(): Promise<void>;
}

/** Resolves when SNMP is answered, every interface is open, and every file that is not paced has been counted. */
export declare function startProbe(start: StartOptions): Promise<RunningProbe>;

/** Times are RFC 3339 in UTC, delays are microseconds, and octets are IP lengths. What is not known is null. */
export interface Flow {
  readonly start: string | null;
  readonly end: string | null;
  /** The ifIndex of its source. */
  readonly source: number;
  readonly vlan: number | null;
  readonly dscp: number | null;
  readonly protocol: number | null;
  readonly client: string;
  readonly clientPort: number;
  readonly server: string;
  readonly serverPort: number;
  readonly clientPackets: number;
  readonly clientOctets: number;
  readonly serverPackets: number;
  readonly serverOctets: number;
  readonly rttUs: number | null;
  readonly clientRttUs: number | null;
  readonly serverRttUs: number | null;
  readonly clientRetransmissions: number | null;
  readonly serverRetransmissions: number | null;
  readonly outOfOrder: number | null;
  readonly duplicates: number | null;
  readonly zeroWindows: number | null;
  readonly responses: number | null;
  /** The sum of the response times. */
  readonly responseTimeUs: number | null;
  readonly maxResponseTimeUs: number | null;
  readonly application: string | null;
  readonly applicationSource: string | null;
  readonly serverName: string | null;
  readonly service: string | null;
  readonly clientName: string | null;
  readonly endReason: "fin" | "reset" | "refused" | "unanswered" | "idle" | "active" | "evicted" | "end";
  /** These six are there with `geoip`. */
  readonly clientAsn?: number | null;
  readonly clientAsName?: string | null;
  readonly clientCountry?: string | null;
  readonly serverAsn?: number | null;
  readonly serverAsName?: string | null;
  readonly serverCountry?: string | null;
}

/** The counting flags of `rmon-probe flows`, in camel case. */
export interface ReadFlowsOptions {
  /** mmdb files that give remote hosts their AS and country. */
  readonly geoip?: string | readonly string[];
  /** A tcpdump expression. */
  readonly filter?: string;
  readonly maxRows?: number | string;
  /** Gets the warnings that the command would print. */
  readonly log?: StartOptions["log"];
  readonly [option: string]: OptionValue | StartOptions["log"];
}

/** A record for each flow of a file or of a rotated set, as the flows end. The file is read no faster than the records. */
export declare function readFlows(files: string | readonly string[], options?: ReadFlowsOptions): AsyncIterable<Flow>;

/** The flags of `rmon-probe query`. All filters must hold. */
export interface ArchiveQuery {
  /** RFC 3339, a local "2026-03-01 03:00" or "03:00", or "15m" for 15 minutes ago. `to` is not included. */
  readonly from?: string | Date;
  readonly to?: string | Date;
  /** An address, a network or a name. */
  readonly host?: string;
  readonly client?: string;
  readonly server?: string;
  readonly application?: string;
  readonly service?: string;
  readonly port?: number;
  readonly protocol?: number | string;
  readonly source?: number;
  readonly vlan?: number;
  readonly dscp?: number;
  readonly limit?: number;
  /** Is told when the answer comes from roll-ups, and when it lacks something. */
  readonly log?: StartOptions["log"];
}

/** The keys that were asked for, and the numbers `packets`, `octets` and `flows`. */
export type ArchiveSum = Readonly<Record<string, string | number | null>>;

/** Sums from the archive in a folder, the most octets first. A probe may be writing to it. */
export declare function queryArchive(
  folder: string,
  query: ArchiveQuery & { readonly by: readonly string[] },
): AsyncIterable<ArchiveSum>;
/** Its records, by their start. */
export declare function queryArchive(folder: string, query?: ArchiveQuery): AsyncIterable<Flow>;

/** Something that can be fixed. The message says what failed, why, and what to do. */
export declare class Failure extends Error {
  /** Further failures that were found at the same time, such as other mistakes in a config file. */
  readonly more: readonly string[];
  constructor(message: string, more?: readonly string[]);
}

/** A wrong call, such as an unknown option or table. */
export declare class UsageFailure extends Failure {}
