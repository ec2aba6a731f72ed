import type { FeatureContext } from "../../../engine/feature/context.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { wideCounts } from "../../rmon/collection.ts";
import { AddressCounter, FIRST_ADDRESS, SECOND_ADDRESS } from "../address-keys.ts";
import { createTimeOf, type LayeredRows, layeredRows, serveLayeredControl } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { ipMatrixAnalyser } from "./ip-matrix-analyser.ts";
import { IP_MATRIX_COLUMNS } from "./ip-matrix-dataset.ts";
import {
  alMatrixDS,
  alMatrixDSHc,
  alMatrixSD,
  alMatrixSDHc,
  ipMatrixControl,
  nlMatrixDS,
  nlMatrixDSHc,
  nlMatrixSD,
  nlMatrixSDHc,
} from "./ip-matrix-mib.ts";

const { OutFrames, OutOctets } = AddressCounter;
const columns = {
  pkts: IP_MATRIX_COLUMNS.frames.read,
  octets: IP_MATRIX_COLUMNS.octets.read,
  createTime: createTimeOf,
};
const wideColumns = wideCounts(OutFrames, OutOctets);

export function serveIpMatrix(context: FeatureContext, directory: ProtocolDirectory): LayeredRows {
  const { tree } = context;
  const controls = serveLayeredControl(context, directory, ipMatrixControl, {
    analyser: ipMatrixAnalyser,
    switchedBy: "matrixConfig",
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
  serveTable(tree, nlMatrixSDHc, bySource.network, wideColumns);
  serveTable(tree, nlMatrixDSHc, byDestination.network, wideColumns);
  serveTable(tree, alMatrixSDHc, bySource.application, wideColumns);
  serveTable(tree, alMatrixDSHc, byDestination.application, wideColumns);
  return controls;
}
