import { hostControl } from "../../features/rmon/hosts/hosts-mib.ts";
import { Refused } from "../failures.ts";
import { findInterface, type Interface, interfaceAt } from "../interfaces.ts";
import { ACTIVE, numberIn, oidIn, oidOf, statusOid, textIn } from "../objects.ts";
import { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { type Supervision, supervise } from "../supervise.ts";
import { allRows } from "../walk.ts";
import { rankByReports } from "./agent-reports.ts";
import { rankByWalks } from "./host-walks.ts";
import type { Measure, Ranking } from "./measures.ts";

interface TopRequest {
  readonly interface?: string;
  readonly by: Measure;
  readonly size: number;
  readonly seconds: number;
}

export interface TopView {
  start(source: Interface): void;
  /** False when it has seen enough. */
  show(ranking: Ranking, source: Interface): Promise<boolean>;
}

/** Uses a host table that is there, the agent's own if possible, since those of managers come and go. */
async function hostTableFor(
  session: Session,
  rows: OwnRows,
  wanted: string | undefined,
): Promise<{ source: Interface; hostIndex: number }> {
  const columns = [statusOid(hostControl), oidOf(hostControl, "dataSource"), oidOf(hostControl, "owner")];
  const tables = (await allRows(session, columns))
    .filter(({ values }) => numberIn(values[0]) === ACTIVE)
    .map(({ index, values }) => ({ index: index[0], ifIndex: oidIn(values[1])?.at(-1), owner: textIn(values[2]) }))
    .sort((a, b) => Number(b.owner === "monitor") - Number(a.owner === "monitor"));
  const first = wanted === undefined && tables[0]?.ifIndex;
  const source = await (first ? interfaceAt(session, first) : findInterface(session, wanted));
  const found = tables.find(({ ifIndex }) => ifIndex === source.ifIndex);
  return { source, hostIndex: found?.index ?? (await rows.add(hostControl, { dataSource: source.ifIndex })) };
}

/** Shows one ranking after another. */
export function watchTop(session: Session, request: TopRequest, view: TopView, run: Supervision): Promise<void> {
  const rows = new OwnRows(session, "top");
  return rows.during(() =>
    supervise(session, rows, run, async () => {
      const { source, hostIndex } = await hostTableFor(session, rows, request.interface);
      const ranking = { ...request, hostIndex, stop: run.stop };
      view.start(source);
      const rank = await rankByReports(session, rows, ranking, run.warn).catch((error) => {
        if (!(error instanceof Refused)) throw error;
        const why = error.isForLackOfAccess ? "the access is read-only" : "the agent makes no top-N report";
        run.warn(`${why}, so the whole host table is read for each ranking`);
        return rankByWalks(session, ranking);
      });
      return async () => {
        const result = await rank();
        return result !== undefined && view.show(result, source);
      };
    }),
  );
}
