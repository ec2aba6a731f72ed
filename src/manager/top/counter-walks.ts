// Ranks by reading a column of counters again and again. It needs no write access.
import { MS_PER_TICK } from "../../clock/clock.ts";
import { type Oid, startsWith } from "../../snmp/wire/oid.ts";
import { ACTIVE, bigIntIn, numberIn, ticksBetween, UP_TIME } from "../objects.ts";
import type { Session } from "../session.ts";
import { pause, SetupLost } from "../supervise.ts";
import type { Row } from "../walk.ts";
import type { Ranker, RankingRequest, Talker } from "./measures.ts";

type Counted = Pick<Talker, "label" | "address">;

export interface CounterColumn {
  /** Whether the counters have 64 bits. */
  readonly isWide: boolean;
  /** Of the control row. */
  readonly status: Oid;
  /** An object that changes when a row is deleted. 64-bit counters need none. */
  readonly deletions?: Oid;
  rows(): AsyncIterable<Row>;
  /** Rows with the same label are added up. One that is undefined is left out. */
  countedIn(row: Row): Counted | undefined;
  /** What tells a row from all others, from one reading to the next. */
  keyOf(index: Oid): string;
}

interface Reading {
  /** On our clock, halfway through the walk. */
  readonly at: number;
  readonly upTime: number | undefined;
  readonly deletions: number | undefined;
  readonly counters: ReadonlyMap<string, { readonly counted: Counted; readonly value: bigint }>;
}

/** Under any control row, since ours may have no rows yet. */
export async function hasRows(session: Session, column: Oid): Promise<boolean> {
  const [{ oid }] = await session.next([column]);
  return oid.length > column.length && startsWith(oid, column);
}

/** A counter that fell has wrapped, unless its row can have been evicted and added again. */
function growth(before: bigint | undefined, now: bigint, mayBeNew: boolean): number {
  if (before === undefined || (now < before && mayBeNew)) return Number(now);
  return Number(now < before ? BigInt.asUintN(32, now - before) : now - before);
}

async function read(session: Session, column: CounterColumn, stop: AbortSignal): Promise<Reading> {
  const startedAt = performance.now();
  const counters = new Map<string, { counted: Counted; value: bigint }>();
  for await (const row of column.rows()) {
    if (stop.aborted) break;
    const counted = column.countedIn(row);
    if (counted) counters.set(column.keyOf(row.index), { counted, value: bigIntIn(row.values[0]) ?? 0n });
  }
  const state = [column.status, UP_TIME, ...(column.deletions ? [column.deletions] : [])];
  const [status, upTime, deletions] = (await session.get(state)).map(numberIn);
  if (status !== ACTIVE) throw new SetupLost();
  return { at: (startedAt + performance.now()) / 2, upTime, deletions, counters };
}

export async function rankByWalks(session: Session, column: CounterColumn, request: RankingRequest): Promise<Ranker> {
  const { size, seconds, stop } = request;
  let last = await read(session, column, stop);
  return async () => {
    await pause(Math.max(last.at + 1000 * seconds - performance.now(), 0), stop);
    const [before, now] = [last, await read(session, column, stop)];
    if (stop.aborted) return undefined;
    const elapsedMs = now.at - before.at;
    const agentMs = now.upTime === undefined ? elapsedMs : MS_PER_TICK * ticksBetween(before.upTime ?? 0, now.upTime);
    if (agentMs < 0) throw new SetupLost();
    last = now;
    const mayBeNew = column.isWide || now.deletions !== before.deletions;
    const talkers = new Map<string, Talker>();
    for (const [key, { counted, value }] of now.counters) {
      const count = growth(agentMs === 0 ? undefined : before.counters.get(key)?.value, value, mayBeNew);
      if (count === 0) continue;
      talkers.set(counted.label, {
        ...counted,
        count: count + (talkers.get(counted.label)?.count ?? 0),
        isAtLeast: false,
      });
    }
    const top = [...talkers.values()].sort((a, b) => b.count - a.count).slice(0, size);
    return { seconds: agentMs === 0 ? 0 : Math.round(elapsedMs) / 1000, talkers: top };
  };
}
