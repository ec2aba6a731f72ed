import { CircuitCounter } from "../../capture/atm/atm-spec.ts";
import { vciOf, vpiOf } from "../../decode/atm/cell.ts";
import type { Field, Row } from "../../memory/table-reader.ts";
import { Count, FIRST_ADDRESS, MATRIX_CLASS_WORD, SECOND_ADDRESS, Side } from "../../modules/atm-rmon/address-table.ts";
import type { AtmPort } from "../../modules/atm-rmon/atm-port.ts";
import { upToDate } from "../../modules/atm-rmon/atm-rmon.ts";
import { ServiceClass } from "../../modules/atm-rmon/calls.ts";
import { type Circuit, describeCircuit } from "../../modules/atm-rmon/circuits.ts";
import type { DataSource } from "../../modules/data-source.ts";
import type { Served } from "../../modules/served.ts";
import { Problem } from "../problem.ts";
import { byField, bySum, counted, rowsOf } from "./keyed-list.ts";
import { by, inTexts } from "./list.ts";
import { notCollected } from "./traffic-lists.ts";

const hex = (address: Uint8Array): string => Buffer.from(address).toString("hex");

function portOf({ modules }: Served, source: DataSource): AtmPort {
  const port = modules.atm.ports.find((each) => each.source === source && source.medium === "atm");
  if (!port) throw new Problem(404, `${source.name} is no ATM source (see /api/v1/probe)`);
  return port;
}

export function atmCircuits(served: Served, source: DataSource) {
  const port = portOf(served, source);
  const circuitOf = (row: Row): Circuit => describeCircuit(port, row, served.context.dataClock.now());
  const counts = counted({
    clpCells: CircuitCounter.LowPriorityCells,
    oamCells: CircuitCounter.OamCells,
    aal5Errors: CircuitCounter.Aal5Errors,
  });
  const identify = (row: Row) => {
    const { use, serviceClass, oamState, calling, called, parties } = circuitOf(row);
    const ends = { calling: hex(calling), called: hex(called), parties };
    return { vpi: vpiOf(row.key(0)), vci: vciOf(row.key(0)), use, serviceClass, oamState, ...ends };
  };
  return {
    items: rowsOf(source.circuits),
    orders: {
      circuit: by((row: Row) => row.key(0)),
      use: by((row: Row) => circuitOf(row).use),
      cells: bySum(CircuitCounter.Cells, CircuitCounter.Cells + 1),
      ...counts.orders,
    },
    defaultSort: "-cells",
    searching: inTexts((row: Row) => {
      const { vpi, vci, use, oamState, calling, called } = identify(row);
      return [`${vpi}/${vci}`, use, oamState, calling, called];
    }),
    show: (row: Row) => ({
      ...identify(row),
      cells: [row.counter(CircuitCounter.Cells), row.counter(CircuitCounter.Cells + 1)],
      ...counts.show(row),
    }),
  };
}

/** Who has called whom, in the port select group that counts the source. */
export function atmConversations(served: Served, source: DataSource) {
  const port = portOf(served, source);
  const control = served.modules.atm.groups.matrix.activities().find(({ group }) => group?.ports.includes(port));
  const matrix = upToDate(control)?.data;
  if (!matrix) throw notCollected(source, "matrix");
  const addressAt = (row: Row, field: Field): string => hex(row.octets(field));
  const counts = counted({
    cells: Side.Out + Count.Cells,
    attempts: Side.Out + Count.Attempts,
    calls: Side.Out + Count.Calls,
    seconds: Side.Out + Count.Seconds,
  });
  const classOf = (row: Row): Circuit["serviceClass"] =>
    row.key(MATRIX_CLASS_WORD) === ServiceClass.CbrAndVbr ? "cbrAndVbr" : "abrAndUbr";
  return {
    items: rowsOf(matrix.table),
    orders: { source: byField(FIRST_ADDRESS), destination: byField(SECOND_ADDRESS), ...counts.orders },
    defaultSort: "-cells",
    searching: inTexts((row: Row) => [addressAt(row, FIRST_ADDRESS), addressAt(row, SECOND_ADDRESS)]),
    show: (row: Row) => ({
      source: addressAt(row, FIRST_ADDRESS),
      destination: addressAt(row, SECOND_ADDRESS),
      serviceClass: classOf(row),
      ...counts.show(row),
    }),
  };
}
