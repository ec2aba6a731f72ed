import type { Work } from "../../clock/slices.ts";
import { hcAlarm } from "../../modules/hc-alarm/hc-alarm-mib.ts";
import { alarm } from "../../modules/rmon/alarm/alarm-mib.ts";
import type { Direction } from "../../modules/rmon/alarm/thresholds.ts";
import { Watch } from "../../modules/rmon/alarm/watch.ts";
import { DEFAULT_VIEW } from "../../snmp/access/rules.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { type Samples, snakeCase } from "../samples.ts";
import type { Reading } from "./reading.ts";

const NEGATIVE = hcAlarm.own.risingThresholdValStatus.syntax.encode("valueNegative").value;

function threshold(reading: Reading, index: Oid, direction: Direction): number {
  return reading.served(alarm, `${direction}Threshold`, index);
}

function wideThreshold(reading: Reading, index: Oid, direction: Direction): number {
  const part = (name: string): number => reading.served(hcAlarm, direction + name, index);
  return (
    (part("ThreshAbsValueHi") * 2 ** 32 + part("ThreshAbsValueLo")) * (part("ThresholdValStatus") === NEGATIVE ? -1 : 1)
  );
}

const KINDS = [
  { table: alarm.name, level: threshold },
  { table: hcAlarm.name, level: wideThreshold },
];

/** An alarm on an object that is kept from readers is left out. */
export function* readAlarms(reading: Reading, samples: Samples): Work {
  const { controlTables, policy } = reading.context;
  const view = policy.views.find(({ name }) => name === DEFAULT_VIEW);
  for (const { table, level } of KINDS) {
    const controls = controlTables.get(`${table}Table`);
    if (!(controls instanceof ControlRows)) continue;
    for (const { index, row } of reading.rowsOf<unknown>(controls.active)) {
      if (!(row instanceof Watch) || !row.variable.isVisibleIn(view)) continue;
      const out = samples.about({ table: snakeCase(table), index: index[0], variable: row.variable.name });
      if (row.value !== undefined) out.add("rmon_alarm_value", "What an alarm compared last.", row.value);
      out.addBy("rmon_alarm_threshold", "What an alarm's value is compared with.", "direction", {
        rising: level(reading, index, "rising"),
        falling: level(reading, index, "falling"),
      });
    }
    // Not between rows, which a SET could remove meanwhile.
    yield;
  }
}
