import { type Counts, countsIn, type ReportedTable, topOf, topRows } from "../../app/reported-table.ts";
import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import { CELL_TOTALS } from "../../engine/dataset/total-names.ts";
import { Total } from "../../engine/records.ts";
import { mapValues } from "../../map-values.ts";
import {
  ATM_CONVERSATION_COUNTS,
  type AtmConversation,
  atmConversationIn,
  CALL_COUNTS,
  CIRCUIT_CELLS,
  CIRCUIT_COUNTS,
  formatAtmAddress,
  SERVICE_CLASSES,
} from "../readout/atm.ts";
import type { AtmPort } from "./atm-port.ts";
import { type AtmRmon, upToDate } from "./atm-rmon.ts";
import { type Circuit, describeCircuit } from "./circuits.ts";

const TOTALS = { ...CELL_TOTALS, lost: Total.LostInNic };

interface ReportedCircuit extends Pick<Circuit, "oamState" | "use" | "serviceClass">, Counts<typeof CIRCUIT_COUNTS> {
  readonly vpi: number;
  readonly vci: number;
  /** In direction 0, and in direction 1. */
  readonly cells: readonly number[];
  /** In hexadecimal; empty if not known. */
  readonly calling: string;
  readonly called: string;
}

export interface AtmReport extends Counts<typeof TOTALS> {
  readonly classes: Readonly<Record<Circuit["serviceClass"], Counts<typeof CALL_COUNTS>>>;
  readonly circuits: ReportedTable<ReportedCircuit>;
  readonly conversations: ReportedTable<AtmConversation & Counts<typeof CALL_COUNTS>>;
}

function reportCircuit({ row, oamState, use, serviceClass, calling, called }: Circuit): ReportedCircuit {
  return {
    vpi: vpiOf(row.key(0)),
    vci: vciOf(row.key(0)),
    cells: CIRCUIT_CELLS.map((counter) => Number(row.counter(counter))),
    ...countsIn(row, CIRCUIT_COUNTS),
    oamState,
    use,
    serviceClass,
    calling: formatAtmAddress(calling),
    called: formatAtmAddress(called),
  };
}

/** From the default rows of a port. Undefined if it has none: a pipe that was Ethernet after all. */
export async function atmReport(
  { groups }: AtmRmon,
  port: AtmPort,
  top: number,
  now: number,
): Promise<AtmReport | undefined> {
  const index = [port.source.ifIndex];
  const stats = upToDate(groups.stats.activityOf(index))?.data;
  const matrix = upToDate(groups.matrix.activityOf(index))?.data;
  if (!stats || !matrix) return undefined;
  const totals = port.source.totals();
  const bothWays = { counters: CIRCUIT_CELLS, bySum: true };
  return {
    ...mapValues(TOTALS, (total) => Number(totals[total])),
    classes: mapValues(SERVICE_CLASSES, (serviceClass) =>
      mapValues(CALL_COUNTS, (count) => Number(stats[serviceClass][count])),
    ),
    circuits: await topRows(port.source.circuits, bothWays, top, (row) =>
      reportCircuit(describeCircuit(port, row, now)),
    ),
    conversations: await topOf(matrix.table, ATM_CONVERSATION_COUNTS.cells, top, (row) => ({
      ...atmConversationIn(row),
      ...countsIn(row, ATM_CONVERSATION_COUNTS),
    })),
  };
}
