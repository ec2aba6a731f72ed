import type { FeatureContext } from "../../../engine/feature/context.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { serveScalars } from "../../../snmp/tree/serve.ts";
import type { Events } from "../event/events.ts";
import { hcAlarm, hcAlarmCapabilities, hcFallingAlarm, hcRisingAlarm } from "./hc-alarm-mib.ts";
import { magnitudeOf, signOf, Variable } from "./variable.ts";
import { ifVisible, Watch } from "./watch.ts";

function level(high: number, low: number, sign: string): bigint {
  return ((BigInt(high) << 32n) + BigInt(low)) * (sign === "valueNegative" ? -1n : 1n);
}

export function serveHcAlarms(context: FeatureContext, events: Events): ControlRows<typeof hcAlarm, Watch> {
  const rows = new ControlRows<typeof hcAlarm, Watch>(hcAlarm, context, {
    check: { variable: (oid, transaction) => new Variable(context.tree, oid).checkVisible(transaction) },
    activate(row, transaction) {
      const levels = {
        rising: level(row.risingThreshAbsValueHi, row.risingThreshAbsValueLo, row.risingThresholdValStatus),
        falling: level(row.fallingThreshAbsValueHi, row.fallingThreshAbsValueLo, row.fallingThresholdValStatus),
      };
      const notifications = { rising: hcRisingAlarm, falling: hcFallingAlarm };
      const watch = new Watch(context, events, row, { levels, notifications }, false);
      watch.variable.checkVisible(transaction);
      return watch;
    },
    read: {
      absValue: ifVisible((watch) => magnitudeOf(watch?.value)),
      valueStatus: ifVisible((watch) => signOf(watch?.value)),
      valueFailedAttempts: ifVisible((watch) => watch?.failedReadings ?? 0),
    },
  });
  serveScalars(context.tree, hcAlarmCapabilities, {
    capabilities: () => (context.savesState ? ["hcAlarmCreation", "hcAlarmNvStorage"] : ["hcAlarmCreation"]),
  });
  return rows;
}
