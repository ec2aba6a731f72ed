import { type MibModule, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter32, enumeration, INTEGER32_MAX, integer } from "../../snmp/smi/syntax.ts";

export const dot3Stats = table("dot3Stats", "1.3.6.1.2.1.10.7.2", {
  description: "The duplex mode and the receive errors of each Ethernet source.",
  index: ["index"],
  columns: {
    index: readOnly(1, integer(1, INTEGER32_MAX), "The source's ifIndex."),
    alignmentErrors: readOnly(2, counter32, "Frames that the NIC discarded for not ending on an octet."),
    FCSErrors: readOnly(3, counter32, "Other damaged frames of a normal length."),
    frameTooLongs: readOnly(13, counter32, "Frames that were counted as bad and were too long."),
    internalMacReceiveErrors: readOnly(16, counter32, "Frames that the NIC had no room for."),
    duplexStatus: readOnly(
      19,
      enumeration({ unknown: 1, halfDuplex: 2, fullDuplex: 3 }),
      "As the port's driver has it.",
    ),
  },
});

export const etherLikeMib: MibModule = {
  name: "EtherLike-MIB",
  identity: "etherMIB",
  description: "Ethernet interfaces (RFC 3635).",
  leftOut: "All but the duplex status and four receive errors of `dot3StatsTable`.",
  nodes: { etherMIB: "1.3.6.1.2.1.35", dot3: "1.3.6.1.2.1.10.7" },
  groups: [dot3Stats],
};
