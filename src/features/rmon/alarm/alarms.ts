import type { FeatureContext } from "../../../engine/feature/context.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { INTEGER32_MAX, INTEGER32_MIN } from "../../../snmp/smi/syntax.ts";
import type { Events } from "../event/events.ts";
import { alarm, fallingAlarm, risingAlarm } from "./alarm-mib.ts";
import { Variable } from "./variable.ts";
import { ifVisible, Watch } from "./watch.ts";

const OUTLOOK =
  "a configured or saved alarm is back at the next start (one in hcAlarmTable stays when its variable goes)";

export function serveAlarms(context: FeatureContext, events: Events): ControlRows<typeof alarm, Watch> {
  const rows: ControlRows<typeof alarm, Watch> = new ControlRows(alarm, context, {
    check: { variable: (oid, transaction) => new Variable(context.tree, oid).checkExists(transaction) },
    activate(values, transaction, index) {
      const kind = {
        levels: { rising: BigInt(values.risingThreshold), falling: BigInt(values.fallingThreshold) },
        notifications: { rising: risingAlarm, falling: fallingAlarm },
        onVanished: () => rows.remove(index, watch, `its variable ${watch.variable.name} is gone; ${OUTLOOK}`),
      };
      const watch: Watch = new Watch(context, events, values, kind, transaction.origin === "manager");
      watch.variable.checkVisible(transaction);
      return watch;
    },
    read: { value: ifVisible((watch) => Math.min(Math.max(Number(watch?.value ?? 0), INTEGER32_MIN), INTEGER32_MAX)) },
  });
  return rows;
}
