// Finds the indexes of a control table that a new row must not use.
import { PRODUCT_OID } from "../engine/feature/private-mib.ts";
import { probeReturningRows } from "../features/probe-status/probe-mib.ts";
import { system } from "../features/system/system-mib.ts";
import type { ControlTable } from "../snmp/control/control-table.ts";
import { formatOid } from "../snmp/wire/oid.ts";
import { Refused } from "./failures.ts";
import { oidIn, oidOf, statusOid } from "./objects.ts";
import type { Session } from "./session.ts";
import { allRows } from "./walk.ts";

export async function isRmonProbe(session: Session): Promise<boolean> {
  try {
    const product = oidIn((await session.get([oidOf(system, "objectID", 0)]))[0]);
    return product !== undefined && formatOid(product) === PRODUCT_OID;
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return false;
  }
}

/** Those of the table's rows. On rmon-probe, also those of removed rows that its next start brings back. */
export async function takenIndexes(session: Session, table: ControlTable, isProbe: boolean): Promise<Set<number>> {
  const name = Buffer.from(`${table.name}Table`);
  const returning = isProbe ? [oidOf(probeReturningRows, "index", name.length, ...name)] : [];
  const rows = await allRows(session, [statusOid(table), ...returning]);
  return new Set(rows.map(({ index }) => index[0]));
}
