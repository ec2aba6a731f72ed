// The active rows of alarmTable and hcAlarmTable in one form, for the API and the metrics.

import type { Outputs } from "../../../engine/dataset/outputs.ts";
import { snakeCase } from "../../../engine/dataset/samples.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { DEFAULT_VIEW } from "../../../snmp/access/rules.ts";
import type { View } from "../../../snmp/access/view.ts";
import type { ActiveRows } from "../../../snmp/control/control-rows.ts";
import type { Oid } from "../../../snmp/wire/oid.ts";
import type { Watch } from "./watch.ts";

/** By the tables' names. Unlike alarmValue, a watch's value has all 64 bits, and is not 0 before the first sample. */
export type AlarmTables = Readonly<
  Record<string, ActiveRows<Watch> & { settingsOf(index: Oid): Readonly<Record<string, unknown>> | undefined }>
>;

function activeAlarms(tables: AlarmTables) {
  return Object.entries(tables).flatMap(([table, rows]) =>
    rows.indexedActivities().map(({ index, row }) => ({
      table,
      index: index[0],
      watch: row,
      settings: rows.settingsOf(index) ?? {},
    })),
  );
}

/** An alarm on an object outside the view has no value. */
export function describeAlarms(tables: AlarmTables, view: View) {
  const rows = activeAlarms(tables).map(({ table, index, watch: { variable, value, kind }, settings }) => ({
    table: `${table}Table`,
    index,
    variable: variable.name,
    sampleType: String(settings.sampleType),
    intervalSeconds: Number(settings.interval),
    risingEvent: Number(settings.risingEventIndex),
    fallingEvent: Number(settings.fallingEventIndex),
    owner: settings.owner instanceof Uint8Array ? Buffer.from(settings.owner).toString() : "",
    value: value !== undefined && variable.isVisibleIn(view) ? value : null,
    risingThreshold: kind.levels.rising,
    fallingThreshold: kind.levels.falling,
  }));
  return { rows };
}

export function alarmOutputs(tables: AlarmTables, { policy }: FeatureContext): Outputs {
  return {
    routes: [{ path: "/alarms", answer: ({ view }) => describeAlarms(tables, view) }],
    *metrics(samples) {
      const view = policy.views.find(({ name }) => name === DEFAULT_VIEW);
      for (const { table, index, watch } of activeAlarms(tables)) {
        // An alarm on an object that is hidden from readers is left out.
        if (!watch.variable.isVisibleIn(view)) continue;
        const out = samples.about({ table: snakeCase(table), index, variable: watch.variable.name });
        if (watch.value !== undefined) out.add("rmon_alarm_value", "The last sample of an alarm.", watch.value);
        out.addBy("rmon_alarm_threshold", "What an alarm's value is compared with.", "direction", watch.kind.levels);
        yield;
      }
    },
  };
}
