import type { FeatureContext } from "../../../engine/context.ts";
import { sourceCheck } from "../../../engine/source-column.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { counter, wideCounts } from "../../rmon/collection.ts";
import { distributionTwin } from "../../rmon/media-independent/rmon2-twins-mib.ts";
import { noneDropped } from "../../rmon/rmon2-conventions.ts";
import type { Directory } from "../directory/directory.ts";
import { KNOWN_PROTOCOLS } from "../directory/known-protocols.ts";
import { NumberedCollection, numberedNeed } from "../numbered-collection.ts";
import { NumberedCounter } from "../numbered-counts.ts";
import { distribution, distributionControl } from "./distribution-mib.ts";

export type DistributionRows = ControlRows<typeof distributionControl, NumberedCollection>;

export function serveDistribution(context: FeatureContext, directory: Directory): DistributionRows {
  const numbers = KNOWN_PROTOCOLS.length + context.maxControlRows;
  const controls: DistributionRows = new ControlRows(distributionControl, context, {
    check: sourceCheck(context),
    memory: () => numberedNeed(numbers),
    activate: ({ dataSource }) => new NumberedCollection(context, directory, dataSource, "protocols", numbers),
    read: { droppedFrames: noneDropped, createTime: (_, { index = 0 }) => controls.activatedAt([index]) },
  });
  const protocols = rowsUnder(controls.active, ({ rows }) => rows);
  const { Frames, Octets } = NumberedCounter;
  serveTable(context.tree, distribution, protocols, { pkts: counter(Frames), octets: counter(Octets) });
  serveTable(context.tree, distributionTwin, protocols, wideCounts(Frames, Octets));
  return controls;
}
