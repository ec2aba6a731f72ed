import { Total } from "../../../capture/records.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { ModuleContext } from "../../context.ts";
import type { DataSource, SourceTotals } from "../../data-source.ts";
import { sourceAt, sourceCheck } from "../../source-column.ts";
import { etherStats } from "./statistics-mib.ts";

/** A source's totals, less what they were when the row started. So a row adds nothing to the cost of a frame. */
export class Statistics {
  private atStart: SourceTotals | undefined;

  constructor(private readonly source: DataSource) {}

  async start(): Promise<void> {
    this.atStart = await this.source.barrier();
  }

  stop(): void {}

  count(total: Total): bigint {
    return this.atStart ? BigInt.asUintN(64, this.source.totals()[total] - this.atStart[total]) : 0n;
  }
}

export type StatisticsRows = ControlRows<typeof etherStats, Statistics>;

function count(total: Total): (row: Statistics | undefined) => bigint {
  return (row) => row?.count(total) ?? 0n;
}

export function serveStatistics(context: ModuleContext): StatisticsRows {
  return new ControlRows(etherStats, context, {
    check: sourceCheck(context),
    activate: ({ dataSource }) => new Statistics(sourceAt(context, dataSource)),
    read: {
      dropEvents: count(Total.DropEvents),
      octets: count(Total.Octets),
      pkts: count(Total.Frames),
      broadcastPkts: count(Total.Broadcast),
      multicastPkts: count(Total.Multicast),
      CRCAlignErrors: count(Total.CrcErrors),
      undersizePkts: count(Total.Undersize),
      oversizePkts: count(Total.Oversize),
      fragments: count(Total.Fragments),
      jabbers: count(Total.Jabbers),
      collisions: count(Total.Collisions),
      pkts64Octets: count(Total.Size64),
      pkts65to127Octets: count(Total.Size65To127),
      pkts128to255Octets: count(Total.Size128To255),
      pkts256to511Octets: count(Total.Size256To511),
      pkts512to1023Octets: count(Total.Size512To1023),
      pkts1024to1518Octets: count(Total.Size1024To1518),
    },
  });
}
