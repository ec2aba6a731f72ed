import { collectedOn, feature, type Provider } from "../../../engine/feature/feature.ts";
import { type DefaultRow, defaultRow } from "../../../snmp/control/saved-rows.ts";
import { text } from "../../../snmp/smi/conventions.ts";
import { objectOid } from "../../../snmp/smi/declaration.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { DEMO_INDEX, DEMO_OWNER } from "../conventions.ts";
import { event } from "../event/event-mib.ts";
import type { Events } from "../event/events.ts";
import { RMON_MIB } from "../rmon-modules.ts";
import { etherStats } from "../statistics/statistics-mib.ts";
import { alarm, fallingAlarm, risingAlarm } from "./alarm-mib.ts";
import { type AlarmTables, alarmOutputs } from "./alarm-outputs.ts";
import { serveAlarms } from "./alarms.ts";
import { hcAlarmMib } from "./hc-alarm-mib.ts";
import { serveHcAlarms } from "./hc-alarms.ts";

/** Two alarms with their events, so that the demo has something to show at once. */
function demoRows(ifIndex: number): DefaultRow[] {
  const watching = (index: number, name: string, key: string, interval: number, rising: number, falling: number) => [
    defaultRow(event, [index], { owner: DEMO_OWNER, type: "log", description: text(name) }),
    defaultRow(alarm, [index], {
      owner: DEMO_OWNER,
      variable: [...objectOid(etherStats, key), ifIndex],
      sampleType: "deltaValue",
      interval,
      risingThreshold: rising,
      fallingThreshold: falling,
      risingEventIndex: index,
      fallingEventIndex: index,
    }),
  ];
  return [
    ...watching(DEMO_INDEX, "Load", "octets", 2, 7_000_000, 5_500_000),
    ...watching(DEMO_INDEX + 1, "Damaged frames", "CRCAlignErrors", 10, 3, 0),
  ];
}

export const alarms = (events: Provider<Events>) =>
  feature({
    mibs: [partOf(RMON_MIB, [alarm], { notifications: [risingAlarm, fallingAlarm] }), hcAlarmMib],
    defaultRows: (start) => collectedOn(start, "stats", "demo").flatMap(demoRows),
    create: (context): AlarmTables => ({
      alarm: serveAlarms(context, events.of(context)),
      hcAlarm: serveHcAlarms(context, events.of(context)),
    }),
    outputs: alarmOutputs,
  });
