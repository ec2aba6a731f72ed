import { Total } from "../../../capture/totals.ts";
import type { DataSource, SourceTotals } from "../../../engine/data-source.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/feature/source-column.ts";
import { mapValues } from "../../../map-values.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { wrapsOf } from "../collection.ts";
import { addedGetters } from "../control-additions.ts";
import { etherStats, etherStats2, etherStatsHc } from "./statistics-mib.ts";

/** A source's totals, less what they were when the row started. So a row adds nothing to the cost of a frame. */
export class Statistics {
  private atStart: SourceTotals | undefined;

  constructor(readonly source: DataSource) {}

  async start(): Promise<void> {
    this.atStart = await this.source.barrier();
  }

  stop(): void {}

  /** The sum of some of its counts. */
  count(which: readonly Total[]): bigint {
    const { atStart } = this;
    const totals = this.source.totals();
    return atStart ? which.reduce((sum, total) => sum + BigInt.asUintN(64, totals[total] - atStart[total]), 0n) : 0n;
  }
}

export type StatisticsRows = ControlRows<typeof etherStats, Statistics>;

/** Reads the sum of some counts of a row, which is 0 while it is not active. */
export function count(...which: Total[]): (row: Statistics | undefined) => bigint {
  return (row) => row?.count(which) ?? 0n;
}

const COMMON_COLUMNS = {
  dropEvents: Total.DropEvents,
  octets: Total.Octets,
  pkts: Total.Frames,
  broadcastPkts: Total.Broadcast,
  multicastPkts: Total.Multicast,
  CRCAlignErrors: Total.CrcErrors,
  undersizePkts: Total.Undersize,
  oversizePkts: Total.Oversize,
  fragments: Total.Fragments,
  jabbers: Total.Jabbers,
  collisions: Total.Collisions,
};

/** The getters of the columns that etherStatsTable and etherHistoryTable both have. */
export function commonStatistics<Getter>(
  getterOf: (total: Total) => Getter,
): Record<keyof typeof COMMON_COLUMNS, Getter> {
  return mapValues(COMMON_COLUMNS, getterOf);
}

const hcColumns = {
  overflowPkts: wrapsOf(count(Total.Frames)),
  pkts: count(Total.Frames),
  overflowOctets: wrapsOf(count(Total.Octets)),
  octets: count(Total.Octets),
  overflowPkts64Octets: wrapsOf(count(Total.Size64)),
  pkts64Octets: count(Total.Size64),
  overflowPkts65to127Octets: wrapsOf(count(Total.Size65To127)),
  pkts65to127Octets: count(Total.Size65To127),
  overflowPkts128to255Octets: wrapsOf(count(Total.Size128To255)),
  pkts128to255Octets: count(Total.Size128To255),
  overflowPkts256to511Octets: wrapsOf(count(Total.Size256To511)),
  pkts256to511Octets: count(Total.Size256To511),
  overflowPkts512to1023Octets: wrapsOf(count(Total.Size512To1023)),
  pkts512to1023Octets: count(Total.Size512To1023),
  overflowPkts1024to1518Octets: wrapsOf(count(Total.Size1024To1518)),
  pkts1024to1518Octets: count(Total.Size1024To1518),
};

export function serveStatistics(context: FeatureContext): StatisticsRows {
  const controls: StatisticsRows = new ControlRows(etherStats, context, {
    check: sourceCheck(context),
    activate: ({ dataSource }) => new Statistics(sourceAt(context, dataSource)),
    read: {
      ...commonStatistics(count),
      pkts64Octets: count(Total.Size64),
      pkts65to127Octets: count(Total.Size65To127),
      pkts128to255Octets: count(Total.Size128To255),
      pkts256to511Octets: count(Total.Size256To511),
      pkts512to1023Octets: count(Total.Size512To1023),
      pkts1024to1518Octets: count(Total.Size1024To1518),
    },
  });
  serveTable(context.tree, etherStatsHc, controls.active, hcColumns);
  serveTable(context.tree, etherStats2, controls.all, addedGetters);
  return controls;
}
