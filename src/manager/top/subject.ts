// What `top` needs of each kind of thing that it ranks.
import type { ControlTable } from "../../snmp/control/control-table.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { findInterface, type Interface, interfaceAt } from "../interfaces.ts";
import { ACTIVE, numberIn, oidIn, statusOid, textIn } from "../objects.ts";
import type { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { allRows } from "../walk.ts";
import type { Ranker, RankingRequest } from "./measures.ts";

export interface Watch {
  readonly session: Session;
  readonly rows: OwnRows;
  /** An ifIndex, an ifName or an ifDescr. */
  readonly wanted: string | undefined;
  warn(message: string): void;
}

export interface Ranked {
  readonly source: Interface;
  readonly rank: Ranker;
}

export type SetUp = (watch: Watch, request: RankingRequest) => Promise<Ranked>;

/** An active control row of the interface, the agent's own if possible, since those of managers come and go. */
export async function findControlRow(
  { session, wanted }: Watch,
  control: ControlTable,
): Promise<{ source: Interface; index: number | undefined }> {
  const columns = [statusOid(control), objectOid(control, "dataSource"), objectOid(control, "owner")];
  const rows = (await allRows(session, columns))
    .filter(({ values }) => numberIn(values[0]) === ACTIVE)
    .map(({ index, values }) => ({ index: index[0], ifIndex: oidIn(values[1])?.at(-1), owner: textIn(values[2]) }))
    .sort((a, b) => Number(b.owner === "monitor") - Number(a.owner === "monitor"));
  const first = wanted === undefined && rows[0]?.ifIndex;
  const source = await (first ? interfaceAt(session, first) : findInterface(session, wanted));
  return { source, index: rows.find(({ ifIndex }) => ifIndex === source.ifIndex)?.index };
}
