import { type ActiveAlarm, activeAlarms } from "../../features/rmon/alarm/alarm-outputs.ts";
import type { Served } from "../../features/served.ts";
import type { View } from "../../snmp/access/view.ts";

/** An alarm on an object outside the view has no value. */
export function describeAlarms({ context }: Served, view: View) {
  const describe = ({ table, index, watch: { variable, value }, settings, thresholds }: ActiveAlarm) => ({
    table: `${table.name}Table`,
    index,
    variable: variable.name,
    sampleType: String(settings.sampleType),
    intervalSeconds: Number(settings.interval),
    risingEvent: Number(settings.risingEventIndex),
    fallingEvent: Number(settings.fallingEventIndex),
    owner: settings.owner instanceof Uint8Array ? Buffer.from(settings.owner).toString() : "",
    value: value !== undefined && variable.isVisibleIn(view) ? value : null,
    risingThreshold: thresholds.rising,
    fallingThreshold: thresholds.falling,
  });
  return { rows: activeAlarms(context).map(describe) };
}
