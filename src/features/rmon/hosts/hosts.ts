import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/feature/source-column.ts";
import { tableFootprint } from "../../../memory/footprint.ts";
import { createTable } from "../../../memory/table-layout.ts";
import { INSERTION_ORDER, type Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { InsertionOrder, KeyedRows } from "../../../snmp/tree/keyed-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import type { Oid } from "../../../snmp/wire/oid.ts";
import { Collection, collectionColumns, controlRowIndex, wideHostCounts } from "../collection.ts";
import { addedGetters, limitGetters } from "../control-additions.ts";
import { HOST_ADDRESS, HOST_SHAPE, HostCounter, hostAnalyser } from "./host-analyser.ts";
import { HOST_COLUMNS } from "./host-dataset.ts";
import {
  hostControl,
  hostControl2,
  hostHc,
  hostTable,
  hostTimeHc,
  hostTimeTable,
  MAX_HOSTS,
  probeHosts,
} from "./hosts-mib.ts";

export function hostLimit({ maxRows }: FeatureContext): number {
  return Math.min(maxRows, MAX_HOSTS);
}

class HostCollection extends Collection {
  readonly byAddress: KeyedRows;
  readonly byAge: InsertionOrder;

  constructor(context: FeatureContext, ifIndex: number) {
    super(sourceAt(context, ifIndex), hostAnalyser, { table: createTable(HOST_SHAPE, hostLimit(context)) });
    this.byAddress = new KeyedRows(this.table, [HOST_ADDRESS], context.protocolClock);
    this.byAge = new InsertionOrder(this.table, context.protocolClock);
  }
}

export type HostRows = ControlRows<typeof hostControl, HostCollection>;

const getters = {
  address: (host: Row) => host.octets(HOST_ADDRESS),
  index: controlRowIndex,
  inPkts: HOST_COLUMNS.inFrames.read,
  outPkts: HOST_COLUMNS.outFrames.read,
  inOctets: HOST_COLUMNS.inOctets.read,
  outOctets: HOST_COLUMNS.outOctets.read,
  outErrors: HOST_COLUMNS.outErrors.read,
  outBroadcastPkts: HOST_COLUMNS.outBroadcastFrames.read,
  outMulticastPkts: HOST_COLUMNS.outMulticastFrames.read,
};

export function serveHosts(context: FeatureContext): HostRows {
  const controls: HostRows = new ControlRows(hostControl, context, {
    check: sourceCheck(context),
    memory: () => ({ octets: tableFootprint(HOST_SHAPE, hostLimit(context), [[HOST_ADDRESS], INSERTION_ORDER]) }),
    activate: ({ dataSource }) => new HostCollection(context, dataSource),
    read: collectionColumns,
  });
  const byAddress = rowsUnder(controls.active, (hosts) => hosts.byAddress);
  const byAge = rowsUnder(controls.active, (hosts) => hosts.byAge.rows);
  serveTable(context.tree, hostTable, byAddress, {
    ...getters,
    creationOrder: (host, [control], query) => controls.activityOf([control])?.byAge.numberOf(host, query),
  });
  serveTable(context.tree, hostTimeTable, byAge, { ...getters, creationOrder: (_, index: Oid) => index[1] });
  serveTable(context.tree, hostHc, byAddress, wideHostCounts(HostCounter));
  serveTable(context.tree, hostTimeHc, byAge, wideHostCounts(HostCounter));
  serveTable(context.tree, hostControl2, controls.all, addedGetters);
  serveTable(context.tree, probeHosts, controls.active, limitGetters);
  return controls;
}
