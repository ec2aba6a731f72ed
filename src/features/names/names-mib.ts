import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { adminString, displayString } from "../../snmp/smi/conventions.ts";
import { notAccessible, readOnly, scalars, table } from "../../snmp/smi/declaration.ts";
import { counter64, enumeration, gauge32, octetString, sized } from "../../snmp/smi/syntax.ts";
import { controlIndex } from "../rmon/conventions.ts";

export const NAME_NODES = { rmonProbeNames: `${PROBE_OBJECTS}.50` };

// biome-ignore format: an object a line
export const nameStats = scalars("rmonProbeNames", NAME_NODES.rmonProbeNames, {
  malformed: readOnly(1, counter64, "Messages of DNS, mDNS, LLMNR, NetBIOS and DHCP that were read for names, and were damaged."),
  lost: readOnly(2, counter64, "Names of a live port that came too fast to be handed on."),
  failedSaves: readOnly(3, counter64, "Attempts to write the file of learned names that failed."),
});

export const nameCaches = table("rmonProbeNameCache", `${PROBE_OBJECTS}.51`, {
  description: "How full the tables of learned names are, for all sources together.",
  index: ["index"],
  columns: {
    index: notAccessible(1, controlIndex, "The number of the table."),
    label: readOnly(2, displayString, "What it holds, as in the metrics."),
    rows: readOnly(3, gauge32, "The rows that it has."),
    limit: readOnly(4, gauge32, "How many rows it can hold; 0 if names are not collected."),
    evictions: readOnly(5, counter64, "Rows that were evicted at that limit."),
  },
});

const ORIGINS = { config: 1, dhcp: 2, mdns: 3, llmnr: 4, netbios: 5, dns: 6 };

// biome-ignore format: a column a line
export const hostNameTable = table("rmonProbeHostName", `${PROBE_OBJECTS}.52`, {
  description: "The present name of each address that has one, from the config file or learned from the traffic.",
  index: ["source", "address"],
  columns: {
    source: notAccessible(1, controlIndex, "The ifIndex of the source. All ports of a probe have the same names."),
    address: notAccessible(2, sized(octetString, 4, 16), "Four octets of IPv4, six of a MAC address, or sixteen of IPv6."),
    text: readOnly(3, adminString, "The name, in lower case."),
    origin: readOnly(4, enumeration(ORIGINS), "Where the name is from. Of several names, that with the lowest value is given."),
  },
});
