import { feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { HC_RMON_MIB, RMON2_MIB } from "../../rmon/rmon-modules.ts";
import { APPLICATIONS, defaultLayeredRows } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { serveIpMatrix } from "./ip-matrix.ts";
import { ipMatrixDataset } from "./ip-matrix-dataset.ts";
import * as mib from "./ip-matrix-mib.ts";
import { serveIpTopN } from "./top-n.ts";
import * as topN from "./top-n-mib.ts";

export const ipMatrix = (directory: Provider<ProtocolDirectory>) =>
  feature({
    mibs: [
      partOf(RMON2_MIB, [mib.ipMatrixControl, mib.nlMatrixSD, mib.nlMatrixDS, mib.alMatrixSD, mib.alMatrixDS]),
      partOf(RMON2_MIB, [topN.nlTopNControl, topN.nlTopN, topN.alTopNControl, topN.alTopN]),
      partOf(HC_RMON_MIB, [mib.nlMatrixSDHc, mib.nlMatrixDSHc, mib.alMatrixSDHc, mib.alMatrixDSHc]),
      partOf(HC_RMON_MIB, [topN.nlTopNHc, topN.alTopNHc]),
    ],
    collects: [{ name: "ip-matrix", isDefault: true, isReported: true }, APPLICATIONS],
    defaultRows: (start) => defaultLayeredRows(mib.ipMatrixControl, "ip-matrix", start),
    create(context) {
      const controls = serveIpMatrix(context, directory.of(context));
      serveIpTopN(context, directory.of(context), controls);
      return controls;
    },
    outputs: (controls) => ({ datasets: [ipMatrixDataset(controls)] }),
  });
