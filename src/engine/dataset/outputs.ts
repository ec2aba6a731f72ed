// All that a running feature offers to the API, the page, the metrics and `report`.
import type { Readable } from "node:stream";
import type { Work } from "../../clock/slices.ts";
import type { View } from "../../snmp/access/view.ts";
import type { Ranking } from "../../text/tables.ts";
import type { DataSource } from "../data-source.ts";
import type { Columns, Fields } from "./column.ts";
import type { Dataset, ProbeDataset } from "./dataset.ts";
import type { Diagnosis } from "./diagnosis.ts";
import type { HostLabels } from "./host-labels.ts";
import type { Samples } from "./samples.ts";

export interface RouteRequest {
  /** The source that `:source` names. Throws a Problem if there is none. */
  source(): DataSource;
  /** The number that `:index` gives, or 0, which no row has. */
  readonly index: number;
  /** What a reader may see of the MIBs. */
  readonly view: View;
  /** False once the client has gone. */
  readonly isWanted: () => boolean;
  /** A parameter of the query, without the spaces around it. An empty one is not given. */
  text(name: string): string | undefined;
  /** A parameter of the query. Throws a Problem if it is out of range. */
  wholeNumber(name: string, min: number, max: number): number | undefined;
}

/** An answer that has been written out already. With a filename, a browser saves it. */
export class Download {
  constructor(
    readonly type: string,
    readonly text: string,
    readonly filename?: string,
  ) {}
}

/** A route under /api/v1, for what is more than a dataset. */
export interface Route {
  readonly path: string;
  /** The names that its query may have. */
  readonly parameters?: readonly string[];
  /** Returns plain data or a Download, or a promise of either. Throws a Problem. */
  answer(request: RouteRequest): unknown;
}

export interface PacketFile {
  readonly filename: string;
  /** It is destroyed when the client leaves. */
  readonly stream: Readable;
}

/** A route that sends packets, and so always needs the token. */
export interface PacketRoute {
  readonly path: string;
  /** The names that its query may have. */
  readonly parameters?: readonly string[];
  /** Returns a pcapng file. Throws a Problem. */
  open(request: RouteRequest): PacketFile | Promise<PacketFile>;
}

export interface MetricsRequest {
  /** The value of --metrics-limit: the most series that one source may have for labels from the wire. */
  readonly limit: number;
}

export interface ReportRequest {
  /** How many rows each ranking is to have. */
  readonly top: number;
  /** False for a file that has only cells, whose text leaves out what is about frames. */
  readonly isAboutFrames: boolean;
  /** Of the addresses in the file's Ethernet frames. */
  readonly labels: HostLabels;
  /** The first rows of a dataset, by its default order unless `sort` is given. */
  rank<Item, C extends Columns<Item>>(
    dataset: Dataset<Item, C>,
    source: DataSource,
    sort?: string,
  ): Promise<Ranking<Fields<C>>>;
}

export interface ReportPart {
  /** Added to the object that `report --json` prints. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** The same as text: each section is some lines. */
  readonly sections: readonly (readonly string[])[];
}

export interface Outputs {
  readonly datasets?: readonly Dataset[];
  readonly probeDatasets?: readonly ProbeDataset[];
  readonly routes?: readonly Route[];
  readonly packetRoutes?: readonly PacketRoute[];
  /** The names and other labels beside the address columns of all datasets. One feature gives them. */
  labelsOf?(source: DataSource): HostLabels;
  /** Fields to add to a source in /api/v1/probe. */
  describeSource?(source: DataSource): Readonly<Record<string, unknown>>;
  /** What it has found out about a source, for its `diagnoses` in /api/v1/probe and on the overview. */
  diagnose?(source: DataSource): readonly Diagnosis[];
  /** Series beyond those of its datasets. Long work returns a generator. */
  // biome-ignore lint/suspicious/noConfusingVoidType: short work returns nothing
  metrics?(samples: Samples, request: MetricsRequest): Work | void;
  /** Parts of `report` beyond the rankings of its datasets. */
  report?(request: ReportRequest): ReportPart | undefined | Promise<ReportPart | undefined>;
}
