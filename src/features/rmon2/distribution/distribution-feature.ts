import { collectedOn, feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { monitorRow } from "../../rmon/monitor-row.ts";
import { HC_RMON_MIB, RMON2_MIB } from "../../rmon/rmon-modules.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { serveDistribution } from "./distribution.ts";
import { distribution, distributionControl, distributionHc } from "./distribution-mib.ts";
import { protocolDataset } from "./protocol-dataset.ts";

export const protocolDistribution = (directory: Provider<ProtocolDirectory>) =>
  feature({
    mibs: [partOf(RMON2_MIB, [distributionControl, distribution]), partOf(HC_RMON_MIB, [distributionHc])],
    collects: [{ name: "protocols", isDefault: true, isReported: true }],
    defaultRows: (start) => collectedOn(start, "protocols").map((ifIndex) => monitorRow(distributionControl, ifIndex)),
    create: (context) => serveDistribution(context, directory.of(context)),
    outputs: (controls, context) => ({ datasets: [protocolDataset(controls, directory.of(context))] }),
  });
