import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { displayString, truthValue } from "../../snmp/smi/conventions.ts";
import { notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter64, enumeration } from "../../snmp/smi/syntax.ts";
import { controlIndex } from "../rmon/conventions.ts";

// biome-ignore format: a column a line
export const exportStats = table("rmonProbeExport", `${PROBE_OBJECTS}.46`, {
  description: "The collectors to which flows are sent as IPFIX or NetFlow version 9.",
  index: ["index"],
  columns: {
    index: notAccessible(1, controlIndex, "Counts the IPFIX collectors and then the NetFlow collectors, as they are configured."),
    format: readOnly(2, enumeration({ netflow: 9, ipfix: 10 }), "What the collector is sent."),
    collector: readOnly(3, displayString, "Its IP address and UDP port."),
    reachable: readOnly(4, truthValue, "False from an error until datagrams have been sent for two seconds without one."),
    records: readOnly(5, counter64, "Data records that were sent. Each is one direction of a flow."),
    datagrams: readOnly(6, counter64, "Datagrams that were sent, with data records or templates."),
    droppedRecords: readOnly(7, counter64, "Data records that were not sent, because the queue was full or the socket refused them."),
    errors: readOnly(8, counter64, "Failures to reach the collector, such as an ICMP error or a missing route."),
  },
});
