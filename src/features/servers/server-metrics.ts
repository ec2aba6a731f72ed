import type { RowMetrics, Series } from "../../engine/dataset/dataset.ts";
import type { Labels, Samples } from "../../engine/dataset/samples.ts";
import { protocolName } from "../flows/flow-text.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import type { Server } from "./server.ts";
import type { SourceServers } from "./source-servers.ts";
import { Count } from "./tallies.ts";

function counter(name: string, help: string, count: Count, labels?: Labels): Series<Server> {
  const divisor = name.endsWith("_seconds_total") ? 1e6 : 1;
  return { name, help, labels, read: ({ tally }) => tally.total[count] / divisor };
}

/** A series for each key of `counts`, which becomes the value of `label`. */
function counters(name: string, help: string, label: string, counts: Record<string, Count>): Series<Server>[] {
  return Object.entries(counts).map(([value, count]) => counter(name, help, count, { [label]: value }));
}

// biome-ignore format: a metric a line
export const SERVER_METRICS: RowMetrics<Server, "packets"> = {
  table: "servers",
  cap: "top",
  rankedBy: "packets",
  labels: (server) => ({ server: server.address(Side.Server), port: server.port(Side.Server), protocol: protocolName(server.protocol) }),
  series: [
    counter("rmon_server_packets_total", "Packets to and from a server's port.", Count.Packets),
    counter("rmon_server_connections_total", "TCP connections to a server's port.", Count.Connections),
    counter("rmon_server_responses_total", "Responses that came within 30 s.", Count.Responses),
    counter("rmon_server_response_seconds_total", "The sum of the response times.", Count.ResponseUs),
    ...counters("rmon_server_failures_total", "Connections and requests that failed.", "reason", { refused: Count.Refused, unanswered: Count.Unanswered, timeout: Count.Timeouts, dns_failure: Count.Failures }),
    ...counters("rmon_server_round_trips_total", "Handshakes that were timed on one side of the probe.", "side", { client: Count.ClientRtts, server: Count.ServerRtts }),
    ...counters("rmon_server_round_trip_seconds_total", "The sum of the round trips on one side of the probe.", "side", { client: Count.ClientRttUs, server: Count.ServerRttUs }),
    ...counters("rmon_server_retransmissions_total", "TCP segments that were sent again.", "sender", { client: Count.ClientRetransmissions, server: Count.ServerRetransmissions }),
    counter("rmon_server_zero_windows_total", "TCP segments that announced a window of 0.", Count.ZeroWindows),
  ],
};

// biome-ignore format: a metric a line
export function addHistograms({ source, histograms }: SourceServers, samples: Samples): void {
  const out = samples.aboutSource(source);
  out.addHistogram("rmon_tcp_response_seconds", "Response times of TCP servers.", histograms.tcpResponses.inSeconds);
  out.addHistogram("rmon_dns_response_seconds", "Response times of DNS servers over UDP.", histograms.dnsResponses.inSeconds);
  for (const side of ["client", "server"] as const) {
    out.about({ side }).addHistogram("rmon_tcp_round_trip_seconds", "Round trips of TCP handshakes on one side of the probe.", histograms[`${side}Rtts`].inSeconds);
  }
}
