import type { Interface } from "../interfaces.ts";
import { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { type Supervision, supervise } from "../supervise.ts";
import { isRmonProbe } from "../taken-indexes.ts";
import { named } from "./host-names.ts";
import { ipHosts } from "./ip-hosts.ts";
import { macHosts } from "./mac-hosts.ts";
import { isHostSubject, type Measure, type Ranking, type Subject } from "./measures.ts";
import type { SetUp } from "./subject.ts";
import { applications, services } from "./usage.ts";

const SET_UPS: Readonly<Record<Subject, SetUp>> = {
  mac: macHosts,
  ip: ipHosts,
  application: applications,
  service: services,
};

interface TopRequest {
  readonly interface?: string;
  readonly of: Subject;
  readonly by: Measure;
  readonly size: number;
  readonly seconds: number;
}

export interface TopView {
  start(source: Interface): void;
  /** False when it has seen enough. */
  show(ranking: Ranking, source: Interface): Promise<boolean>;
}

/** Shows one ranking after another. */
export function watchTop(session: Session, request: TopRequest, view: TopView, run: Supervision): Promise<void> {
  const rows = new OwnRows(session, "top");
  return rows.during(() =>
    supervise(session, rows, run, async () => {
      const watch = { session, rows, wanted: request.interface, warn: run.warn };
      const { source, rank } = await SET_UPS[request.of](watch, { ...request, stop: run.stop });
      const hasNames = isHostSubject(request.of) && (await isRmonProbe(session));
      view.start(source);
      return async () => {
        const ranking = await rank();
        if (ranking === undefined) return false;
        return view.show(
          { ...ranking, talkers: await named(session, source.ifIndex, ranking.talkers, hasNames) },
          source,
        );
      };
    }),
  );
}
