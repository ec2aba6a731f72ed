// The rows of alarmTable and hcAlarmTable, in one form.
import type { Served } from "../../modules/served.ts";
import type { ReadRow } from "../../snmp/tree/read-table.ts";
import { formatOid, oid } from "../../snmp/wire/oid.ts";
import type { Tables } from "./tables.ts";

type Values = ReadRow["values"];

function signed(magnitude: bigint, status: unknown): bigint {
  return status === "valueNegative" ? -magnitude : magnitude;
}

function common({ context }: Served, table: "alarm" | "hcAlarm", row: Values) {
  const variable = oid(String(row[`${table}Variable`]));
  const object = context.tree.find(variable);
  return {
    table: `${table}Table`,
    index: Number(row[`${table}Index`]),
    variable: object ? `${object.name}.${formatOid(variable.slice(object.oid.length))}` : formatOid(variable),
    sampleType: String(row[`${table}SampleType`]),
    intervalSeconds: Number(row[`${table}Interval`]),
    risingEvent: Number(row[`${table}RisingEventIndex`]),
    fallingEvent: Number(row[`${table}FallingEventIndex`]),
    owner: String(row[`${table}Owner`] ?? ""),
  };
}

function describeAlarm(served: Served, row: Values) {
  return {
    ...common(served, "alarm", row),
    value: row.alarmValue === undefined ? null : BigInt(String(row.alarmValue)),
    risingThreshold: BigInt(String(row.alarmRisingThreshold)),
    fallingThreshold: BigInt(String(row.alarmFallingThreshold)),
  };
}

function describeHcAlarm(served: Served, row: Values): ReturnType<typeof describeAlarm> {
  const count = (column: string): bigint => BigInt(String(row[`hcAlarm${column}`]));
  const threshold = (side: string): bigint =>
    signed(
      (count(`${side}ThreshAbsValueHi`) << 32n) + count(`${side}ThreshAbsValueLo`),
      row[`hcAlarm${side}ThresholdValStatus`],
    );
  const status = row.hcAlarmValueStatus ?? "valueNotAvailable";
  return {
    ...common(served, "hcAlarm", row),
    value: status === "valueNotAvailable" ? null : signed(count("AbsValue"), status),
    risingThreshold: threshold("Rising"),
    fallingThreshold: threshold("Falling"),
  };
}

/** Those that are active. */
export async function describeAlarms(served: Served, tables: Tables) {
  const plain = (await tables.rowsOf("alarmTable")).filter((row) => row.alarmStatus === "valid");
  const wide = (await tables.rowsOf("hcAlarmTable")).filter((row) => row.hcAlarmStatus === "active");
  return {
    rows: [...plain.map((row) => describeAlarm(served, row)), ...wide.map((row) => describeHcAlarm(served, row))],
  };
}
