// The active rows of alarmTable and hcAlarmTable in one form, for the API and the metrics.

import type { FeatureContext } from "../../../engine/context.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { ControlTable } from "../../../snmp/control/control-table.ts";
import { ownQuery } from "../../../snmp/tree/query.ts";
import { alarm } from "./alarm-mib.ts";
import { hcAlarm } from "./hc-alarm-mib.ts";
import type { Direction } from "./thresholds.ts";
import { Watch } from "./watch.ts";

type Settings = Readonly<Record<string, unknown>>;

export interface ActiveAlarm {
  readonly table: ControlTable;
  readonly index: number;
  /** Unlike alarmValue, its value has all 64 bits, and is not 0 before the first sample. */
  readonly watch: Watch;
  /** By the keys of the table's columns. */
  readonly settings: Settings;
  readonly thresholds: Readonly<Record<Direction, bigint>>;
}

export function activeAlarms({ controlTables, protocolClock }: FeatureContext): ActiveAlarm[] {
  const query = ownQuery(protocolClock.now());
  const alarms: ActiveAlarm[] = [];
  for (const table of [alarm, hcAlarm]) {
    const controls = controlTables.get(`${table.name}Table`);
    if (!(controls instanceof ControlRows)) continue;
    for (let found = controls.all.next([], query); found; found = controls.all.next(found.index, query)) {
      const { activity: watch, values: settings } = found.row;
      if (!(watch instanceof Watch)) continue;
      alarms.push({ table, index: found.index[0], watch, settings, thresholds: watch.kind.levels });
    }
  }
  return alarms;
}
