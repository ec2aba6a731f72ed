import type { FeatureContext } from "../../engine/context.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { ifEthernet, sourceCheck, sourceOid } from "../../engine/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import { mapRows, RowMap, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { CollectorSpec } from "../analysers.ts";
import { counter, wrapsOf } from "../rmon/collection.ts";
import { MONITOR } from "../rmon/conventions.ts";
import type { Directory } from "../rmon2/directory/directory.ts";
import { NumberedCollection, numberedNeed } from "../rmon2/numbered-collection.ts";
import { NumberedCounter } from "../rmon2/numbered-counts.ts";
import {
  priorityControl,
  priorityStats,
  smonScalars,
  sourceCaps,
  type TagControl,
  vlanControl,
  vlanStats,
} from "./smon-mib.ts";
import { LAST_VLAN, PRIORITIES } from "./tag-analysers.ts";

export type TagRows = ControlRows<TagControl, NumberedCollection>;

const frames = counter(NumberedCounter.Frames);
const octets = counter(NumberedCounter.Octets);
const groupFrames = counter(NumberedCounter.NonUnicastFrames);
const groupOctets = counter(NumberedCounter.NonUnicastOctets);

function serveCapabilities({ tree, sources, strictLengths }: FeatureContext): void {
  serveScalars(tree, smonScalars, { capabilities: () => ["smonVlanStats", "smonPrioStats", "dataSource"] });
  const byOid = new RowMap<DataSource>();
  for (const source of sources.values()) byOid.set(sourceOid(source.ifIndex), source);
  serveTable(tree, sourceCaps, mapRows(byOid, ifEthernet), {
    rmonCaps: ({ kind }) => [
      "countAllGoodFrames",
      "countAnyRmonTables",
      ...(kind === "live" ? [] : (["countErrFrames"] as const)),
      ...(strictLengths ? [] : (["babyGiantsCountAsGood"] as const)),
    ],
    copyCaps: () => [],
    ifIndex: ({ ifIndex }) => ifIndex,
  });
}

/** Returns the rows of smonVlanStatsControlTable. */
export function serveSmon(context: FeatureContext, directory: Directory): TagRows {
  const serveControl = (declaration: TagControl, kind: CollectorSpec["kind"], numbers: number): TagRows => {
    const controls: TagRows = new ControlRows(declaration, context, {
      check: sourceCheck(context),
      memory: () => numberedNeed(numbers),
      activate: ({ dataSource }) => new NumberedCollection(context, directory, dataSource, kind, numbers),
      read: { createTime: (_, { index = 0 }) => controls.activatedAt([index]) },
    });
    return controls;
  };
  serveCapabilities(context);
  const byVlan = serveControl(vlanControl, "vlans", LAST_VLAN);
  const vlans = rowsUnder(byVlan.active, ({ rows }) => rows);
  const priorities = rowsUnder(serveControl(priorityControl, "priorities", PRIORITIES).active, ({ rows }) => rows);
  serveTable(context.tree, vlanStats, vlans, {
    totalPkts: frames,
    totalOverflowPkts: wrapsOf(frames),
    totalHCPkts: frames,
    totalOctets: octets,
    totalOverflowOctets: wrapsOf(octets),
    totalHCOctets: octets,
    NUcastPkts: groupFrames,
    NUcastOverflowPkts: wrapsOf(groupFrames),
    NUcastHCPkts: groupFrames,
    NUcastOctets: groupOctets,
    NUcastOverflowOctets: wrapsOf(groupOctets),
    NUcastHCOctets: groupOctets,
    createTime: (row) => row.low(NumberedCounter.Created),
  });
  serveTable(context.tree, priorityStats, priorities, {
    pkts: frames,
    overflowPkts: wrapsOf(frames),
    HCPkts: frames,
    octets,
    overflowOctets: wrapsOf(octets),
    HCOctets: octets,
  });
  return byVlan;
}

export function defaultSmonRows(ifIndex: number): DefaultRow[] {
  return [vlanControl, priorityControl].map((control) =>
    defaultRow(control, [ifIndex], { dataSource: ifIndex, owner: MONITOR }),
  );
}
