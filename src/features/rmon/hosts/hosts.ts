import type { FeatureContext } from "../../../engine/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/source-column.ts";
import { tableFootprint } from "../../../memory/footprint.ts";
import { createTable } from "../../../memory/table-layout.ts";
import { INSERTION_ORDER, type Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { InsertionOrder, KeyedRows } from "../../../snmp/tree/keyed-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import type { Oid } from "../../../snmp/wire/oid.ts";
import { Collection, collectionColumns, controlRowIndex, counter } from "../collection.ts";
import { HOST_ADDRESS, HOST_SHAPE, HostCounter } from "./host-analyser.ts";
import { hostControl, hostTable, hostTimeTable, MAX_HOSTS } from "./hosts-mib.ts";

export function hostLimit({ maxRows }: FeatureContext): number {
  return Math.min(maxRows, MAX_HOSTS);
}

class HostCollection extends Collection {
  readonly byAddress: KeyedRows;
  readonly byAge: InsertionOrder;

  constructor(context: FeatureContext, ifIndex: number) {
    super(sourceAt(context, ifIndex), {
      kind: "hosts",
      table: createTable(HOST_SHAPE, hostLimit(context)),
    });
    this.byAddress = new KeyedRows(this.table, [HOST_ADDRESS], context.protocolClock);
    this.byAge = new InsertionOrder(this.table, context.protocolClock);
  }
}

export type HostRows = ControlRows<typeof hostControl, HostCollection>;

const hostColumns = {
  address: (host: Row) => host.octets(HOST_ADDRESS),
  index: controlRowIndex,
  inPkts: counter(HostCounter.InFrames),
  outPkts: counter(HostCounter.OutFrames),
  inOctets: counter(HostCounter.InOctets),
  outOctets: counter(HostCounter.OutOctets),
  outErrors: counter(HostCounter.OutErrors),
  outBroadcastPkts: counter(HostCounter.OutBroadcast),
  outMulticastPkts: counter(HostCounter.OutMulticast),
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
    ...hostColumns,
    creationOrder: (host, [control], query) => controls.activityOf([control])?.byAge.numberOf(host, query),
  });
  serveTable(context.tree, hostTimeTable, byAge, { ...hostColumns, creationOrder: (_, index: Oid) => index[1] });
  return controls;
}
