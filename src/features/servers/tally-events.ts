// What a record and an exchange add to the selected row of some tallies.
import type { Exchange } from "../flows/exchange.ts";
import type { FlowRecord } from "../flows/flow-record.ts";
import { EndReason, Outcome, RESPONSE_TIMEOUT_US, Side } from "../flows/worker/flow-layout.ts";
import { Count, type Tallies } from "./tallies.ts";

const TCP_ACK = 0x10;
const DNS_NAME_ERROR = 3;
/** Fewer frames do not show that a connection's other direction is missing. */
const ONE_SIDED_PACKETS = 3;

export function isTwoSided(record: FlowRecord): boolean {
  return record.hasSent(Side.Client) && record.hasSent(Side.Server);
}

/** Queries or SYNs that get no answer may be the server's fault, so they do not count. */
function isOneSided(record: FlowRecord): boolean {
  if (record.isDns) return !record.hasSent(Side.Client);
  return record.wholePackets >= ONE_SIDED_PACKETS && (record.tcpFlags(record.leadingSide) & TCP_ACK) !== 0;
}

function tallyTcp(tallies: Tallies, record: FlowRecord, packets: number): void {
  const { endReason, opensConnection, reportsRoundTrips } = record;
  const byClient = record.retransmissions(Side.Client) ?? 0;
  const byServer = record.retransmissions(Side.Server) ?? 0;
  if (opensConnection) tallies.add(Count.Connections, 1);
  if (endReason === EndReason.Refused) tallies.add(Count.Refused, 1);
  if (endReason === EndReason.Unanswered) tallies.add(Count.Unanswered, 1);
  tallies.add(Count.ClientRetransmissions, byClient);
  tallies.add(Count.ServerRetransmissions, byServer);
  tallies.add(Count.OutOfOrder, record.outOfOrder ?? 0);
  tallies.add(Count.Duplicates, record.duplicates ?? 0);
  tallies.add(Count.ZeroWindows, record.zeroWindows ?? 0);
  if (isTwoSided(record) && (!opensConnection || record.tcpFlags(Side.Client) & TCP_ACK)) {
    tallies.add(Count.OpenPackets, packets);
    tallies.add(Count.OpenRetransmissions, byClient + byServer);
  }
  if (!reportsRoundTrips && packets === 0) return;
  tallies.addRoundTrip(reportsRoundTrips ? Count.ClientRtts : Count.OldClientRtts, record.clientRttUs);
  tallies.addRoundTrip(reportsRoundTrips ? Count.ServerRtts : Count.OldServerRtts, record.serverRttUs);
}

export function tallyRecord(tallies: Tallies, record: FlowRecord): void {
  const packets = record.packets(Side.Client) + record.packets(Side.Server);
  tallies.add(Count.Packets, packets);
  tallies.add(Count.Octets, record.octets(Side.Client) + record.octets(Side.Server));
  if (isTwoSided(record)) tallies.add(Count.TwoSided, 1);
  else if (isOneSided(record)) tallies.add(Count.OneSided, 1);
  if (!record.isDns) tallyTcp(tallies, record, packets);
}

export function isResponse({ outcome, waitUs }: Exchange): boolean {
  return outcome === Outcome.Answered && waitUs <= RESPONSE_TIMEOUT_US;
}

export function isTimeout({ outcome, waitUs }: Exchange): boolean {
  return (outcome === Outcome.Answered || outcome === Outcome.Abandoned) && waitUs > RESPONSE_TIMEOUT_US;
}

/** For a response or a timeout. */
export function tallyExchange(tallies: Tallies, exchange: Exchange): void {
  if (isTimeout(exchange)) {
    tallies.add(Count.Timeouts, 1);
    return;
  }
  const { waitUs, responseCode } = exchange;
  tallies.addResponse(waitUs);
  if (responseCode !== 0) tallies.add(responseCode === DNS_NAME_ERROR ? Count.NameErrors : Count.Failures, 1);
}
