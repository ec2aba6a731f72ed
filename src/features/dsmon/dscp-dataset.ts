import { numberColumn, textColumn } from "../../engine/dataset/column.ts";
import { type Dataset, rowsIn } from "../../engine/dataset/dataset.ts";
import type { ActiveRows } from "../../snmp/control/control-rows.ts";
import { TRAFFIC_HEADINGS, trafficSeries } from "../rmon/collection-rows.ts";
import { DSCPS } from "./dscp-analyser.ts";
import type { DscpCollection, DscpCounts } from "./dscp-collection.ts";
import { dscpName } from "./dscp-names.ts";

interface DscpRow {
  readonly dscp: number;
  readonly frames: bigint;
  readonly octets: bigint;
}

const DSCP_COLUMNS = {
  dscp: textColumn("DSCP", (row: DscpRow) => row.dscp, "label"),
  name: textColumn("Name", (row: DscpRow) => dscpName(row.dscp), "label"),
  frames: numberColumn("Frames", (row: DscpRow) => row.frames, "frames"),
  octets: numberColumn("Octets", (row: DscpRow) => row.octets, "octets"),
};

function seenIn(counts: DscpCounts): DscpRow[] {
  return Array.from({ length: DSCPS }, (_, dscp) => ({
    dscp,
    frames: counts.frames([dscp]),
    octets: counts.octets([dscp]),
  })).filter(({ frames }) => frames > 0n);
}

/** A source's first control row stands for it. The rows are single DSCPs, whatever its profile. */
export function dscpDataset(controls: ActiveRows<DscpCollection>): Dataset<DscpRow, typeof DSCP_COLUMNS> {
  return {
    name: "dscp",
    title: "IP traffic by DSCP",
    medium: "ethernet",
    collect: "dscp",
    columns: DSCP_COLUMNS,
    defaultSort: "-octets",
    rows(source) {
      const collection = controls.activities().find((each) => each.source === source);
      if (!collection) return undefined;
      const { counts } = collection;
      return { ...rowsIn(counts ? seenIn(counts) : []), sourceOctets: () => collection.sourceOctets };
    },
    metrics: {
      table: "dscp",
      cap: "limit",
      rankedBy: "octets",
      labels: ({ dscp }) => ({ dscp, name: dscpName(dscp) || dscp }),
      series: trafficSeries("rmon_dscp", "a DSCP", DSCP_COLUMNS),
    },
    report: {
      field: "dscp",
      title: "Top DSCPs",
      rankedBy: "octets",
      headings: { dscp: "DSCP", name: "name", ...TRAFFIC_HEADINGS },
    },
    page: {
      menu: { title: "DSCP", icon: "M4 6h16M4 12h11M4 18h6" },
      columns: ["dscp", "name", "frames", "octets"],
      hasShares: true,
      searchHint: "Number or name, such as EF",
      empty: [
        "No IP packets",
        "A DSCP appears with its first good frame. Nothing is counted while a manager has set dsmonAggControlLocked to false.",
      ],
    },
  };
}
