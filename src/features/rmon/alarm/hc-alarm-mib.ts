import { controlTable } from "../../../snmp/control/control-table.ts";
import { rowStatus } from "../../../snmp/control/row-status.ts";
import { gauge64, storage, variablePointer } from "../../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  type MibModule,
  notAccessible,
  notification,
  readOnly,
  scalars,
} from "../../../snmp/smi/declaration.ts";
import { bits, convention, counter32, enumeration, restricted, unsigned32 } from "../../../snmp/smi/syntax.ts";
import { controlIndex, eventIndex, owner, SECONDS, ZERO } from "../conventions.ts";
import { alarmInterval, sampleType, startupAlarm } from "./alarm-mib.ts";

const valueStatus = convention(
  "HC-ALARM-MIB",
  "HcValueStatus",
  enumeration({ valueNotAvailable: 1, valuePositive: 2, valueNegative: 3 }),
  "The sign that goes with a 64-bit magnitude, if there is a value at all.",
);
const sign = restricted(valueStatus, (status) => status !== "valueNotAvailable", "a threshold must have a sign");
const POSITIVE = { default: "valuePositive" } as const;

export const hcAlarm = controlTable("hcAlarm", "1.3.6.1.2.1.16.29.1.1.1", {
  description: "Alarms as in alarmTable, with 64-bit thresholds. A row stays when its variable disappears.",
  index: ["index"],
  status: { id: 19, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The number of this row."),
    interval: fixedWhileActive(
      2,
      alarmInterval,
      "The sampling period. A delta is compared twice in each period.",
      SECONDS,
    ),
    variable: fixedWhileActive(3, variablePointer, "An instance of any integer object."),
    sampleType: fixedWhileActive(4, sampleType, "Whether its value is compared, or its change over a period."),
    absValue: readOnly(5, gauge64, "The magnitude of the last sample.", { relays: true }),
    valueStatus: readOnly(6, valueStatus, "Its sign.", { relays: true }),
    startupAlarm: fixedWhileActive(7, startupAlarm, "Which thresholds the very first sample can cross.", {
      default: "risingOrFallingAlarm",
    }),
    risingThreshAbsValueLo: fixedWhileActive(8, unsigned32, "The rising threshold's low 32 bits.", ZERO),
    risingThreshAbsValueHi: fixedWhileActive(9, unsigned32, "Its high 32 bits.", ZERO),
    risingThresholdValStatus: fixedWhileActive(10, sign, "Its sign.", POSITIVE),
    fallingThreshAbsValueLo: fixedWhileActive(11, unsigned32, "The falling threshold's low 32 bits.", ZERO),
    fallingThreshAbsValueHi: fixedWhileActive(12, unsigned32, "Its high 32 bits.", ZERO),
    fallingThresholdValStatus: fixedWhileActive(13, sign, "Its sign.", POSITIVE),
    risingEventIndex: fixedWhileActive(14, eventIndex, "The event for the rising threshold, or 0.", ZERO),
    fallingEventIndex: fixedWhileActive(15, eventIndex, "The event for the falling threshold, or 0.", ZERO),
    valueFailedAttempts: readOnly(16, counter32, "How often the variable was not there to be read.", { relays: true }),
    owner: owner(17),
    storageType: storage(18),
  },
});

export const hcAlarmCapabilities = scalars("hcAlarm", "1.3.6.1.2.1.16.29.1.2", {
  capabilities: readOnly(
    1,
    bits({ hcAlarmCreation: 0, hcAlarmNvStorage: 1 }),
    "Whether rows can be made, and are saved.",
  ),
});

const sample = columnsIn(hcAlarm, "variable", "sampleType", "absValue", "valueStatus");

export const hcRisingAlarm = notification(
  "hcRisingAlarm",
  "1.3.6.1.2.1.16.29.2.0.1",
  "An alarm crossed its rising threshold.",
  [
    ...sample,
    ...columnsIn(
      hcAlarm,
      "risingThreshAbsValueLo",
      "risingThreshAbsValueHi",
      "risingThresholdValStatus",
      "risingEventIndex",
    ),
  ],
);

export const hcFallingAlarm = notification(
  "hcFallingAlarm",
  "1.3.6.1.2.1.16.29.2.0.2",
  "An alarm crossed its falling threshold.",
  [
    ...sample,
    ...columnsIn(
      hcAlarm,
      "fallingThreshAbsValueLo",
      "fallingThreshAbsValueHi",
      "fallingThresholdValStatus",
      "fallingEventIndex",
    ),
  ],
);

export const hcAlarmMib: MibModule = {
  name: "HC-ALARM-MIB",
  identity: "hcAlarmMIB",
  description: "Alarms on 64-bit numbers (RFC 3434).",
  nodes: {
    hcAlarmMIB: "1.3.6.1.2.1.16.29",
    hcAlarmObjects: "1.3.6.1.2.1.16.29.1",
    hcAlarmControlObjects: "1.3.6.1.2.1.16.29.1.1",
    hcAlarmCapabilitiesObjects: "1.3.6.1.2.1.16.29.1.2",
    hcAlarmNotifications: "1.3.6.1.2.1.16.29.2",
    hcAlarmNotifPrefix: "1.3.6.1.2.1.16.29.2.0",
  },
  groups: [hcAlarm, hcAlarmCapabilities],
  notifications: [hcRisingAlarm, hcFallingAlarm],
};
