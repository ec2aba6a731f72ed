// Ranks IP addresses, by RMON2's nlHostTable. RMON2 has top-N reports of conversations only.
import { formatIp } from "../../codec/ip-address.ts";
import { Failure } from "../../failure.ts";
import { ipHostControl, nlHost, nlHostHc } from "../../features/rmon2/ip-hosts/ip-hosts-mib.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { formatOid } from "../../snmp/wire/oid.ts";
import { Refused } from "../failures.ts";
import { oidOf, statusOid } from "../objects.ts";
import { rowsOnce } from "../tables.ts";
import type { Row } from "../walk.ts";
import { type CounterColumn, hasRows, rankByWalks } from "./counter-walks.ts";
import { hostMeasure } from "./measures.ts";
import { findControlRow, type SetUp, type Watch } from "./subject.ts";

/** After the control row, an index has the time mark, the protocol, and the address with its length. */
function hostIn({ index: [, , length, ...octets] }: Row): { label: string; address: Uint8Array } | undefined {
  if (length !== octets.length || (length !== 4 && length !== 16)) return undefined;
  const address = Uint8Array.from(octets);
  return { label: formatIp(address), address };
}

async function addControlRow({ session, rows }: Watch, ifIndex: number, name: string): Promise<number> {
  try {
    return await rows.add(ipHostControl, { dataSource: ifIndex, alMaxDesiredEntries: 0 });
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const problem = `${session.name} lists no IP hosts on ${name}, which takes RMON2 (\`--of mac\` needs only RMON)`;
    throw new Failure(problem, [error.message]);
  }
}

export const ipHosts: SetUp = async (watch, request) => {
  const { session } = watch;
  const { column } = hostMeasure(request.by);
  const { source, index: found } = await findControlRow(watch, ipHostControl);
  const index = found ?? (await addControlRow(watch, source.ifIndex, source.name));
  const isWide = await hasRows(session, objectOid(nlHostHc, column));
  const counters: CounterColumn = {
    isWide,
    status: statusOid(ipHostControl, index),
    deletions: oidOf(ipHostControl, "nlDeletes", index),
    rows: () => rowsOnce(session, [[...objectOid(isWide ? nlHostHc : nlHost, column), index]], 0),
    countedIn: hostIn,
    keyOf: (rowIndex) => formatOid(rowIndex.slice(1)),
  };
  return { source, rank: await rankByWalks(session, counters, request) };
};
