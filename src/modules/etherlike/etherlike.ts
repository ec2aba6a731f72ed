import { Total } from "../../capture/records.ts";
import { mapRows } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { ModuleContext } from "../context.ts";
import type { DataSource } from "../data-source.ts";
import { fcsErrors, frameTooLongs } from "../interfaces/input-counts.ts";
import { ifEthernet } from "../source-column.ts";
import { dot3Stats } from "./etherlike-mib.ts";

export function serveEtherLike({ tree, sources, strictLengths }: ModuleContext): void {
  const from =
    (count: (totals: BigUint64Array) => bigint) =>
    (source: DataSource): bigint =>
      count(source.totals());
  serveTable(tree, dot3Stats, mapRows(sources, ifEthernet), {
    index: ({ ifIndex }) => ifIndex,
    alignmentErrors: from((totals) => totals[Total.AlignmentErrors]),
    FCSErrors: from(fcsErrors),
    frameTooLongs: from((totals) => frameTooLongs(totals, strictLengths)),
    internalMacReceiveErrors: from((totals) => totals[Total.LostInNic]),
    duplexStatus: ({ link }) => link.duplex,
  });
}
