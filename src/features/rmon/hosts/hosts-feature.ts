import { collectedOn, feature } from "../../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../../engine/feature/private-mib.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { monitorRow } from "../monitor-row.ts";
import { HC_RMON_MIB, RMON_MIB, RMON2_MIB } from "../rmon-modules.ts";
import { hostDataset } from "./host-dataset.ts";
import { serveHosts } from "./hosts.ts";
import { hostControl, hostControl2, hostHc, hostTable, hostTimeHc, hostTimeTable, probeHosts } from "./hosts-mib.ts";

export const hosts = () =>
  feature({
    mibs: [
      partOf(RMON_MIB, [hostControl, hostTable, hostTimeTable]),
      partOf(HC_RMON_MIB, [hostHc, hostTimeHc]),
      partOf(RMON2_MIB, [hostControl2]),
      partOf(PRIVATE_MIB, [probeHosts]),
    ],
    collects: [{ name: "hosts", isDefault: true, isReported: true }],
    defaultRows: (start) => collectedOn(start, "hosts").map((ifIndex) => monitorRow(hostControl, ifIndex)),
    create: serveHosts,
    outputs: (controls) => ({ datasets: [hostDataset(controls)] }),
  });
