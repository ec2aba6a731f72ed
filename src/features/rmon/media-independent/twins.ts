// Serves the tables that give RMON's rows their 64-bit counts. All counts have 64 bits anyway; these only show them.

import type { FeatureContext } from "../../../engine/context.ts";
import { Total } from "../../../engine/records.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../../snmp/tree/serve.ts";
import { wideCounts, wideHostCounts, wrapsOf } from "../collection.ts";
import { HOST_ADDRESS, HostCounter } from "../hosts/host-analyser.ts";
import { MatrixCounter } from "../matrix/matrix-analyser.ts";
import type { Rmon } from "../rmon.ts";
import { count } from "../statistics/statistics.ts";
import * as mib from "./hc-rmon-mib.ts";

const statisticsColumns = {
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

const hostColumns = wideHostCounts(HostCounter);
const matrixColumns = wideCounts(MatrixCounter.Frames, MatrixCounter.Octets);

export function serveHighCapacity({ tree }: FeatureContext, rmon: Rmon): void {
  const buckets = rowsUnder(rmon.history.active, (history) => history.buckets);
  const hostsByAddress = rowsUnder(rmon.hosts.active, (hosts) => hosts.byAddress);
  const hostsByAge = rowsUnder(rmon.hosts.active, (hosts) => hosts.byAge.rows);
  const bySource = rowsUnder(rmon.matrix.active, (matrix) => matrix.bySource);
  const byDestination = rowsUnder(rmon.matrix.active, (matrix) => matrix.byDestination);
  const capturedFrames = rowsUnder(rmon.buffers.active, (buffer) => buffer.entries);

  serveTable(tree, mib.etherStatsTwin, rmon.statistics.active, statisticsColumns);
  serveTable(tree, mib.etherHistoryTwin, buckets, {
    overflowPkts: wrapsOf(({ counts }) => counts[Total.Frames]),
    pkts: ({ counts }) => counts[Total.Frames],
    overflowOctets: wrapsOf(({ counts }) => counts[Total.Octets]),
    octets: ({ counts }) => counts[Total.Octets],
  });
  serveTable(tree, mib.hostTwin, hostsByAddress, hostColumns);
  serveTable(tree, mib.hostTimeTwin, hostsByAge, hostColumns);
  serveTable(tree, mib.hostTopNTwin, rmon.highCapacityReports, {
    address: ({ row }) => row.octets(HOST_ADDRESS),
    baseRate: ({ growth: [growth] }) => growth >>> 0,
    overflowRate: ({ growth: [growth] }) => Math.floor(growth / 2 ** 32),
    rate: ({ growth: [growth] }) => BigInt(growth),
  });
  serveTable(tree, mib.matrixSDTwin, bySource, matrixColumns);
  serveTable(tree, mib.matrixDSTwin, byDestination, matrixColumns);
  serveTable(tree, mib.captureBufferTwin, capturedFrames, {
    packetHighCapacityTime: ({ microseconds }) => 1000 * (microseconds % 1000),
  });
  serveScalars(tree, mib.hcCapabilities, { capabilities: () => Object.keys(mib.GROUPS) });
}
