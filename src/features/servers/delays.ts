// Splits a client's wait into the network on either side of the probe and the server's own time.
import { percentile } from "./percentiles.ts";
import { Count, type Tally } from "./tallies.ts";

/** Of the present, in whole microseconds. What is not known is null. */
export interface Delays {
  readonly clientRttUs: number | null;
  readonly serverRttUs: number | null;
  readonly serverTimeUs: number | null;
  /** The sum of those three. If the server's round trip is unknown, the response time stands for the last two. */
  readonly waitUs: number | null;
  readonly meanResponseTimeUs: number | null;
  readonly p50Us: number | null;
  readonly p90Us: number | null;
  readonly p99Us: number | null;
  readonly maxResponseTimeUs: number | null;
}

export function delaysOf({ present, responseTimes }: Tally): Delays {
  const mean = (count: Count, sum: Count = count + 1): number | null =>
    present[count] > 0 ? Math.round(present[sum] / present[count]) : null;
  const at = (percent: number): number | null => (responseTimes ? percentile(responseTimes, percent) : null);
  const clientRttUs = mean(Count.ClientRtts) ?? mean(Count.OldClientRtts);
  const serverRttUs = mean(Count.ServerRtts) ?? mean(Count.OldServerRtts);
  const responseUs = mean(Count.Responses, Count.ResponseUs);
  // Round trips vary, so a quick response can take less than the handshake did.
  const serverTimeUs = responseUs === null || serverRttUs === null ? null : Math.max(responseUs - serverRttUs, 0);
  const beyondProbeUs = serverRttUs === null ? responseUs : serverRttUs + (serverTimeUs ?? 0);
  return {
    clientRttUs,
    serverRttUs,
    serverTimeUs,
    waitUs: clientRttUs === null ? beyondProbeUs : clientRttUs + (beyondProbeUs ?? 0),
    meanResponseTimeUs: responseUs,
    p50Us: at(50),
    p90Us: at(90),
    p99Us: at(99),
    maxResponseTimeUs: responseTimes?.max ?? null,
  };
}
