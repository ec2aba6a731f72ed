import type { FeatureContext } from "../../engine/context.ts";
import type { Ranked } from "../../memory/ranking.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import type { RowSource } from "../../snmp/tree/row-sources.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { serveAlarms } from "./alarm/alarms.ts";
import { type BufferRows, serveCapture } from "./capture/capture.ts";
import { MONITOR } from "./conventions.ts";
import { Events } from "./event/events.ts";
import { Channels } from "./filter/channels.ts";
import { type HistoryRows, serveHistory } from "./history/history.ts";
import { historyControl } from "./history/history-mib.ts";
import { type HostRows, serveHosts } from "./hosts/hosts.ts";
import { hostControl } from "./hosts/hosts-mib.ts";
import { type MatrixRows, serveMatrix } from "./matrix/matrix.ts";
import { matrixControl } from "./matrix/matrix-mib.ts";
import { type StatisticsRows, serveStatistics } from "./statistics/statistics.ts";
import { etherStats } from "./statistics/statistics-mib.ts";
import { serveTopN } from "./top-n/top-n.ts";

/** RMON-MIB. Other modules build on its control rows. */
export class Rmon {
  readonly statistics: StatisticsRows;
  readonly history: HistoryRows;
  readonly hosts: HostRows;
  readonly highCapacityReports: RowSource<Ranked>;
  readonly matrix: MatrixRows;
  readonly events: Events;
  readonly channels: Channels;
  readonly buffers: BufferRows;

  constructor(context: FeatureContext, notifier: Notifier) {
    this.statistics = serveStatistics(context);
    this.history = serveHistory(context);
    this.hosts = serveHosts(context);
    this.highCapacityReports = serveTopN(context, this.hosts);
    this.matrix = serveMatrix(context);
    this.events = new Events(context, notifier);
    serveAlarms(context, this.events);
    this.channels = new Channels(context, this.events);
    this.buffers = serveCapture(context, this.channels);
  }
}

/** By the names that `--collect` takes. */
export function defaultRmonRows(ifIndex: number): Record<"stats" | "history" | "hosts" | "matrix", DefaultRow[]> {
  const settings = { dataSource: ifIndex, owner: MONITOR };
  return {
    stats: [defaultRow(etherStats, [ifIndex], settings)],
    history: [
      defaultRow(historyControl, [2 * ifIndex - 1], { ...settings, interval: 30 }),
      defaultRow(historyControl, [2 * ifIndex], { ...settings, interval: 1800 }),
    ],
    hosts: [defaultRow(hostControl, [ifIndex], settings)],
    matrix: [defaultRow(matrixControl, [ifIndex], settings)],
  };
}
