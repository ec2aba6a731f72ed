// Lists and removes the rows of alarmTable and hcAlarmTable, as one kind of thing.
import { Failure } from "../../failure.ts";
import { alarm } from "../../features/rmon/alarm/alarm-mib.ts";
import { hcAlarm } from "../../features/rmon/alarm/hc-alarm-mib.ts";
import { event } from "../../features/rmon/event/event-mib.ts";
import { channel } from "../../features/rmon/filter/filter-mib.ts";
import { type ControlTable, STATUS } from "../../snmp/control/control-table.ts";
import { type Readable, readableValue } from "../../snmp/smi/readable.ts";
import type { Value } from "../../snmp/wire/value.ts";
import { Refused } from "../failures.ts";
import { bigIntIn, numberIn, oidIn, oidOf, textIn } from "../objects.ts";
import { ownerPrefix, statusStep } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { nameOfOid } from "../tables.ts";
import { allRows } from "../walk.ts";

export const ALARM_FIELDS = [
  "id",
  "variable",
  "sampleType",
  "interval",
  "value",
  "risingThreshold",
  "fallingThreshold",
  "risingEventIndex",
  "fallingEventIndex",
  "status",
  "owner",
] as const;

interface AlarmRow {
  readonly table: ControlTable;
  readonly index: number;
  /** The value and the thresholds are strings of digits, since they can have 64 bits. */
  readonly fields: Readonly<Record<(typeof ALARM_FIELDS)[number], Readable | undefined>>;
}

/** The two tables are numbered apart, so "3" and "hc3" are two alarms. */
export function alarmId(table: ControlTable, index: number): string {
  return `${table === hcAlarm ? "hc" : ""}${index}`;
}

async function rowsOf(session: Session, table: ControlTable): Promise<AlarmRow[]> {
  const keys = Object.keys(table.columns).filter((key) => key !== "index");
  const oids = keys.map((key) => oidOf(table, key));
  return (await allRows(session, oids)).map(({ index: [index], values }) => {
    const cell = (key: string): Value | undefined => values[keys.indexOf(key)];
    const read = (key: string): Readable | undefined => {
      const value = cell(key);
      return value && readableValue({ name: key, oid: oidOf(table, key), column: table.columns[key] }, value);
    };
    const signed = (size: bigint | undefined, signKey: string): string | undefined =>
      read(signKey) === "valueNotAvailable" || size === undefined
        ? undefined
        : String(read(signKey) === "valueNegative" ? -size : size);
    const threshold = (way: "rising" | "falling"): string | undefined => {
      if (table === alarm) return bigIntIn(cell(`${way}Threshold`))?.toString();
      const [high = 0n, low = 0n] = ["Hi", "Lo"].map((half) => bigIntIn(cell(`${way}ThreshAbsValue${half}`)));
      return signed((high << 32n) + low, `${way}ThresholdValStatus`);
    };
    const variable = oidIn(cell("variable"));
    const fields = {
      id: alarmId(table, index),
      variable: variable && nameOfOid(variable),
      sampleType: read("sampleType"),
      interval: read("interval"),
      value: table === alarm ? bigIntIn(cell("value"))?.toString() : signed(bigIntIn(cell("absValue")), "valueStatus"),
      risingThreshold: threshold("rising"),
      fallingThreshold: threshold("falling"),
      risingEventIndex: read("risingEventIndex"),
      fallingEventIndex: read("fallingEventIndex"),
      status: read(STATUS),
      owner: read("owner"),
    };
    return { table, index, fields };
  });
}

export async function listAlarms(session: Session): Promise<AlarmRow[]> {
  return [...(await rowsOf(session, alarm)), ...(await rowsOf(session, hcAlarm))];
}

function eventsOf(alarms: readonly AlarmRow[]): number[] {
  return alarms.flatMap(({ fields }) => [fields.risingEventIndex, fields.fallingEventIndex].map(Number));
}

/** The events that `alarm add` made for these alarms, and that nothing else uses. */
async function orphanedEvents(session: Session, going: AlarmRow[], staying: AlarmRow[]): Promise<number[]> {
  const eventColumns = (["eventIndex", "turnOnEventIndex", "turnOffEventIndex"] as const).map((key) =>
    oidOf(channel, key),
  );
  const ofChannels = (await allRows(session, eventColumns)).flatMap(({ values }) => values.map(numberIn));
  const [freed, used] = [new Set(eventsOf(going)), new Set([...eventsOf(staying), ...ofChannels])];
  return (await allRows(session, [oidOf(event, "owner")]))
    .filter(({ values }) => textIn(values[0])?.startsWith(ownerPrefix("alarm")))
    .map(({ index }) => index[0])
    .filter((index) => freed.has(index) && !used.has(index));
}

/** Removes nothing unless all of `ids` exist. Tells of each row as it goes. */
export async function removeAlarms(
  session: Session,
  ids: readonly string[],
  tell: (row: string) => void,
): Promise<void> {
  const alarms = await listAlarms(session);
  const unknown = ids.find((id) => !alarms.some(({ fields }) => fields.id === id));
  if (unknown !== undefined) throw new Failure(`${session.name} has no alarm ${unknown} (see \`alarm list\`)`);
  const going = alarms.filter(({ table, index }) => ids.includes(alarmId(table, index)));
  const staying = alarms.filter((row) => !going.includes(row));
  const events = await orphanedEvents(session, going, staying);
  for (const { table, index } of [...going, ...events.map((index) => ({ table: event, index }))]) {
    const row = table === event ? `event ${index}` : `alarm ${alarmId(table, index)}`;
    try {
      await session.set([statusStep(table, index, "remove")]);
    } catch (error) {
      if (!(error instanceof Refused && (error.isForLackOfAccess || error.isForLackOfTable))) throw error;
      throw new Failure(`cannot remove ${row}: the access is read-only (give a community or a user with write access)`);
    }
    tell(row);
  }
}
