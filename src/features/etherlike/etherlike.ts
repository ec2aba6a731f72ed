import { Total } from "../../capture/totals.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ifEthernet } from "../../engine/feature/source-column.ts";
import { mapRows } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { fcsErrors, frameTooLongs } from "../interfaces/input-counts.ts";
import { dot3Stats } from "./etherlike-mib.ts";

export function serveEtherLike({ tree, sources, strictLengths }: FeatureContext): void {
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
