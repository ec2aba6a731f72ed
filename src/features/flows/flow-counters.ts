// The counters of a source's flow table, as SNMP, the API and the metrics give them.
import type { Samples } from "../../engine/dataset/samples.ts";
import { mapValues } from "../../map-values.ts";
import type { SourceFlows } from "./source-flows.ts";
import { FlowCounter } from "./worker/flow-layout.ts";

export const FLOW_COUNTERS = {
  started: FlowCounter.Started,
  evicted: FlowCounter.Evicted,
  records: FlowCounter.Records,
  lostRecords: FlowCounter.LostRecords,
  lostExchanges: FlowCounter.LostExchanges,
  unmatchedFragments: FlowCounter.UnmatchedFragments,
  untracked: FlowCounter.Untracked,
  connections: FlowCounter.Connections,
  refusedConnections: FlowCounter.Refused,
  unansweredConnections: FlowCounter.Unanswered,
  oneSidedConnections: FlowCounter.OneSided,
  twoSidedConnections: FlowCounter.TwoSided,
  segments: FlowCounter.Segments,
  clientRetransmissions: FlowCounter.ClientRetransmissions,
  serverRetransmissions: FlowCounter.ServerRetransmissions,
  outOfOrder: FlowCounter.OutOfOrder,
  duplicates: FlowCounter.Duplicates,
  zeroWindows: FlowCounter.ZeroWindows,
  responses: FlowCounter.Responses,
  timeouts: FlowCounter.Timeouts,
  dnsResponses: FlowCounter.DnsResponses,
  dnsNameErrors: FlowCounter.DnsNameErrors,
  dnsFailures: FlowCounter.DnsFailures,
  dnsTimeouts: FlowCounter.DnsTimeouts,
  unreassembledHellos: FlowCounter.UnreassembledHellos,
  undecryptedInitials: FlowCounter.UndecryptedInitials,
  lostNames: FlowCounter.LostNames,
};

export function flowCounts(flows: SourceFlows): Record<keyof typeof FLOW_COUNTERS, bigint> {
  return mapValues(FLOW_COUNTERS, (counter) => flows.count(counter));
}

// biome-ignore format: a metric a line
export function addFlowMetrics(flows: SourceFlows, samples: Samples): void {
  const out = samples.aboutSource(flows.source);
  const counts = flowCounts(flows);
  const { duplicatesFrames, showsOneDirection } = flows.mirrorFaults;
  out.add("rmon_flows_total", "Flows that have started.", counts.started);
  out.add("rmon_flow_records_total", "Flow records that were handed to the exporters and the page.", counts.records);
  out.addBy("rmon_flow_lost_events_total", "Events of a live port that came too fast to be handed on.", "type", { record: counts.lostRecords, exchange: counts.lostExchanges, name: counts.lostNames });
  out.add("rmon_flow_unmatched_fragments_total", "Later IP fragments whose first was not seen.", counts.unmatchedFragments);
  out.add("rmon_flow_untracked_total", "DNS queries and TCP sequence gaps that there was no room to remember.", counts.untracked);
  out.addBy("rmon_flow_unread_hellos_total", "Hellos and requests whose server name was given up at a limit.", "limit", { reassembly: counts.unreassembledHellos, decryption: counts.undecryptedInitials });
  out.add("rmon_tcp_connections_total", "TCP connections of which a SYN or SYN-ACK was seen.", counts.connections);
  out.addBy("rmon_tcp_failed_connections_total", "TCP connections that the server did not accept.", "reason", { refused: counts.refusedConnections, unanswered: counts.unansweredConnections });
  out.addBy("rmon_tcp_open_connections_total", "TCP connections that were seen open, by the directions that the mirror showed.", "directions", { one: counts.oneSidedConnections, both: counts.twoSidedConnections });
  out.add("rmon_tcp_segments_total", "TCP segments with data, SYN or FIN, without duplicates.", counts.segments);
  out.addBy("rmon_tcp_retransmissions_total", "TCP segments that were sent again.", "sender", { client: counts.clientRetransmissions, server: counts.serverRetransmissions });
  out.add("rmon_tcp_out_of_order_total", "TCP segments that filled a gap within one round trip.", counts.outOfOrder);
  out.add("rmon_tcp_duplicates_total", "Copies of a TCP segment that the mirror delivered twice.", counts.duplicates);
  out.add("rmon_tcp_zero_windows_total", "TCP segments that announced a window of 0.", counts.zeroWindows);
  out.addBy("rmon_tcp_requests_total", "Requests to TCP servers, by whether a response came within 30 s.", "result", { answered: counts.responses, timeout: counts.timeouts });
  out.addBy("rmon_dns_queries_total", "DNS queries over UDP, by their answer.", "result", { ok: counts.dnsResponses - counts.dnsNameErrors - counts.dnsFailures, nameError: counts.dnsNameErrors, failure: counts.dnsFailures, timeout: counts.dnsTimeouts });
  out.addBy("rmon_tcp_mirror_fault", "1 if the latest TCP shows this fault of the mirror.", "fault", { duplicates: Number(duplicatesFrames), oneSided: Number(showsOneDirection) });
}
