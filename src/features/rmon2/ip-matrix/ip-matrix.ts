import type { FeatureContext } from "../../../engine/context.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { counter, wideCounts } from "../../rmon/collection.ts";
import * as twins from "../../rmon/media-independent/rmon2-twins-mib.ts";
import { AddressCounter, FIRST_ADDRESS, SECOND_ADDRESS } from "../address-keys.ts";
import type { Directory } from "../directory/directory.ts";
import { createTimeOf, type LayeredRows, layeredRows, serveLayeredControl } from "../layered-collection.ts";
import { alMatrixDS, alMatrixSD, ipMatrixControl, nlMatrixDS, nlMatrixSD } from "./ip-matrix-mib.ts";

const { OutFrames, OutOctets } = AddressCounter;
const columns = { pkts: counter(OutFrames), octets: counter(OutOctets), createTime: createTimeOf };
const wideColumns = wideCounts(OutFrames, OutOctets);

export function serveIpMatrix(context: FeatureContext, directory: Directory): LayeredRows {
  const { tree } = context;
  const controls = serveLayeredControl(context, directory, ipMatrixControl, {
    collector: "ipMatrix",
    obeys: "matrixConfig",
    lastCounter: OutOctets,
    orders: [
      [FIRST_ADDRESS, SECOND_ADDRESS],
      [SECOND_ADDRESS, FIRST_ADDRESS],
    ],
  });
  const bySource = layeredRows(controls, 0);
  const byDestination = layeredRows(controls, 1);
  serveTable(tree, nlMatrixSD, bySource.network, columns);
  serveTable(tree, nlMatrixDS, byDestination.network, columns);
  serveTable(tree, alMatrixSD, bySource.application, columns);
  serveTable(tree, alMatrixDS, byDestination.application, columns);
  serveTable(tree, twins.nlMatrixSDTwin, bySource.network, wideColumns);
  serveTable(tree, twins.nlMatrixDSTwin, byDestination.network, wideColumns);
  serveTable(tree, twins.alMatrixSDTwin, bySource.application, wideColumns);
  serveTable(tree, twins.alMatrixDSTwin, byDestination.application, wideColumns);
  return controls;
}
