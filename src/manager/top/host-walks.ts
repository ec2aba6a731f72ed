// Ranks hosts by reading a column of the whole host table again and again. It needs no write access.
import { MS_PER_TICK } from "../../clock/clock.ts";
import { formatMac } from "../../codec/ethernet.ts";
import { hostControl, hostHc, hostTable } from "../../features/rmon/hosts/hosts-mib.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { type Oid, startsWith } from "../../snmp/wire/oid.ts";
import { ACTIVE, bigIntIn, numberIn, oidOf, statusOid, ticksBetween, UP_TIME } from "../objects.ts";
import type { Session } from "../session.ts";
import { pause, SetupLost } from "../supervise.ts";
import { walk } from "../walk.ts";
import { MEASURES, type Ranker, type RankingRequest } from "./measures.ts";

interface Reading {
  /** On our clock, halfway through the walk. */
  readonly at: number;
  readonly upTime: number | undefined;
  readonly lastDeleteTime: number | undefined;
  readonly counters: ReadonlyMap<string, bigint>;
}

async function wideColumn(session: Session, { by, hostIndex }: RankingRequest): Promise<Oid | undefined> {
  const { column, wideBase } = MEASURES[by];
  if (!wideBase) return undefined;
  const wide = objectOid(hostHc, column);
  // Any row will do, since ours may have no hosts yet.
  const [{ oid }] = await session.next([wide]);
  return oid.length > wide.length && startsWith(oid, wide) ? [...wide, hostIndex] : undefined;
}

/** A counter that fell has wrapped, unless its host can have been evicted and learned again. */
function growth(before: bigint | undefined, now: bigint, mayBeNew: boolean): number {
  if (before === undefined || (now < before && mayBeNew)) return Number(now);
  return Number(now < before ? BigInt.asUintN(32, now - before) : now - before);
}

export async function rankByWalks(session: Session, request: RankingRequest): Promise<Ranker> {
  const { hostIndex, by, size, seconds, stop } = request;
  const wide = await wideColumn(session, request);
  const column = wide ?? oidOf(hostTable, MEASURES[by].column, hostIndex);

  const read = async (): Promise<Reading> => {
    const startedAt = performance.now();
    const counters = new Map<string, bigint>();
    for await (const { index, values } of walk(session, [column])) {
      if (stop.aborted) break;
      counters.set(formatMac(Uint8Array.from(index.slice(-6))), bigIntIn(values[0]) ?? 0n);
    }
    const state = [statusOid(hostControl, hostIndex), UP_TIME, oidOf(hostControl, "lastDeleteTime", hostIndex)];
    const [status, upTime, lastDeleteTime] = (await session.get(state)).map(numberIn);
    if (status !== ACTIVE) throw new SetupLost();
    return { at: (startedAt + performance.now()) / 2, upTime, lastDeleteTime, counters };
  };

  let last = await read();
  return async () => {
    await pause(Math.max(last.at + 1000 * seconds - performance.now(), 0), stop);
    const [before, now] = [last, await read()];
    if (stop.aborted) return undefined;
    const elapsedMs = now.at - before.at;
    const agentMs = now.upTime === undefined ? elapsedMs : MS_PER_TICK * ticksBetween(before.upTime ?? 0, now.upTime);
    if (agentMs < 0) throw new SetupLost();
    last = now;
    const mayBeNew = wide !== undefined || now.lastDeleteTime !== before.lastDeleteTime;
    const hosts = [...now.counters].map(([address, counter]) => ({
      address,
      count: growth(agentMs === 0 ? undefined : before.counters.get(address), counter, mayBeNew),
      isAtLeast: false,
    }));
    const top = hosts.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
    return { seconds: agentMs === 0 ? 0 : Math.round(elapsedMs) / 1000, hosts: top.slice(0, size) };
  };
}
