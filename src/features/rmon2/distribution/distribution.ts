import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/feature/source-column.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { KeyedRows } from "../../../snmp/tree/keyed-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { wideCounts } from "../../rmon/collection.ts";
import { noneDropped } from "../../rmon/rmon2-conventions.ts";
import { DirectoryCollection } from "../directory-collection.ts";
import { NUMBERED_COLUMNS, numberedNeed, numberedTable } from "../numbered-collection.ts";
import { NUMBER, NumberedCounter } from "../numbered-counts.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { protocolAnalyser } from "./distribution-analyser.ts";
import { distribution, distributionControl, distributionHc } from "./distribution-mib.ts";

class Distribution extends DirectoryCollection {
  readonly rows: KeyedRows;

  constructor(context: FeatureContext, directory: ProtocolDirectory, ifIndex: number) {
    super(directory, sourceAt(context, ifIndex), protocolAnalyser, numberedTable(directory.capacity));
    this.rows = new KeyedRows(this.table, [NUMBER], context.protocolClock);
  }
}

export type DistributionRows = ControlRows<typeof distributionControl, Distribution>;

export function serveDistribution(context: FeatureContext, directory: ProtocolDirectory): DistributionRows {
  const controls: DistributionRows = new ControlRows(distributionControl, context, {
    check: sourceCheck(context),
    memory: () => numberedNeed(directory.capacity),
    activate: ({ dataSource }) => new Distribution(context, directory, dataSource),
    read: { droppedFrames: noneDropped, createTime: (_, { index = 0 }) => controls.activatedAt([index]) },
  });
  const protocols = rowsUnder(controls.active, ({ rows }) => rows);
  const { Frames, Octets } = NumberedCounter;
  serveTable(context.tree, distribution, protocols, {
    pkts: NUMBERED_COLUMNS.frames.read,
    octets: NUMBERED_COLUMNS.octets.read,
  });
  serveTable(context.tree, distributionHc, protocols, wideCounts(Frames, Octets));
  return controls;
}
