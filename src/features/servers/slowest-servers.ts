// The slowest and the failing servers of a file, for `report`.
import type { RowOf } from "../../engine/dataset/dataset.ts";
import { hostIn, labelText } from "../../engine/dataset/host-labels.ts";
import { printable } from "../../log.ts";
import { type Cell, type Ranking, ranking } from "../../text/tables.ts";
import { delayText, endpointText, protocolName } from "../flows/flow-text.ts";
import type { ServerDataset } from "./server-dataset.ts";
import { SLOW_US } from "./verdict.ts";

type Fields = RowOf<ServerDataset>;

const HEADER = ["server", "protocol", "verdict", "responses", "wait", "client side", "server side", "server's time"];

function nameOf({ server, port, protocol }: Fields): string {
  return endpointText(server, port, protocol);
}

function labelOf(row: Fields): string {
  return printable(labelText(hostIn(row, "server")));
}

function cells(row: Fields): Cell[] {
  const delays = [row.waitUs, row.clientRttUs, row.serverRttUs, row.serverTimeUs];
  return [nameOf(row), protocolName(row.protocol), row.verdict, row.responses, ...delays.map(delayText)];
}

function needsWords({ verdict, waitUs }: Fields): boolean {
  return (verdict !== "ok" && verdict !== "unknown") || (waitUs ?? 0) >= SLOW_US;
}

/** The table, and then the sentences that it does not make obvious. */
export function slowestServersText(table: Ranking<Fields>): string[] {
  const notable = table.top.filter(needsWords);
  return [
    ...ranking("Slowest servers", table, HEADER, cells, labelOf),
    ...notable.map((row) => `  ${nameOf(row)}: ${row.explanation}`),
  ];
}

/** Those of `failing` that are not among the slowest. No lines if there are none. */
export function failingServersText(failing: readonly Fields[], slowest: Ranking<Fields>): string[] {
  const others = failing.filter(
    (row) => !slowest.top.some((each) => nameOf(each) === nameOf(row) && each.protocol === row.protocol),
  );
  const lines = others.map((row) => `  ${`${nameOf(row)} ${labelOf(row)}`.trimEnd()}: ${row.explanation}`);
  return lines.length > 0 ? ["Other servers that refuse or do not answer", ...lines] : [];
}
