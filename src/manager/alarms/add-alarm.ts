// Makes an alarm and its event.
import { Failure, UsageFailure } from "../../failure.ts";
import { alarm } from "../../features/rmon/alarm/alarm-mib.ts";
import { hcAlarm } from "../../features/rmon/alarm/hc-alarm-mib.ts";
import { event } from "../../features/rmon/event/event-mib.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { text } from "../../snmp/smi/conventions.ts";
import type { Column } from "../../snmp/smi/declaration.ts";
import { isNvtAscii } from "../../snmp/smi/set-rules.ts";
import { type Oid, startsWith } from "../../snmp/wire/oid.ts";
import { isException, Tag, type Value } from "../../snmp/wire/value.ts";
import { Refused } from "../failures.ts";
import { ACTIVE, bigIntIn, numberIn, statusOid } from "../objects.ts";
import { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { nameOfOid } from "../tables.ts";
import { alarmId } from "./alarm-rows.ts";

const MAX_DESCRIPTION = 127;
const EVENT_TYPES = { log: "log", trap: "snmptrap", both: "logandtrap" } as const;
const STARTUPS = { rising: "risingAlarm", falling: "fallingAlarm", both: "risingOrFallingAlarm" } as const;

export interface AlarmRequest {
  readonly variable: Oid;
  /** The variable's declaration, if we have it. */
  readonly column?: Column;
  readonly rising?: bigint;
  readonly falling?: bigint;
  readonly interval: number;
  readonly sample?: "delta" | "absolute";
  readonly startup?: keyof typeof STARTUPS;
  /** An existing event to use instead of a new one. */
  readonly event?: number;
  readonly action?: keyof typeof EVENT_TYPES;
  readonly description?: string;
  readonly eventCommunity?: string;
}

interface AddedAlarm {
  readonly id: string;
  readonly event: number;
  readonly isDelta: boolean;
}

interface Thresholds {
  readonly rising: bigint;
  readonly falling: bigint;
}

type Settings = Partial<RowValues<typeof alarm> & RowValues<typeof hcAlarm>>;

/** An alarm fires again only after its other threshold was reached, so one that is left out lies next to the given one. */
function thresholdsOf({ rising, falling }: AlarmRequest): Thresholds {
  if (rising === undefined) {
    if (falling === undefined) throw new UsageFailure("give a threshold: --rising, --falling or both");
    return { rising: falling + 1n, falling };
  }
  if (falling !== undefined && falling >= rising) throw new UsageFailure("--falling must be less than --rising");
  return { rising, falling: falling ?? rising - 1n };
}

async function readVariable(session: Session, variable: Oid): Promise<Value> {
  const name = nameOfOid(variable);
  const [value] = await session.get([variable]);
  if (bigIntIn(value) !== undefined) return value;
  if (!isException(value)) throw new Failure(`${name} is not a number, so no alarm can watch it`);
  for (const stem of [variable, variable.slice(0, -1)]) {
    const [next] = await session.next([stem]);
    if (!isException(next.value) && startsWith(next.oid, stem)) {
      throw new Failure(
        `${session.name} has no ${name} (give an instance that exists, such as ${nameOfOid(next.oid)})`,
      );
    }
  }
  throw new Failure(`${session.name} has no ${name} (check the index with \`show\`)`);
}

/** A DisplayString is ASCII. Many agents take UTF-8 all the same; the others get other characters spelled out. */
async function addEvent(rows: OwnRows, request: AlarmRequest): Promise<number> {
  const wording = request.description ?? nameOfOid(request.variable);
  const settings = {
    type: EVENT_TYPES[request.action ?? "both"],
    description: text(wording, MAX_DESCRIPTION),
    community: request.eventCommunity === undefined ? undefined : text(request.eventCommunity),
  };
  try {
    return await rows.add(event, settings);
  } catch (error) {
    if (!(error instanceof Refused) || isNvtAscii(settings.description)) throw error;
    const ascii = wording.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    return rows.add(event, { ...settings, description: text(ascii, MAX_DESCRIPTION) });
  }
}

async function eventFor(session: Session, rows: OwnRows, request: AlarmRequest): Promise<number> {
  if (request.event === undefined) return addEvent(rows, request);
  const [status] = await session.get([statusOid(event, request.event)]);
  if (numberIn(status) === ACTIVE) return request.event;
  throw new Failure(`${session.name} has no valid event ${request.event} (see \`show HOST eventTable\`)`);
}

/** RFC 3434 gives a threshold as a sign and two halves of its magnitude. */
function wideThresholds({ rising, falling }: Thresholds): Settings {
  const [up, down] = [rising, falling].map((value) => {
    const size = value < 0n ? -value : value;
    const sign = value < 0n ? "valueNegative" : "valuePositive";
    return { low: Number(BigInt.asUintN(32, size)), high: Number(size >> 32n), sign } as const;
  });
  return {
    risingThreshAbsValueLo: up.low,
    risingThreshAbsValueHi: up.high,
    risingThresholdValStatus: up.sign,
    fallingThreshAbsValueLo: down.low,
    fallingThreshAbsValueHi: down.high,
    fallingThresholdValStatus: down.sign,
  };
}

/** In hcAlarmTable if the variable or a threshold needs 64 bits. Returns the alarm's ID. */
async function addRow(rows: OwnRows, settings: Settings, limits: Thresholds, isWide: boolean): Promise<string> {
  const fit = [limits.rising, limits.falling].every((value) => BigInt.asIntN(32, value) === value);
  const narrow = { ...settings, risingThreshold: Number(limits.rising), fallingThreshold: Number(limits.falling) };
  if (fit && !isWide) return alarmId(alarm, await rows.add(alarm, narrow));
  try {
    return alarmId(hcAlarm, await rows.add(hcAlarm, { ...settings, ...wideThresholds(limits) }));
  } catch (error) {
    if (!(error instanceof Refused && error.isForLackOfTable)) throw error;
  }
  try {
    // RFC 2819 lets alarmTable sample a Counter64, though many agents do not.
    if (fit) return alarmId(alarm, await rows.add(alarm, narrow));
  } catch (error) {
    if (!(error instanceof Refused) || error.isForLackOfAccess || error.isForLackOfTable) throw error;
  }
  throw new Failure("the agent has no 64-bit alarms (watch a 32-bit object, with thresholds within 2147483647)");
}

/** Leaves either a working alarm or nothing. */
export async function addAlarm(session: Session, request: AlarmRequest): Promise<AddedAlarm> {
  const { variable, column, interval, sample, rising, falling } = request;
  const limits = thresholdsOf(request);
  const { tag } = await readVariable(session, variable);
  // The tag alone misleads: RMON2's counters are gauges on the wire, and HC-RMON's gauges are counters.
  const isCounter = column ? /Counter(32|64)$/.test(column.syntax.smi) : tag === Tag.Counter32 || tag === Tag.Counter64;
  const isDelta = sample ? sample === "delta" : isCounter;
  const rows = new OwnRows(session, "alarm");
  return rows.during(async () => {
    const eventIndex = await eventFor(session, rows, request);
    const settings: Settings = {
      variable,
      interval,
      sampleType: isDelta ? "deltaValue" : "absoluteValue",
      startupAlarm: STARTUPS[request.startup ?? (rising === undefined ? "falling" : "rising")],
      risingEventIndex: rising === undefined ? 0 : eventIndex,
      fallingEventIndex: falling === undefined ? 0 : eventIndex,
    };
    const id = await addRow(rows, settings, limits, tag === Tag.Counter64);
    rows.keep();
    return { id, event: eventIndex, isDelta };
  });
}
