// How the collections of a control table become a dataset.

import type { DataSource } from "../../engine/data-source.ts";
import type { Column } from "../../engine/dataset/column.ts";
import type { Rows, Series, TableFill } from "../../engine/dataset/dataset.ts";
import { counterColumn, tableRows } from "../../engine/dataset/table-columns.ts";
import type { Row } from "../../memory/table-reader.ts";
import type { Indexed } from "../../snmp/tree/row-sources.ts";
import type { Collection } from "./collection.ts";

/** If a source has several control rows, only the first that may hold rows is used, so that nothing counts twice. */
export function collectedRows(collections: readonly Collection[], source: DataSource): Rows<Row> | undefined {
  const own = collections.filter((collection) => collection.source === source);
  const collection = own.find(({ table }) => table.limit > 0) ?? own.at(0);
  return collection && { ...tableRows(collection.table), sourceOctets: () => collection.sourceOctets };
}

/** For the active rows of a control table. `table` is the name in the metrics. */
export function collectionFills(table: string, rows: readonly Indexed<Collection>[]): TableFill[] {
  return rows.map(({ index, row }) => ({ table, source: row.source, index: index[0], fill: row.table }));
}

export const NO_TRAFFIC = "They appear with their first good frame. The overview says whether any are arriving.";

/** The frames and octets of a conversation, a protocol or a VLAN. */
export function trafficColumns(frames: number, octets: number) {
  return { frames: counterColumn("Frames", "frames", frames), octets: counterColumn("Octets", "octets", octets) };
}

export const TRAFFIC_HEADINGS = { frames: "frames", octets: "octets" };

type HostCounters = Readonly<Record<`${"In" | "Out"}${"Frames" | "Octets"}`, number>>;

/** What MAC hosts and IP hosts both count. */
export function hostColumns({ OutFrames, OutOctets, InFrames, InOctets }: HostCounters) {
  return {
    outFrames: counterColumn("Frames sent", "frames", OutFrames),
    outOctets: counterColumn("Sent", "octets", OutOctets),
    inFrames: counterColumn("Frames received", "frames", InFrames),
    inOctets: counterColumn("Received", "octets", InOctets),
    octets: counterColumn("Total", "octets", OutOctets, InOctets),
  };
}

export const HOST_HEADINGS = {
  address: "address",
  outFrames: "frames out",
  outOctets: "octets out",
  inFrames: "frames in",
  inOctets: "octets in",
};

export function hostSeries(prefix: string, columns: ReturnType<typeof hostColumns>): Series<Row>[] {
  const help = (what: string): string => `${what} to (in) and from (out) one of the busiest hosts.`;
  return (["in", "out"] as const).flatMap((direction) => {
    const labels = { direction };
    return [
      { name: `${prefix}_frames_total`, help: help("Frames"), labels, read: columns[`${direction}Frames`].read },
      { name: `${prefix}_bytes_total`, help: help("Bytes"), labels, read: columns[`${direction}Octets`].read },
    ];
  });
}

/** `what` ends the help: "Bytes of ...". */
export function trafficSeries<Item>(
  prefix: string,
  what: string,
  { frames, octets }: Readonly<Record<"frames" | "octets", Column<Item, bigint>>>,
): Series<Item>[] {
  return [
    { name: `${prefix}_frames_total`, help: `Good frames of ${what}.`, read: frames.read },
    { name: `${prefix}_bytes_total`, help: `Bytes of ${what}.`, read: octets.read },
  ];
}
