import { CircuitCounter } from "../capture/atm/atm-spec.ts";
import { Total } from "../capture/records.ts";
import { vciOf, vpiOf } from "../decode/atm/cell.ts";
import { CELL_TOTALS } from "../http/api/counts.ts";
import { mapValues } from "../map-values.ts";
import type { Row } from "../memory/table-reader.ts";
import { Count, FIRST_ADDRESS, MATRIX_CLASS_WORD, SECOND_ADDRESS, Side } from "../modules/atm-rmon/address-table.ts";
import type { AtmPort } from "../modules/atm-rmon/atm-port.ts";
import { type AtmRmon, upToDate } from "../modules/atm-rmon/atm-rmon.ts";
import { ServiceClass } from "../modules/atm-rmon/calls.ts";
import { type Circuit, describeCircuit } from "../modules/atm-rmon/circuits.ts";
import { type ReportedTable, topRows } from "./reported-table.ts";

const TOTALS = { ...CELL_TOTALS, lost: Total.LostInNic };

export interface CallCounts {
  readonly cells: number;
  readonly attempts: number;
  readonly calls: number;
  readonly seconds: number;
}

export interface ReportedCircuit extends Pick<Circuit, "oamState" | "use" | "serviceClass"> {
  readonly vpi: number;
  readonly vci: number;
  /** In direction 0, and in direction 1. */
  readonly cells: readonly number[];
  readonly clpCells: number;
  readonly oamCells: number;
  readonly aal5Errors: number;
  /** In hexadecimal; empty if not known. */
  readonly calling: string;
  readonly called: string;
}

export interface ReportedAtmConversation extends CallCounts {
  readonly source: string;
  readonly destination: string;
  readonly serviceClass: Circuit["serviceClass"];
}

export interface AtmReport extends Readonly<Record<keyof typeof TOTALS, number>> {
  readonly classes: Readonly<Record<Circuit["serviceClass"], CallCounts>>;
  readonly circuits: ReportedTable<ReportedCircuit>;
  readonly conversations: ReportedTable<ReportedAtmConversation>;
}

const hex = (address: Uint8Array): string => Buffer.from(address).toString("hex");

function callCounts(read: (count: Count) => bigint): CallCounts {
  const counts = { cells: Count.Cells, attempts: Count.Attempts, calls: Count.Calls, seconds: Count.Seconds };
  return mapValues(counts, (count) => Number(read(count)));
}

function reportCircuit({ row, oamState, use, serviceClass, calling, called }: Circuit): ReportedCircuit {
  const count = (which: number): number => Number(row.counter(which));
  return {
    vpi: vpiOf(row.key(0)),
    vci: vciOf(row.key(0)),
    cells: [count(CircuitCounter.Cells), count(CircuitCounter.Cells + 1)],
    clpCells: count(CircuitCounter.LowPriorityCells),
    oamCells: count(CircuitCounter.OamCells),
    aal5Errors: count(CircuitCounter.Aal5Errors),
    oamState,
    use,
    serviceClass,
    calling: hex(calling),
    called: hex(called),
  };
}

function reportConversation(row: Row): ReportedAtmConversation {
  return {
    source: hex(row.octets(FIRST_ADDRESS)),
    destination: hex(row.octets(SECOND_ADDRESS)),
    serviceClass: row.key(MATRIX_CLASS_WORD) === ServiceClass.CbrAndVbr ? "cbrAndVbr" : "abrAndUbr",
    ...callCounts((count) => row.counter(Side.Out + count)),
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
  const bothWays = { counters: [CircuitCounter.Cells, CircuitCounter.Cells + 1], bySum: true };
  return {
    ...mapValues(TOTALS, (total) => Number(totals[total])),
    classes: mapValues({ cbrAndVbr: ServiceClass.CbrAndVbr, abrAndUbr: ServiceClass.AbrAndUbr }, (serviceClass) =>
      callCounts((count) => stats[serviceClass][count]),
    ),
    circuits: await topRows(port.source.circuits, bothWays, top, (row) =>
      reportCircuit(describeCircuit(port, row, now)),
    ),
    conversations: await topRows(matrix.table, { counters: [Side.Out + Count.Cells] }, top, reportConversation),
  };
}
