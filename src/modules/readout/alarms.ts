// The active rows of alarmTable and hcAlarmTable in one form, for the API and the metrics.
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { ControlTable } from "../../snmp/control/control-table.ts";
import { ownQuery } from "../../snmp/tree/query.ts";
import type { ModuleContext } from "../context.ts";
import { hcAlarm } from "../hc-alarm/hc-alarm-mib.ts";
import { alarm } from "../rmon/alarm/alarm-mib.ts";
import type { Direction } from "../rmon/alarm/thresholds.ts";
import { Watch } from "../rmon/alarm/watch.ts";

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

export function activeAlarms({ controlTables, protocolClock }: ModuleContext): ActiveAlarm[] {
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
