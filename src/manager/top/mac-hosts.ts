// Ranks MAC addresses, by RMON's host and hostTopN groups.
import { formatMac } from "../../codec/ethernet.ts";
import { hostControl, hostHc, hostTable } from "../../features/rmon/hosts/hosts-mib.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { formatOid } from "../../snmp/wire/oid.ts";
import { Refused } from "../failures.ts";
import { oidOf, statusOid } from "../objects.ts";
import type { Session } from "../session.ts";
import { walk } from "../walk.ts";
import { rankByReports } from "./agent-reports.ts";
import { type CounterColumn, hasRows, rankByWalks } from "./counter-walks.ts";
import { type HostMeasure, hostMeasure } from "./measures.ts";
import { findControlRow, type SetUp } from "./subject.ts";

async function counterColumn(
  session: Session,
  index: number,
  { column, wideBase }: HostMeasure,
): Promise<CounterColumn> {
  const isWide = wideBase !== undefined && (await hasRows(session, objectOid(hostHc, column)));
  return {
    isWide,
    status: statusOid(hostControl, index),
    deletions: oidOf(hostControl, "lastDeleteTime", index),
    rows: () => walk(session, [[...objectOid(isWide ? hostHc : hostTable, column), index]]),
    countedIn(row) {
      const address = Uint8Array.from(row.index.slice(-6));
      return { label: formatMac(address), address };
    },
    keyOf: formatOid,
  };
}

export const macHosts: SetUp = async (watch, request) => {
  const { session, rows, warn } = watch;
  const { source, index: found } = await findControlRow(watch, hostControl);
  const index = found ?? (await rows.add(hostControl, { dataSource: source.ifIndex }));
  const rank = await rankByReports(session, rows, index, request, warn).catch(async (error) => {
    if (!(error instanceof Refused)) throw error;
    const why = error.isForLackOfAccess ? "the access is read-only" : "the agent makes no top-N report";
    warn(`${why}, so the whole host table is read for each ranking`);
    return rankByWalks(session, await counterColumn(session, index, hostMeasure(request.by)), request);
  });
  return { source, rank };
};
