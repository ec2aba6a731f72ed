// Finds the interface that a command is to watch.
import { Failure } from "../failure.ts";
import { ifTable, ifXTable } from "../features/interfaces/interfaces-mib.ts";
import { etherStats } from "../features/rmon/statistics/statistics-mib.ts";
import { numberIn, oidIn, oidOf, textIn } from "./objects.ts";
import type { Session } from "./session.ts";
import { allRows, type Row, walk } from "./walk.ts";

const ETHERNET_CSMACD = 6;
const NAMES_IN_A_MESSAGE = 8;
const NAME_COLUMNS = [oidOf(ifXTable, "name"), oidOf(ifTable, "descr")];

export interface Interface {
  readonly ifIndex: number;
  readonly name: string;
}

function interfaceOf({ index: [ifIndex], values }: Row): Interface {
  return { ifIndex, name: values.map(textIn).find(Boolean) ?? `ifIndex.${ifIndex}` };
}

export async function interfaceAt(session: Session, ifIndex: number): Promise<Interface> {
  return interfaceOf({ index: [ifIndex], values: await session.get(NAME_COLUMNS.map((oid) => [...oid, ifIndex])) });
}

/** The first that RMON counts; if it counts none, the first Ethernet. */
async function defaultInterface(session: Session): Promise<Interface> {
  for await (const { values } of walk(session, [oidOf(etherStats, "dataSource")])) {
    const ifIndex = oidIn(values[0])?.at(-1);
    if (ifIndex) return interfaceAt(session, ifIndex);
  }
  for await (const { index, values } of walk(session, [oidOf(ifTable, "type")])) {
    if (numberIn(values[0]) === ETHERNET_CSMACD) return interfaceAt(session, index[0]);
  }
  throw new Failure(`${session.name} shows no Ethernet interface (name one with --interface)`);
}

/** `wanted` is an ifIndex, an ifName or an ifDescr. */
export async function findInterface(session: Session, wanted: string | undefined): Promise<Interface> {
  if (wanted === undefined) return defaultInterface(session);
  const rows = await allRows(session, NAME_COLUMNS);
  const found =
    rows.find(({ index }) => String(index[0]) === wanted) ??
    rows.find(({ values }) => values.some((value) => textIn(value)?.toLowerCase() === wanted.toLowerCase()));
  if (found) return interfaceOf(found);
  // The view may hide ifTable.
  if (rows.length === 0 && /^[1-9]\d{0,8}$/.test(wanted)) return interfaceOf({ index: [Number(wanted)], values: [] });
  const names = rows.map(interfaceOf).map(({ ifIndex, name }) => `${ifIndex} (${name})`);
  const more = names.length > NAMES_IN_A_MESSAGE ? ", and more: see `show HOST ifTable`" : "";
  const known = names.slice(0, NAMES_IN_A_MESSAGE).join(", ") || "none";
  throw new Failure(`${session.name} has no interface ${wanted}; it has ${known}${more}`);
}
