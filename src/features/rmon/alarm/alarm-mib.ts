import { controlTable } from "../../../snmp/control/control-table.ts";
import { columnsIn, fixedWhileActive, notification, readOnly } from "../../../snmp/smi/declaration.ts";
import { enumeration, INTEGER32_MAX, integer, integer32, objectIdentifier } from "../../../snmp/smi/syntax.ts";
import { controlIndex, eventIndex, owner, SECONDS, status, ZERO } from "../conventions.ts";

export const alarmInterval = integer(1, INTEGER32_MAX);
export const sampleType = enumeration({ absoluteValue: 1, deltaValue: 2 });
export const startupAlarm = enumeration({ risingAlarm: 1, fallingAlarm: 2, risingOrFallingAlarm: 3 });

export const alarm = controlTable("alarm", "1.3.6.1.2.1.16.3.1", {
  description: "Each valid row watches a number. After it has crossed one threshold, only the other can fire next.",
  index: ["index"],
  status: status(12),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    interval: fixedWhileActive(
      2,
      alarmInterval,
      "The sampling period. A delta is compared twice in each period.",
      SECONDS,
    ),
    variable: fixedWhileActive(
      3,
      objectIdentifier,
      "An instance of any integer object. If it disappears, the row is removed.",
    ),
    sampleType: fixedWhileActive(4, sampleType, "Whether its value is compared, or its change over a period."),
    value: readOnly(5, integer32, "The last sample, clamped to Integer32; 0 during the first period.", {
      relays: true,
    }),
    startupAlarm: fixedWhileActive(6, startupAlarm, "Which thresholds the very first sample can cross.", {
      default: "risingOrFallingAlarm",
    }),
    risingThreshold: fixedWhileActive(7, integer32, "Crossed by a sample that rises to it or above.", ZERO),
    fallingThreshold: fixedWhileActive(8, integer32, "Crossed by a sample that falls to it or below.", ZERO),
    risingEventIndex: fixedWhileActive(9, eventIndex, "The event for the rising threshold, or 0.", ZERO),
    fallingEventIndex: fixedWhileActive(10, eventIndex, "The event for the falling threshold, or 0.", ZERO),
    owner: owner(11),
  },
});

export const risingAlarm = notification(
  "risingAlarm",
  "1.3.6.1.2.1.16.0.1",
  "An alarm crossed its rising threshold.",
  columnsIn(alarm, "index", "variable", "sampleType", "value", "risingThreshold"),
);

export const fallingAlarm = notification(
  "fallingAlarm",
  "1.3.6.1.2.1.16.0.2",
  "An alarm crossed its falling threshold.",
  columnsIn(alarm, "index", "variable", "sampleType", "value", "fallingThreshold"),
);
