import { collectedOn, feature } from "../../../engine/feature/feature.ts";
import { type DefaultRow, defaultRow } from "../../../snmp/control/saved-rows.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { DEMO_INDEX, DEMO_OWNER, MONITOR } from "../conventions.ts";
import { HC_RMON_MIB, RMON_MIB, RMON2_MIB } from "../rmon-modules.ts";
import { serveHistory } from "./history.ts";
import { etherHistory, etherHistoryHc, historyControl, historyControl2 } from "./history-mib.ts";
import { historyRoutes } from "./history-routes.ts";

function rowsOf(ifIndex: number): DefaultRow[] {
  const settings = { dataSource: ifIndex, owner: MONITOR };
  return [
    defaultRow(historyControl, [2 * ifIndex - 1], { ...settings, interval: 30 }),
    defaultRow(historyControl, [2 * ifIndex], { ...settings, interval: 1800 }),
  ];
}

function demoRow(ifIndex: number): DefaultRow {
  const settings = { owner: DEMO_OWNER, dataSource: ifIndex, interval: 1, bucketsRequested: 300 };
  return defaultRow(historyControl, [DEMO_INDEX], settings);
}

export const historyGroup = () =>
  feature({
    mibs: [
      partOf(RMON_MIB, [historyControl, etherHistory]),
      partOf(HC_RMON_MIB, [etherHistoryHc]),
      partOf(RMON2_MIB, [historyControl2]),
    ],
    collects: [{ name: "history", isDefault: true }],
    defaultRows: (start) => [
      ...collectedOn(start, "history").flatMap(rowsOf),
      ...collectedOn(start, "history", "demo").map(demoRow),
    ],
    create: serveHistory,
    outputs: (controls, { dataClock }) => ({ routes: historyRoutes(controls, dataClock) }),
  });
