import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { truthValue } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter64, gauge32 } from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { controlIndex, FRAMES, owner } from "../rmon/conventions.ts";

export const flowControl = controlTable("rmonProbeFlowControl", `${PROBE_OBJECTS}.40`, {
  description: "The sources on which flows are followed. A row of artControlTable has them followed too.",
  index: ["index"],
  status: { id: 3, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The ifIndex of the source."),
    owner: owner(2),
  },
});

// biome-ignore format: a column a line
export const flowStats = table("rmonProbeFlow", `${PROBE_OBJECTS}.41`, {
  description: "The flow table of each source that has one, and the health of its TCP and DNS.",
  index: columnsIn(ifTable, "index"),
  columns: {
    active: readOnly(1, gauge32, "The flows that are in the table."),
    limit: readOnly(2, gauge32, "How many flows the table can hold."),
    started: readOnly(3, counter64, "Flows that have started."),
    evicted: readOnly(4, counter64, "Flows that were ended early because the table was full."),
    records: readOnly(5, counter64, "Records that were handed to the exporters and the page."),
    lostRecords: readOnly(6, counter64, "Records of a live port that came too fast to be handed on."),
    lostExchanges: readOnly(7, counter64, "Responses, retries and timeouts that came too fast to be counted by server."),
    unmatchedFragments: readOnly(8, counter64, "Later IP fragments whose first was not seen, or no longer remembered.", FRAMES),
    untracked: readOnly(9, counter64, "DNS queries and TCP sequence gaps that there was no room to remember."),
    connections: readOnly(10, counter64, "TCP connections of which a SYN or SYN-ACK was seen."),
    refusedConnections: readOnly(11, counter64, "Those whose SYN was answered by a RST."),
    unansweredConnections: readOnly(12, counter64, "Those that ended with no frame from the server."),
    oneSidedConnections: readOnly(13, counter64, "Open TCP connections of which only one direction was seen."),
    twoSidedConnections: readOnly(14, counter64, "Open TCP connections of which both directions were seen."),
    segments: readOnly(15, counter64, "TCP segments with data, SYN or FIN, but for keep-alives, window probes and duplicates."),
    clientRetransmissions: readOnly(16, counter64, "Those that a client sent again."),
    serverRetransmissions: readOnly(17, counter64, "Those that a server sent again."),
    outOfOrder: readOnly(18, counter64, "Those that filled a gap within one round trip."),
    duplicates: readOnly(19, counter64, "Copies of a segment that the mirror delivered twice."),
    zeroWindows: readOnly(20, counter64, "TCP segments that announced a window of 0."),
    responses: readOnly(21, counter64, "Responses of TCP servers that came within 30 s."),
    timeouts: readOnly(22, counter64, "Requests to TCP servers that had no response within 30 s."),
    dnsResponses: readOnly(23, counter64, "DNS answers over UDP that came within 30 s of their query."),
    dnsNameErrors: readOnly(24, counter64, "Those that said that the name does not exist."),
    dnsFailures: readOnly(25, counter64, "Those that had any other error, such as SERVFAIL or REFUSED."),
    dnsTimeouts: readOnly(26, counter64, "DNS queries that had no answer within 30 s."),
    mirrorDuplicates: readOnly(27, truthValue, "Whether 5% or more of the latest TCP segments were duplicates."),
    mirrorOneSided: readOnly(28, truthValue, "Whether 80% or more of the latest TCP connections were one-sided."),
    unreassembledHellos: readOnly(29, counter64, "Hellos and requests in several packets that there was no room to join."),
    undecryptedInitials: readOnly(30, counter64, "QUIC Initial packets of a live port that were left unread to save time."),
    lostNames: readOnly(31, counter64, "Server names of a live port that came too fast to be handed on."),
  },
});
