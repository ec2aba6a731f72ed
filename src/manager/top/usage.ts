// Ranks applications or services, which only RMON-PROBE-MIB has.
import { Failure } from "../../failure.ts";
import { applicationStats, serviceStats, usageControl } from "../../features/usage/usage-mib.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { formatOid } from "../../snmp/wire/oid.ts";
import { findInterface, interfaceAt } from "../interfaces.ts";
import { ACTIVE, numberIn, statusOid } from "../objects.ts";
import { isRmonProbe } from "../taken-indexes.ts";
import { allRows, walk } from "../walk.ts";
import { type CounterColumn, rankByWalks } from "./counter-walks.ts";
import type { SetUp } from "./subject.ts";

/** The probe adds open flows to its counters this often, so any other interval would get an uneven share. */
const UPDATE_SECONDS = 2;

function usageOf(table: typeof applicationStats | typeof serviceStats, what: string): SetUp {
  return async ({ session, wanted }, request) => {
    const controls = await allRows(session, [statusOid(usageControl)]);
    const counted = controls.filter(({ values }) => numberIn(values[0]) === ACTIVE).map(({ index }) => index[0]);
    if (counted.length === 0 && !(await isRmonProbe(session))) {
      throw new Failure(`${session.name} has no table of ${what}, which only rmon-probe keeps (try --of ip)`);
    }
    const first = wanted === undefined && counted[0];
    const source = await (first ? interfaceAt(session, first) : findInterface(session, wanted));
    if (!counted.includes(source.ifIndex)) {
      throw new Failure(`${session.name} counts no ${what} on ${source.name} (it needs \`usage\` in its --collect)`);
    }
    const column = [...objectOid(table, request.by === "frames" ? "packets" : "octets"), source.ifIndex];
    const counters: CounterColumn = {
      isWide: true,
      status: statusOid(usageControl, source.ifIndex),
      rows: () => walk(session, [column]),
      countedIn: ({ index: [, ...name] }) => ({ label: Buffer.from(name).toString() }),
      keyOf: formatOid,
    };
    const seconds = UPDATE_SECONDS * Math.ceil(request.seconds / UPDATE_SECONDS);
    return { source, rank: await rankByWalks(session, counters, { ...request, seconds }) };
  };
}

export const applications = usageOf(applicationStats, "applications");
export const services = usageOf(serviceStats, "services");
