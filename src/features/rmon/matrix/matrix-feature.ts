import { collectedOn, feature } from "../../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../../engine/feature/private-mib.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { monitorRow } from "../monitor-row.ts";
import { HC_RMON_MIB, RMON_MIB, RMON2_MIB } from "../rmon-modules.ts";
import { serveMatrix } from "./matrix.ts";
import { matrixDataset } from "./matrix-dataset.ts";
import {
  matrixControl,
  matrixControl2,
  matrixDSHc,
  matrixDSTable,
  matrixSDHc,
  matrixSDTable,
  probeMatrix,
} from "./matrix-mib.ts";

export const matrix = () =>
  feature({
    mibs: [
      partOf(RMON_MIB, [matrixControl, matrixSDTable, matrixDSTable]),
      partOf(HC_RMON_MIB, [matrixSDHc, matrixDSHc]),
      partOf(RMON2_MIB, [matrixControl2]),
      partOf(PRIVATE_MIB, [probeMatrix]),
    ],
    collects: [{ name: "matrix", isDefault: true, isReported: true }],
    defaultRows: (start) => collectedOn(start, "matrix").map((ifIndex) => monitorRow(matrixControl, ifIndex)),
    create: serveMatrix,
    outputs: (controls) => ({ datasets: [matrixDataset(controls)] }),
  });
