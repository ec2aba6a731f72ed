import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { displayString } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter64, enumeration, gauge32, integer, octetString, sized } from "../../snmp/smi/syntax.ts";
import { controlIndex, FRAMES, OCTETS, owner } from "../rmon/conventions.ts";
import { VERDICTS } from "./verdict.ts";

const MICROSECONDS = { units: "Microseconds" };
const PRESENT =
  "Delays describe the last two to four minutes, or the whole of a file. One that is not known is 0, so that an alarm " +
  "on it stays valid. Percentiles are within 6.25% of the true value.";

export const serverControl = controlTable("rmonProbeServerControl", `${PROBE_OBJECTS}.42`, {
  description: "The sources on which TCP health and response times are kept by server. Flows are followed on them.",
  index: ["index"],
  status: { id: 3, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The ifIndex of the source."),
    owner: owner(2),
  },
});

const [SOURCE] = columnsIn(serverControl, "index");

// biome-ignore format: a column a line
const DELAY_COLUMNS = {
  clientRtt: readOnly(11, gauge32, "The mean round trip between the probe and the clients, from TCP handshakes.", MICROSECONDS),
  serverRtt: readOnly(12, gauge32, "The mean round trip between the probe and the server, from TCP handshakes.", MICROSECONDS),
  ownTime: readOnly(13, gauge32, "The server's own time: the mean response time less the round trip to the server.", MICROSECONDS),
  wait: readOnly(14, gauge32, "How long a client waits: the round trip on its side, and the mean response time.", MICROSECONDS),
  mean: readOnly(15, gauge32, "The mean response time.", MICROSECONDS),
  median: readOnly(16, gauge32, "The median response time.", MICROSECONDS),
  p90: readOnly(17, gauge32, "The 90th percentile of the response time.", MICROSECONDS),
  p99: readOnly(18, gauge32, "The 99th percentile of the response time.", MICROSECONDS),
  max: readOnly(19, gauge32, "The longest response time.", MICROSECONDS),
};

// biome-ignore format: a column a line
export const sourceDelays = table("rmonProbeDelay", `${PROBE_OBJECTS}.43`, {
  description: `The delays of all TCP servers of a source together, and of its DNS servers. ${PRESENT}`,
  index: [SOURCE],
  columns: {
    servers: readOnly(1, gauge32, "The source's rows in rmonProbeServerTable."),
    serverLimit: readOnly(2, gauge32, "How many rows the source can have there."),
    evictions: readOnly(3, counter64, "Rows that were evicted at that limit."),
    ...DELAY_COLUMNS,
    dnsMean: readOnly(20, gauge32, "The mean response time of DNS over UDP.", MICROSECONDS),
    dnsMedian: readOnly(21, gauge32, "The median response time of DNS.", MICROSECONDS),
    dnsP90: readOnly(22, gauge32, "The 90th percentile of the response time of DNS.", MICROSECONDS),
    dnsP99: readOnly(23, gauge32, "The 99th percentile of the response time of DNS.", MICROSECONDS),
    dnsMax: readOnly(24, gauge32, "The longest response time of DNS.", MICROSECONDS),
  },
});

// biome-ignore format: a column a line
export const serverStats = table("rmonProbeServer", `${PROBE_OBJECTS}.44`, {
  description: `TCP servers, and DNS servers over UDP, by address and port. Counters start with their row. ${PRESENT}`,
  index: [SOURCE, "address", "protocol", "port"],
  columns: {
    address: notAccessible(1, sized(octetString, 4, 16), "Four octets of IPv4, or sixteen of IPv6."),
    protocol: notAccessible(2, integer(0, 255), "The IP protocol: 6 for TCP, or 17 for DNS over UDP."),
    port: notAccessible(3, integer(0, 65_535), "The server's port."),
    verdict: readOnly(4, enumeration(VERDICTS), "What clients wait for at present. Values above mirror(3) are faults of the network or of an end."),
    explanation: readOnly(5, displayString, "The verdict in words."),
    packets: readOnly(6, counter64, "Packets in both directions.", FRAMES),
    octets: readOnly(7, counter64, "Their IP lengths.", OCTETS),
    connections: readOnly(8, counter64, "TCP connections of which a SYN or SYN-ACK was seen."),
    refused: readOnly(9, counter64, "Those whose SYN was answered by a RST."),
    unanswered: readOnly(10, counter64, "Those that ended with no frame from the server."),
    ...DELAY_COLUMNS,
    responses: readOnly(20, counter64, "Responses that came within 30 s."),
    timeouts: readOnly(21, counter64, "Requests that had no response within 30 s."),
    dnsFailures: readOnly(22, counter64, "DNS answers with an error other than a name error, such as SERVFAIL."),
    dnsNameErrors: readOnly(23, counter64, "DNS answers that said that the name does not exist."),
    clientRetransmissions: readOnly(24, counter64, "TCP segments that a client sent again."),
    serverRetransmissions: readOnly(25, counter64, "TCP segments that the server sent again."),
    outOfOrder: readOnly(26, counter64, "TCP segments that filled a gap within one round trip."),
    duplicates: readOnly(27, counter64, "Copies of a TCP segment that the mirror delivered twice."),
    zeroWindows: readOnly(28, counter64, "TCP segments of either end that announced a window of 0."),
  },
});
