import type { Work } from "../../clock/slices.ts";
import { type Samples, snakeCase } from "../../engine/dataset/samples.ts";
import { activeAlarms } from "../../features/rmon/alarm/alarm-outputs.ts";
import { DEFAULT_VIEW } from "../../snmp/access/rules.ts";
import type { Reading } from "./reading.ts";

/** An alarm on an object that is kept from readers is left out. */
export function* readAlarms({ context }: Reading, samples: Samples): Work {
  const view = context.policy.views.find(({ name }) => name === DEFAULT_VIEW);
  for (const { table, index, watch, thresholds } of activeAlarms(context)) {
    if (!watch.variable.isVisibleIn(view)) continue;
    const out = samples.about({ table: snakeCase(table.name), index, variable: watch.variable.name });
    if (watch.value !== undefined) out.add("rmon_alarm_value", "What an alarm compared last.", watch.value);
    out.addBy("rmon_alarm_threshold", "What an alarm's value is compared with.", "direction", thresholds);
    yield;
  }
}
