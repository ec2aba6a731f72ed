import { type Column, numberColumn, orderBy, plainColumn, textColumn } from "../../engine/dataset/column.ts";
import type { Dataset, Rows } from "../../engine/dataset/dataset.ts";
import { withLabels } from "../../engine/dataset/label-columns.ts";
import { addressColumn, PROTOCOL_COLUMN, portColumn } from "../flows/flow-datasets.ts";
import { RESPONSE_TIMES } from "../flows/response-times-collect.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import type { Delays } from "./delays.ts";
import type { Server } from "./server.ts";
import { SERVER_METRICS } from "./server-metrics.ts";
import { numberOf } from "./server-table.ts";
import type { SourceServers } from "./source-servers.ts";
import { Count } from "./tallies.ts";
import { isFailing, VERDICTS } from "./verdict.ts";

type OptionalColumn = Column<Server, number | null>;

/** What is not known sorts before all that is. */
function optional(title: string, read: (server: Server) => number | null): OptionalColumn {
  return { ...plainColumn(title, read), order: orderBy((server) => read(server) ?? -1) };
}

const delay = (title: string, key: keyof Delays): OptionalColumn => optional(title, ({ delays }) => delays[key]);

const tcpCount = (title: string, count: Count): OptionalColumn =>
  optional(title, ({ isTcp, tally }) => (isTcp ? tally.total[count] : null));

const dnsCount = (title: string, count: Count): OptionalColumn =>
  optional(title, ({ isTcp, tally }) => (isTcp ? null : tally.total[count]));

function total(count: Count): (server: Server) => number {
  return ({ tally }) => tally.total[count];
}

function severity({ judgement: { verdict } }: Server): number {
  return VERDICTS[isFailing(verdict) ? "refused" : verdict];
}

/** Failing servers rank by how often they failed of late, so that the ports of a scan come after a server that is down. */
function extent({ judgement, tally: { present }, delays }: Server): number {
  if (!isFailing(judgement.verdict)) return delays.waitUs ?? -1;
  return present[Count.Refused] + present[Count.Unanswered] + present[Count.Timeouts];
}

const COLUMNS = withLabels({
  server: addressColumn("Server", Side.Server),
  port: portColumn("Port", Side.Server),
  protocol: PROTOCOL_COLUMN,
  connections: tcpCount("Connections", Count.Connections),
  refused: tcpCount("Refused", Count.Refused),
  unanswered: tcpCount("Unanswered", Count.Unanswered),
  clientRttUs: delay("Client side", "clientRttUs"),
  serverRttUs: delay("Server side", "serverRttUs"),
  serverTimeUs: delay("Server's own time", "serverTimeUs"),
  waitUs: delay("Wait", "waitUs"),
  responses: numberColumn("Responses", total(Count.Responses)),
  timeouts: numberColumn("Timeouts", total(Count.Timeouts)),
  failures: dnsCount("DNS failures", Count.Failures),
  nameErrors: dnsCount("DNS name errors", Count.NameErrors),
  meanResponseTimeUs: delay("Mean response time", "meanResponseTimeUs"),
  p50Us: delay("Median", "p50Us"),
  p90Us: delay("90th percentile", "p90Us"),
  p99Us: delay("99th percentile", "p99Us"),
  maxResponseTimeUs: delay("Slowest response", "maxResponseTimeUs"),
  packets: numberColumn("Packets", total(Count.Packets), "frames"),
  octets: numberColumn("Octets", total(Count.Octets), "octets"),
  clientRetransmissions: tcpCount("Retransmitted by clients", Count.ClientRetransmissions),
  serverRetransmissions: tcpCount("Retransmitted by the server", Count.ServerRetransmissions),
  outOfOrder: tcpCount("Out of order", Count.OutOfOrder),
  duplicates: tcpCount("Duplicates", Count.Duplicates),
  zeroWindows: tcpCount("Zero windows", Count.ZeroWindows),
  verdict: {
    ...textColumn("Verdict", (server: Server) => server.judgement.verdict),
    order: (a: Server, b: Server) => severity(a) - severity(b) || extent(a) - extent(b),
    search: (text: string) => (server: Server) =>
      /^[a-z]+$/.test(text) && server.judgement.verdict.toLowerCase() === text,
  },
  explanation: plainColumn("Explanation", (server: Server) => server.judgement.explanation),
});

export type ServerDataset = Dataset<Server, typeof COLUMNS>;

function rowsOf(servers: SourceServers): Rows<Server> {
  const { reader, fill, busiest } = servers.table;
  const row = reader.newRow();
  const at = (position: number): Server | undefined => (reader.read(position, row) ? servers.serverIn(row) : undefined);
  return {
    extent: reader.extent,
    fill,
    at,
    *busiest(_, count, now) {
      const chosen = yield* busiest.choose(count, now);
      // A row may have gone to another server while the choice was made.
      const kept = chosen.filter((each) => reader.readKey(numberOf(each), row) && row.serial === each.serial);
      return kept.map((each) => servers.serverIn(each));
    },
  };
}

export function serverDataset(all: () => readonly SourceServers[]): ServerDataset {
  return {
    name: "servers",
    title: "Servers",
    medium: "ethernet",
    collect: RESPONSE_TIMES.name,
    columns: COLUMNS,
    defaultSort: "-waitUs",
    rows(source) {
      const servers = all().find((each) => each.source === source);
      return servers && rowsOf(servers);
    },
    limits: () => all().map(({ source, table }) => ({ table: "servers", source, fill: table.fill })),
    metrics: SERVER_METRICS,
  };
}
