import { Total } from "../../capture/totals.ts";
import type { Clock } from "../../clock/clock.ts";
import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import type { DataSource } from "../../engine/data-source.ts";
import {
  numberColumn,
  orderBy,
  plainColumn,
  searchedColumn,
  textColumn,
  type Unit,
} from "../../engine/dataset/column.ts";
import type { Dataset, Rows, TableFill } from "../../engine/dataset/dataset.ts";
import { counterColumn, orderByField, tableRows } from "../../engine/dataset/table-columns.ts";
import { mapValues } from "../../map-values.ts";
import type { Field, Row } from "../../memory/table-reader.ts";
import type { ActiveRows } from "../../snmp/control/control-rows.ts";
import { type AddressTable, Count, FIRST_ADDRESS, MATRIX_CLASS_WORD, SECOND_ADDRESS, Side } from "./address-table.ts";
import type { AtmPort } from "./atm-port.ts";
import { type AtmRmon, upToDate } from "./atm-rmon.ts";
import { ServiceClass } from "./calls.ts";
import { type Circuit, describeCircuit } from "./circuits.ts";
import type { CollectionRow } from "./port-groups.ts";
import { CircuitCounter } from "./worker/atm-spec.ts";

export const SERVICE_CLASSES = { cbrAndVbr: ServiceClass.CbrAndVbr, abrAndUbr: ServiceClass.AbrAndUbr };
export const CELL_TOTALS = { idleCells: Total.IdleCells, damagedCells: Total.BadFrames, aal5Errors: Total.Aal5Errors };

const inHex = (address: Uint8Array): string => Buffer.from(address).toString("hex");
const numberOf = ({ row }: Circuit): number => row.key(0);
const cellsOf = ({ row }: Circuit, direction: number): bigint => row.counter(CircuitCounter.Cells + direction);
const countOf = (title: string, counter: CircuitCounter, unit?: Unit) =>
  numberColumn(title, ({ row }: Circuit) => row.counter(counter), unit);

const BOTH_WAYS = counterColumn("Cells", "cells", CircuitCounter.Cells, CircuitCounter.Cells + 1);

const CIRCUIT_COLUMNS = {
  circuit: {
    ...textColumn("VPI/VCI", (each: Circuit) => `${vpiOf(numberOf(each))}/${vciOf(numberOf(each))}`, "label"),
    order: orderBy(numberOf),
  },
  vpi: plainColumn("VPI", (each: Circuit) => vpiOf(numberOf(each))),
  vci: plainColumn("VCI", (each: Circuit) => vciOf(numberOf(each))),
  use: textColumn("Use", (each: Circuit) => each.use),
  serviceClass: plainColumn("Class", (each: Circuit) => each.serviceClass),
  oamState: searchedColumn("OAM state", (each: Circuit) => each.oamState),
  calling: searchedColumn("Calling", (each: Circuit) => inHex(each.calling)),
  called: searchedColumn("Called", (each: Circuit) => inHex(each.called)),
  parties: plainColumn("Parties", (each: Circuit) => each.parties),
  cells: {
    ...plainColumn("Cells each way", (each: Circuit) => [cellsOf(each, 0), cellsOf(each, 1)]),
    order: orderBy(({ row }: Circuit) => BOTH_WAYS.read(row)),
  },
  clpCells: countOf("CLP 1", CircuitCounter.LowPriorityCells, "cells"),
  oamCells: countOf("OAM cells", CircuitCounter.OamCells, "cells"),
  aal5Errors: countOf("AAL5 errors", CircuitCounter.Aal5Errors),
};

/** All rows are described as of `now`, or an alarm in a copied row would age while the others are read. */
function circuitRows(port: AtmPort, now: number): Rows<Circuit> {
  const { fill, extent, at, keep, busiest } = tableRows(port.circuits);
  return {
    fill,
    extent,
    at(position) {
      const row = at(position);
      return row && describeCircuit(port, row, now);
    },
    keep: (circuit) => ({ ...circuit, row: keep(circuit.row) }),
    *busiest(_, count, time) {
      return (yield* busiest(BOTH_WAYS, count, time)).map((row) => describeCircuit(port, row, now));
    },
  };
}

export function circuitDataset(atm: AtmRmon, dataClock: Clock): Dataset<Circuit, typeof CIRCUIT_COLUMNS> {
  return {
    name: "atm-circuits",
    title: "ATM circuits",
    medium: "atm",
    columns: CIRCUIT_COLUMNS,
    defaultSort: "-cells",
    rows(source) {
      const port = atm.portOf(source);
      return port && circuitRows(port, dataClock.now());
    },
    limits: () => atm.links.map(({ source, circuits }) => ({ table: "atm_circuits", source, fill: circuits })),
    metrics: {
      table: "atm_circuits",
      cap: "limit",
      rankedBy: "cells",
      labels: (each) => ({ vpi: vpiOf(numberOf(each)), vci: vciOf(numberOf(each)) }),
      series: [
        ...[0, 1].map((direction) => ({
          name: "rmon_atm_circuit_cells_total",
          help: "Cells on a circuit.",
          labels: { direction },
          read: (each: Circuit) => cellsOf(each, direction),
        })),
        {
          name: "rmon_atm_circuit_alarm",
          help: "Whether AIS or RDI cells are arriving on a circuit.",
          read: ({ oamState }) => Number(oamState !== "clear"),
        },
      ],
    },
  };
}

const addressColumn = (title: string, field: Field) => ({
  ...textColumn(title, (row: Row) => inHex(row.octets(field)), "label"),
  order: orderByField(field),
});

const CONVERSATION_COLUMNS = {
  source: addressColumn("From", FIRST_ADDRESS),
  destination: addressColumn("To", SECOND_ADDRESS),
  serviceClass: plainColumn("Class", (row: Row): Circuit["serviceClass"] =>
    row.key(MATRIX_CLASS_WORD) === ServiceClass.CbrAndVbr ? "cbrAndVbr" : "abrAndUbr",
  ),
  cells: counterColumn("Cells", "cells", Side.Out + Count.Cells),
  attempts: counterColumn("Attempts", undefined, Side.Out + Count.Attempts),
  calls: counterColumn("Calls", undefined, Side.Out + Count.Calls),
  seconds: counterColumn("Connected", "seconds", Side.Out + Count.Seconds),
};

/** Who has called whom, in the port select group that counts the source. */
export function atmConversationDataset(atm: AtmRmon): Dataset<Row, typeof CONVERSATION_COLUMNS> {
  const { hosts, matrix } = atm.groups;
  const fills = (table: string, controls: ActiveRows<CollectionRow<unknown, AddressTable>>): TableFill[] =>
    controls
      .indexedActivities()
      .flatMap(({ index: [index], row: { started } }) => (started ? [{ table, index, fill: started.data.table }] : []));
  return {
    name: "atm-conversations",
    title: "ATM conversations",
    medium: "atm",
    collect: "matrix",
    columns: CONVERSATION_COLUMNS,
    defaultSort: "-cells",
    rows(source) {
      const control = matrix.activities().find(({ group }) => group?.ports.some((port) => port.source === source));
      const table = upToDate(control)?.data.table;
      return table && tableRows(table);
    },
    limits: () => [...fills("atm_hosts", hosts), ...fills("atm_matrix", matrix)],
  };
}

/** A source's field `atm` in /api/v1/probe. */
export function describeAtmSource(atm: AtmRmon, source: DataSource) {
  const port = atm.portOf(source);
  if (!port) return { atm: null };
  port.accrue();
  const totals = source.totals();
  const counts = mapValues(CELL_TOTALS, (total) => totals[total]);
  return { atm: { ...counts, circuits: port.circuits.size, calls: port.calls.size } };
}
