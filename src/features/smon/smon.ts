import type { AnalyserKind } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ifEthernet, sourceAt, sourceCheck, sourceOid } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import { mapRows, RowMap, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { Collection, counter, type TableConfig, wrapsOf } from "../rmon/collection.ts";
import { NUMBERED_COLUMNS, numberedNeed, numberedTable } from "../rmon2/numbered-collection.ts";
import { NUMBER, NumberedCounter } from "../rmon2/numbered-counts.ts";
import {
  priorityControl,
  priorityStats,
  smonScalars,
  sourceCaps,
  type TagControl,
  vlanControl,
  vlanStats,
} from "./smon-mib.ts";
import { LAST_VLAN, PRIORITIES, priorityAnalyser, vlanAnalyser } from "./tag-analysers.ts";

class TagCollection extends Collection {
  readonly rows: KeyedRows;

  constructor(context: FeatureContext, ifIndex: number, kind: AnalyserKind<TableConfig>, numbers: number) {
    super(sourceAt(context, ifIndex), kind, numberedTable(numbers));
    this.rows = new KeyedRows(this.table, [NUMBER], context.protocolClock);
  }
}

export type TagRows = ControlRows<TagControl, TagCollection>;

const frames = NUMBERED_COLUMNS.frames.read;
const octets = NUMBERED_COLUMNS.octets.read;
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
export function serveSmon(context: FeatureContext): TagRows {
  const serveControl = (declaration: TagControl, kind: AnalyserKind<TableConfig>, numbers: number): TagRows => {
    const controls: TagRows = new ControlRows(declaration, context, {
      check: sourceCheck(context),
      memory: () => numberedNeed(numbers),
      activate: ({ dataSource }) => new TagCollection(context, dataSource, kind, numbers),
      read: { createTime: (_, { index = 0 }) => controls.activatedAt([index]) },
    });
    return controls;
  };
  serveCapabilities(context);
  const byVlan = serveControl(vlanControl, vlanAnalyser, LAST_VLAN);
  const vlans = rowsUnder(byVlan.active, ({ rows }) => rows);
  const priorities = rowsUnder(serveControl(priorityControl, priorityAnalyser, PRIORITIES).active, ({ rows }) => rows);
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
