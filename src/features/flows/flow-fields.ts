// A record as `flows`, `report` and the library give it. Outside scripts are written against these names.
import { formatTime } from "../../text/times.ts";
import type { FlowRecord } from "./flow-record.ts";
import { Side } from "./worker/flow-layout.ts";

/** By EndReason. */
export const END_REASONS = ["fin", "reset", "refused", "unanswered", "idle", "active", "evicted", "end"] as const;

export function timeText(microseconds: number | null): string | null {
  return microseconds === null ? null : formatTime(microseconds);
}

export function flowFields(record: FlowRecord) {
  const { reportsRoundTrips, leadingSide, labels } = record;
  return {
    start: timeText(record.start),
    end: timeText(record.end),
    source: record.source,
    vlan: record.vlan(leadingSide),
    dscp: record.dscp(leadingSide),
    protocol: record.protocol,
    client: record.address(Side.Client),
    clientPort: record.port(Side.Client),
    server: record.address(Side.Server),
    serverPort: record.port(Side.Server),
    clientPackets: record.packets(Side.Client),
    clientOctets: record.octets(Side.Client),
    serverPackets: record.packets(Side.Server),
    serverOctets: record.octets(Side.Server),
    rttUs: reportsRoundTrips ? record.rttUs : null,
    clientRttUs: reportsRoundTrips ? record.clientRttUs : null,
    serverRttUs: reportsRoundTrips ? record.serverRttUs : null,
    clientRetransmissions: record.retransmissions(Side.Client),
    serverRetransmissions: record.retransmissions(Side.Server),
    outOfOrder: record.outOfOrder,
    duplicates: record.duplicates,
    zeroWindows: record.zeroWindows,
    responses: record.responses,
    responseTimeUs: record.responseTimeUs,
    maxResponseTimeUs: record.maxResponseTimeUs,
    application: labels.application?.name ?? null,
    applicationSource: labels.application?.source ?? null,
    serverName: labels.serverName,
    service: labels.service,
    clientName: labels.clientName,
    endReason: END_REASONS[record.endReason],
  };
}

export type FlowFields = ReturnType<typeof flowFields>;
