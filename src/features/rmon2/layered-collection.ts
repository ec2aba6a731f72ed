// What hlHostControlTable and hlMatrixControlTable have in common.

import type { AnalyserKind } from "../../engine/analyser.ts";
import type { TableFill } from "../../engine/dataset/dataset.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { type Collect, collectedOn, type StartingPoint } from "../../engine/feature/feature.ts";
import { sourceAt, sourceCheck } from "../../engine/feature/source-column.ts";
import { tableFootprint } from "../../memory/footprint.ts";
import { createTable } from "../../memory/table-layout.ts";
import { type Field, type Row, TableReader } from "../../memory/table-reader.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import { type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { useHugePages } from "../rmon/collection.ts";
import { MONITOR } from "../rmon/conventions.ts";
import type { Rankable } from "../rmon/report-run.ts";
import { noneDropped } from "../rmon/rmon2-conventions.ts";
import { ADDRESS_WORDS, AddressCounter, applicationField, IPV6_BIT, NETWORK } from "./address-keys.ts";
import { changedRows, changedViews } from "./changed-rows.ts";
import { DirectoryCollection } from "./directory-collection.ts";
import type { LayeredControl } from "./layered-control-mib.ts";
import { type LayeredTables, ownedRows } from "./layered-counts.ts";
import type { ForgetProtocol, ProtocolDirectory, Switch } from "./protocol-directory.ts";

export interface LayeredKind {
  readonly analyser: AnalyserKind<LayeredTables, ForgetProtocol>;
  readonly switchedBy: Switch;
  readonly lastCounter: AddressCounter;
  /** For each table in which a row is served, its addresses in the order of the index. */
  readonly orders: readonly (readonly Field[])[];
}

export function limitOf(desired: number, { maxRows }: FeatureContext): number {
  return desired < 0 ? maxRows : Math.min(desired, maxRows);
}

/** A row's two words in its parent's list, and its entry in the writer's list of free rows. */
const LINK_OCTETS = 16;

/** The network-layer table and the application-layer one. */
function layoutsOf(context: FeatureContext, values: RowValues<LayeredControl>, kind: LayeredKind) {
  const addresses = kind.orders[0].length;
  const shape = { keyWords: addresses * ADDRESS_WORDS, counters: kind.lastCounter + 1 };
  return [
    {
      shape: { ...shape, longKeyBit: IPV6_BIT },
      limit: limitOf(values.nlMaxDesiredEntries, context),
      orders: kind.orders.map((order) => [NETWORK, ...order]),
    },
    {
      shape: { ...shape, keyWords: shape.keyWords + 1 },
      limit: limitOf(values.alMaxDesiredEntries, context),
      orders: kind.orders.map((order) => [NETWORK, ...order, applicationField(addresses)]),
    },
  ];
}

function footprintOf({ shape, limit, orders }: ReturnType<typeof layoutsOf>[number]): number {
  const views = orders.flatMap((order) => changedViews(limit, order));
  return tableFootprint(shape, limit, views) + limit * LINK_OCTETS;
}

export class LayeredCollection extends DirectoryCollection<LayeredTables> {
  readonly applications: Rankable;
  /** By the kind's orders. */
  readonly networkRows: readonly RowSource<Row>[];
  readonly applicationRows: readonly RowSource<Row>[];

  constructor(
    context: FeatureContext,
    directory: ProtocolDirectory,
    values: RowValues<LayeredControl>,
    kind: LayeredKind,
  ) {
    const [network, application] = layoutsOf(context, values, kind);
    const [table, shared] = [network, application].map(({ shape, limit }) => createTable(shape, limit));
    super(
      directory,
      sourceAt(context, values.dataSource),
      kind.analyser,
      { table, applications: ownedRows(shared, table.limit) },
      kind.switchedBy,
    );
    const applications = new TableReader(shared);
    this.applications = { table: applications, catchUp: () => this.catchUp() };
    this.networkRows = network.orders.map((order) => changedRows(this.table, order, context));
    this.applicationRows = application.orders.map((order) => changedRows(applications, order, context));
  }

  override async start(): Promise<void> {
    if (this.table.limit === 0) return;
    useHugePages(this.config.applications.table);
    await super.start();
  }
}

export type LayeredRows = ControlRows<LayeredControl, LayeredCollection>;

export function serveLayeredControl(
  context: FeatureContext,
  directory: ProtocolDirectory,
  declaration: LayeredControl,
  kind: LayeredKind,
): LayeredRows {
  // A conversation is a row of two tables, and counts twice.
  const tables = BigInt(kind.orders.length);
  return new ControlRows(declaration, context, {
    check: sourceCheck(context),
    memory: (values) => ({
      octets: layoutsOf(context, values, kind).reduce((sum, each) => sum + footprintOf(each), 0),
    }),
    activate: (values) => new LayeredCollection(context, directory, values, kind),
    read: {
      nlDroppedFrames: noneDropped,
      nlInserts: (row) => tables * (row?.table.insertions ?? 0n),
      nlDeletes: (row) => tables * (row?.table.evictions ?? 0n),
      alDroppedFrames: noneDropped,
      alInserts: (row) => tables * (row?.applications.table.insertions ?? 0n),
      alDeletes: (row) => tables * (row?.applications.table.evictions ?? 0n),
    },
  });
}

/** The rows of all control rows in one of the kind's orders. */
export function layeredRows(controls: LayeredRows, order: number): Record<"network" | "application", RowSource<Row>> {
  return {
    network: rowsUnder(controls.active, (row) => row.networkRows[order]),
    application: rowsUnder(controls.active, (row) => row.applicationRows[order]),
  };
}

export function createTimeOf(row: Row): number {
  return row.low(AddressCounter.Created);
}

/** `--collect applications` turns on the application layer of both control tables' default rows. */
export const APPLICATIONS: Collect = { name: "applications", isDefault: false };

/** `name` is the one that `--collect` takes for the network layer alone. */
export function defaultLayeredRows(control: LayeredControl, name: string, start: StartingPoint): DefaultRow[] {
  const hasApplications = start.collect.includes(APPLICATIONS.name);
  return collectedOn(start, hasApplications ? APPLICATIONS.name : name).map((ifIndex) =>
    defaultRow(control, [ifIndex], {
      dataSource: ifIndex,
      owner: MONITOR,
      alMaxDesiredEntries: hasApplications ? -1 : 0,
    }),
  );
}

export function layeredFills(name: string, controls: LayeredRows): TableFill[] {
  return controls.indexedActivities().flatMap(({ index: [index], row: { source, table, applications } }) => [
    { table: `ip_${name}`, source, index, fill: table },
    { table: `application_${name}`, source, index, fill: applications.table },
  ]);
}
