// Ranks hosts with the agent's hostTopN group, which costs a few requests however many hosts there are.
import { formatMac } from "../../codec/ethernet.ts";
import { Failure } from "../../failure.ts";
import { hostControl } from "../../features/rmon/hosts/hosts-mib.ts";
import { hostTopNControl, hostTopNHc, hostTopNTable } from "../../features/rmon/top-n/top-n-mib.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { Refused } from "../failures.ts";
import {
  ACTIVE,
  bigIntIn,
  numberIn,
  octetsIn,
  oidOf,
  settingsOf,
  statusOid,
  textIn,
  ticksBetween,
  UP_TIME,
} from "../objects.ts";
import type { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { pause, SetupLost } from "../supervise.ts";
import { allRows } from "../walk.ts";
import { hostMeasure, type Ranker, type RankingRequest, type Talker } from "./measures.ts";

const POLL_MS = 100;

interface Report {
  readonly index: number;
  readonly isWide: boolean;
}

async function addReport(
  rows: OwnRows,
  hostIndex: number,
  { by, size: requestedSize }: RankingRequest,
): Promise<Report> {
  const { base, wideBase } = hostMeasure(by);
  try {
    if (wideBase) {
      return { index: await rows.add(hostTopNControl, { hostIndex, rateBase: wideBase, requestedSize }), isWide: true };
    }
  } catch (error) {
    if (!(error instanceof Refused) || error.isForLackOfAccess) throw error;
  }
  return { index: await rows.add(hostTopNControl, { hostIndex, rateBase: base, requestedSize }), isWide: false };
}

async function readReport(session: Session, { index, isWide }: Report): Promise<Talker[]> {
  const columns = isWide
    ? [oidOf(hostTopNHc, "address", index), oidOf(hostTopNHc, "rate", index)]
    : [oidOf(hostTopNTable, "address", index), oidOf(hostTopNTable, "rate", index)];
  return (await allRows(session, columns)).flatMap(({ values }) => {
    const [address, rate = 0n] = [octetsIn(values[0]), bigIntIn(values[1])];
    // An Integer32 either sticks at its maximum or turns negative.
    const count = Number(isWide ? rate : BigInt.asUintN(32, rate));
    const isAtLeast = !isWide && count === INTEGER32_MAX;
    return address && count > 0 ? [{ label: formatMac(address), address, count, isAtLeast }] : [];
  });
}

/** Rejects with Refused if the agent makes no reports for us. */
export async function rankByReports(
  session: Session,
  rows: OwnRows,
  hostIndex: number,
  request: RankingRequest,
  warn: (message: string) => void,
): Promise<Ranker> {
  const { size, seconds, stop } = request;
  const report = await addReport(rows, hostIndex, request);
  const { index } = report;
  const granted = numberIn((await session.get([oidOf(hostTopNControl, "grantedSize", index)]))[0]) ?? size;
  if (granted === 0)
    throw new Failure(`${session.name} has no room for a report (remove rows of hostTopNControlTable)`);
  if (granted < size) warn(`${session.name} ranks only ${granted} hosts`);

  const progress = async (): Promise<{ upTime?: number; secondsLeft?: number }> => {
    const [owner, hostStatus, ...numbers] = await session.get([
      oidOf(hostTopNControl, "owner", index),
      statusOid(hostControl, hostIndex),
      UP_TIME,
      oidOf(hostTopNControl, "timeRemaining", index),
    ]);
    if (textIn(owner) !== rows.owner || numberIn(hostStatus) !== ACTIVE) throw new SetupLost();
    return { upTime: numberIn(numbers[0]), secondsLeft: numberIn(numbers[1]) };
  };

  return async () => {
    const before = await progress();
    await session.set(settingsOf(hostTopNControl, index, { timeRemaining: seconds }));
    await pause(1000 * seconds, stop);
    for (let last = before; !stop.aborted; await pause(POLL_MS, stop)) {
      const now = await progress();
      if (ticksBetween(last.upTime ?? 0, now.upTime ?? 0) < 0) throw new SetupLost();
      last = now;
      if (now.secondsLeft) continue;
      const standsStill = now.upTime !== undefined && now.upTime === before.upTime;
      return { seconds: standsStill ? 0 : seconds, talkers: (await readReport(session, report)).slice(0, size) };
    }
    return undefined;
  };
}
