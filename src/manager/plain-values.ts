// Shows people a protocol by its name, and TimeTicks as a time.
import { setTimeout as delay } from "node:timers/promises";
import { MS_PER_TICK } from "../clock/clock.ts";
import { protocolName } from "../features/flows/flow-text.ts";
import { protocolDir } from "../features/rmon2/directory/directory-mib.ts";
import type { Field, Readable } from "../snmp/smi/readable.ts";
import { Tag } from "../snmp/wire/value.ts";
import { numberIn, oidOf, textIn, UP_TIME } from "./objects.ts";
import type { Session } from "./session.ts";
import type { NamedValues } from "./tables.ts";
import { isRmonProbe } from "./taken-indexes.ts";
import { allRows } from "./walk.ts";

type Rewrite = (value: number) => Readable;

const LOCAL_INDEX = /[pP]rotocolDir(Data)?LocalIndex2?$/;
const IP_PROTOCOL = "rmonProbeServerProtocol";
/** All other TimeTicks of our MIBs are a value that sysUpTime once had. */
const DURATIONS = ["sysUpTime", "nlmLogVariableTimeTicksVal"];
/** A row may be newer than the reading of sysUpTime. One that is further ahead is from before sysUpTime wrapped. */
const NEWEST_TICKS = 8_640_000;

const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");

/** Such as "3d 04:05:06.78". */
function durationText(ticks: number): string {
  const seconds = Math.floor(ticks / 100);
  const days = Math.floor(seconds / 86_400);
  const time = `${two((seconds / 3600) % 24)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}.${two(ticks % 100)}`;
  return days > 0 ? `${days}d ${time}` : time;
}

/** In this machine's time zone. */
function dateText(milliseconds: number): string {
  const date = new Date(milliseconds);
  return `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())} ${date.toTimeString().slice(0, 8)}`;
}

/** Undefined if the agent does not show it, or if it stands still, as ours does after a capture file. */
async function runningUpTime(session: Session): Promise<number | undefined> {
  const read = async () => numberIn((await session.get([UP_TIME]))[0]);
  const first = await read();
  if (!(await isRmonProbe(session))) return first;
  await delay(3 * MS_PER_TICK);
  const second = await read();
  return second === first ? undefined : second;
}

async function timeStamps(session: Session): Promise<Rewrite> {
  const upTime = await runningUpTime(session);
  if (upTime === undefined) return (ticks) => `+${durationText(ticks)}`;
  const boot = Date.now() - MS_PER_TICK * upTime;
  // 0 stands for "never", or for "before the agent's start".
  return (ticks) =>
    ticks === 0 ? "" : dateText(boot + MS_PER_TICK * (ticks > upTime + NEWEST_TICKS ? ticks - 2 ** 32 : ticks));
}

async function protocols(session: Session): Promise<Rewrite> {
  const rows = await allRows(session, [oidOf(protocolDir, "localIndex"), oidOf(protocolDir, "descr")]);
  const names = new Map(rows.map(({ values }) => [numberIn(values[0]), textIn(values[1])]));
  return (localIndex) => names.get(localIndex) || localIndex;
}

/** Asks the agent for what these fields of a table need, and gives a function that rewrites a row. */
export async function plainValues(
  session: Session,
  table: string,
  fields: readonly Field[],
): Promise<(row: NamedValues) => NamedValues> {
  const rewrites = new Map<string, Rewrite>();
  let stamp: Rewrite | undefined;
  let protocol: Rewrite | undefined;
  for (const { name, column } of fields) {
    if (DURATIONS.includes(name)) rewrites.set(name, durationText);
    else if (name === IP_PROTOCOL) rewrites.set(name, protocolName);
    else if (column.syntax.tag === Tag.TimeTicks && !name.endsWith("TimeMark")) {
      stamp ??= await timeStamps(session);
      rewrites.set(name, stamp);
    } else if (LOCAL_INDEX.test(name) && table !== "protocolDirTable") {
      protocol ??= await protocols(session);
      rewrites.set(name, protocol);
    }
  }
  return (row) => {
    const plain = { ...row };
    for (const [name, rewrite] of rewrites) {
      const value = row[name];
      if (typeof value === "number") plain[name] = rewrite(value);
    }
    return plain;
  };
}
