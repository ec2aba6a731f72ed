import type { Work } from "../../clock/slices.ts";
import type { FeatureContext } from "../../engine/context.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Labels, Samples } from "../../engine/dataset/samples.ts";
import type { Modules } from "../../features/features.ts";
import type { Served } from "../../features/served.ts";
import type { Row, TableReader } from "../../memory/table-reader.ts";
import { type Columns, type ObjectGroup, objectOid } from "../../snmp/smi/declaration.ts";
import { ownQuery, type Query } from "../../snmp/tree/query.ts";
import type { Indexed, RowSource } from "../../snmp/tree/row-sources.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { Busiest } from "./busiest.ts";

export interface MetricsSettings {
  /** How many MAC hosts, and how many IP hosts, of each source have series of their own. */
  readonly metricsTop: number;
  /** The same for its protocols, VLANs, ATM circuits and LLDP neighbours. */
  readonly metricsLimit: number;
}

/** A name alone may stand for several sources: a file with frames and cells, or two files in different folders. */
export function sourceLabels({ name, ifIndex }: DataSource): Labels {
  return { source: name, if_index: ifIndex };
}

export function reportOmitted(ofSource: Samples, table: string, rows: number): void {
  ofSource.about({ table }).add("rmon_omitted_rows", "Rows that have no series of their own, because of a cap.", rows);
}

/** What each part of a snapshot reads from. It lasts from one snapshot to the next. */
export class Reading implements Served {
  readonly context: FeatureContext;
  readonly modules: Modules;
  private readonly choices = new WeakMap<TableReader, Busiest>();

  constructor(
    { context, modules }: Served,
    readonly settings: MetricsSettings,
  ) {
    this.context = context;
    this.modules = modules;
  }

  /** All rows of a control table. */
  rowsOf<Row>(rows: RowSource<Row>): Indexed<Row>[] {
    const query = this.query();
    const all: Indexed<Row>[] = [];
    for (let found = rows.next([], query); found; found = rows.next(found.index, query)) all.push(found);
    return all;
  }

  /** An integer object that must exist, for what a module shows through the tree alone. */
  served<C extends Columns>(group: ObjectGroup<C>, key: keyof C & string, index: Oid = [0]): number {
    const { value } = this.context.tree.get([...objectOid(group, key), ...index], this.query());
    if (typeof value !== "number") throw new Error(`${group.prefix} has no ${key} at ${index.join(".")}`);
    return value;
  }

  /** For one table, `counters` must always be the same. */
  *busiest(table: TableReader, counters: readonly number[], count: number): Work<Row[]> {
    const choice = this.choices.get(table) ?? new Busiest(table, counters);
    this.choices.set(table, choice);
    return yield* choice.choose(count, this.context.protocolClock.now());
  }

  private query(): Query {
    return ownQuery(this.context.protocolClock.now());
  }
}
