// Binds the two data tables to the active control rows.
import type { FeatureContext } from "../../engine/feature/context.ts";
import { mapValues } from "../../map-values.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import { mapRows, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { Delays } from "./delays.ts";
import type { Server } from "./server.ts";
import { SERVER_INDEX } from "./server-table.ts";
import { serverStats, sourceDelays } from "./servers-mib.ts";
import { Service, type SourceServers } from "./source-servers.ts";
import { Count } from "./tallies.ts";

const DELAYS = {
  clientRtt: "clientRttUs",
  serverRtt: "serverRttUs",
  ownTime: "serverTimeUs",
  wait: "waitUs",
  mean: "meanResponseTimeUs",
  median: "p50Us",
  p90: "p90Us",
  p99: "p99Us",
  max: "maxResponseTimeUs",
} as const;

const DNS_DELAYS = {
  dnsMean: DELAYS.mean,
  dnsMedian: DELAYS.median,
  dnsP90: DELAYS.p90,
  dnsP99: DELAYS.p99,
  dnsMax: DELAYS.max,
};

const COUNTERS = {
  packets: Count.Packets,
  octets: Count.Octets,
  connections: Count.Connections,
  refused: Count.Refused,
  unanswered: Count.Unanswered,
  responses: Count.Responses,
  timeouts: Count.Timeouts,
  dnsFailures: Count.Failures,
  dnsNameErrors: Count.NameErrors,
  clientRetransmissions: Count.ClientRetransmissions,
  serverRetransmissions: Count.ServerRetransmissions,
  outOfOrder: Count.OutOfOrder,
  duplicates: Count.Duplicates,
  zeroWindows: Count.ZeroWindows,
};

export function serveServers({ tree, protocolClock }: FeatureContext, active: RowSource<SourceServers>): void {
  const delayOf = (service: Service) => (key: keyof Delays) => (row: SourceServers) => row.delays(service)[key] ?? 0;
  serveTable(tree, sourceDelays, active, {
    servers: ({ table }) => table.fill.size,
    serverLimit: ({ table }) => table.fill.limit,
    evictions: ({ table }) => table.reader.evictions,
    ...mapValues(DELAYS, delayOf(Service.Tcp)),
    ...mapValues(DNS_DELAYS, delayOf(Service.Dns)),
  });

  const sorted = new WeakMap<SourceServers, KeyedRows>();
  const rows = rowsUnder(active, (servers) => {
    const keyed = sorted.get(servers) ?? new KeyedRows(servers.table.reader, SERVER_INDEX, protocolClock);
    sorted.set(servers, keyed);
    return mapRows(keyed, (row) => servers.serverIn(row));
  });
  serveTable(tree, serverStats, rows, {
    verdict: ({ judgement }) => judgement.verdict,
    explanation: ({ judgement }) => text(judgement.explanation),
    ...mapValues(DELAYS, (key) => (server: Server) => server.delays[key] ?? 0),
    ...mapValues(COUNTERS, (count) => (server: Server) => BigInt(server.tally.total[count])),
  });
}
