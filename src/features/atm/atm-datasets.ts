import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import { by, inTexts } from "../../engine/dataset/scan.ts";
import { byField, bySum, counted, rowsOf } from "../../engine/dataset/table-columns.ts";
import type { Row } from "../../memory/table-reader.ts";
import { notCollected } from "../../outputs/http/lists/traffic-lists.ts";
import {
  ATM_CONVERSATION_COUNTS,
  atmConversationIn,
  atmPortOf,
  CIRCUIT_CELLS,
  CIRCUIT_COUNTS,
  formatAtmAddress,
} from "../readout/atm.ts";
import type { Served } from "../served.ts";
import { FIRST_ADDRESS, SECOND_ADDRESS } from "./address-table.ts";
import type { AtmPort } from "./atm-port.ts";
import { upToDate } from "./atm-rmon.ts";
import { type Circuit, describeCircuit } from "./circuits.ts";

function portOf({ modules }: Served, source: DataSource): AtmPort {
  const port = atmPortOf(modules, source);
  if (!port) throw new Problem(404, `${source.name} is no ATM source (see /api/v1/probe)`);
  return port;
}

export function atmCircuits(served: Served, source: DataSource) {
  const port = portOf(served, source);
  const circuitOf = (row: Row): Circuit => describeCircuit(port, row, served.context.dataClock.now());
  const counts = counted(CIRCUIT_COUNTS);
  const identify = (row: Row) => {
    const { use, serviceClass, oamState, calling, called, parties } = circuitOf(row);
    const ends = { calling: formatAtmAddress(calling), called: formatAtmAddress(called), parties };
    return { vpi: vpiOf(row.key(0)), vci: vciOf(row.key(0)), use, serviceClass, oamState, ...ends };
  };
  return {
    items: rowsOf(source.circuits),
    orders: {
      circuit: by((row: Row) => row.key(0)),
      use: by((row: Row) => circuitOf(row).use),
      cells: bySum(...CIRCUIT_CELLS),
      ...counts.orders,
    },
    defaultSort: "-cells",
    searching: inTexts((row: Row) => {
      const { vpi, vci, use, oamState, calling, called } = identify(row);
      return [`${vpi}/${vci}`, use, oamState, calling, called];
    }),
    show: (row: Row) => ({
      ...identify(row),
      cells: CIRCUIT_CELLS.map((counter) => row.counter(counter)),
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
  const counts = counted(ATM_CONVERSATION_COUNTS);
  return {
    items: rowsOf(matrix.table),
    orders: { source: byField(FIRST_ADDRESS), destination: byField(SECOND_ADDRESS), ...counts.orders },
    defaultSort: "-cells",
    searching: inTexts((row: Row) =>
      [FIRST_ADDRESS, SECOND_ADDRESS].map((field) => formatAtmAddress(row.octets(field))),
    ),
    show: (row: Row) => ({ ...atmConversationIn(row), ...counts.show(row) }),
  };
}
