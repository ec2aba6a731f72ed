import { collectedOn, feature } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { monitorRow } from "../monitor-row.ts";
import { HC_RMON_MIB, RMON_MIB, RMON2_MIB } from "../rmon-modules.ts";
import { serveStatistics } from "./statistics.ts";
import { etherStats, etherStats2, etherStatsHc } from "./statistics-mib.ts";

export const statistics = () =>
  feature({
    mibs: [partOf(RMON_MIB, [etherStats]), partOf(HC_RMON_MIB, [etherStatsHc]), partOf(RMON2_MIB, [etherStats2])],
    collects: [{ name: "stats", isDefault: true, isReported: true }],
    defaultRows: (start) => collectedOn(start, "stats").map((ifIndex) => monitorRow(etherStats, ifIndex)),
    create: serveStatistics,
  });
