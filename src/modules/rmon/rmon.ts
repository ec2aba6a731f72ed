import type { Transaction } from "../../snmp/tree/transaction.ts";
import type { ModuleContext } from "../context.ts";
import type { DataSource } from "../data-source.ts";
import { MONITOR } from "./conventions.ts";
import { type HostRows, serveHosts } from "./hosts/hosts.ts";
import { type MatrixRows, serveMatrix } from "./matrix/matrix.ts";
import { type StatisticsRows, serveStatistics } from "./statistics/statistics.ts";
import { serveTopN } from "./top-n/top-n.ts";

/** RMON-MIB. Other modules build on its control rows. */
export class Rmon {
  readonly statistics: StatisticsRows;
  readonly hosts: HostRows;
  readonly matrix: MatrixRows;

  constructor(context: ModuleContext) {
    this.statistics = serveStatistics(context);
    this.hosts = serveHosts(context);
    this.matrix = serveMatrix(context);
    serveTopN(context, this.hosts);
  }

  createDefaultRows(transaction: Transaction, { ifIndex }: DataSource, collect: ReadonlySet<string>): void {
    const settings = { dataSource: ifIndex, owner: MONITOR };
    if (collect.has("stats")) this.statistics.create(transaction, [ifIndex], settings);
    if (collect.has("hosts")) this.hosts.create(transaction, [ifIndex], settings);
    if (collect.has("matrix")) this.matrix.create(transaction, [ifIndex], settings);
  }
}
