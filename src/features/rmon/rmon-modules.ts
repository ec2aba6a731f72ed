// The three MIB modules that the features of RMON and RMON2 each add their own tables to.

import type { MibHeader } from "../../snmp/smi/module-parts.ts";
import { MODULE, RMON } from "./rmon2-conventions.ts";

export const RMON_MIB: MibHeader = {
  name: "RMON-MIB",
  identity: "rmonMibModule",
  description: "Remote monitoring of Ethernet (RFC 2819).",
  nodes: {
    rmon: "1.3.6.1.2.1.16",
    rmonEventsV2: "1.3.6.1.2.1.16.0",
    statistics: "1.3.6.1.2.1.16.1",
    history: "1.3.6.1.2.1.16.2",
    alarm: "1.3.6.1.2.1.16.3",
    hosts: "1.3.6.1.2.1.16.4",
    hostTopN: "1.3.6.1.2.1.16.5",
    matrix: "1.3.6.1.2.1.16.6",
    filter: "1.3.6.1.2.1.16.7",
    capture: "1.3.6.1.2.1.16.8",
    event: "1.3.6.1.2.1.16.9",
    rmonMibModule: "1.3.6.1.2.1.16.20.8",
  },
};

export const HC_RMON_MIB: MibHeader = {
  name: "HC-RMON-MIB",
  identity: "hcRMON",
  description: "64-bit counters for RMON (RFC 3273).",
  nodes: { hcRMON: "1.3.6.1.2.1.16.20.5", mediaIndependentStats: "1.3.6.1.2.1.16.21" },
};

const RMON2_GROUPS = "protocolDir protocolDist addressMap nlHost nlMatrix alHost alMatrix usrHistory probeConfig".split(
  " ",
);

export const RMON2_MIB: MibHeader = {
  name: MODULE,
  identity: "rmon2MIB",
  description: "Remote monitoring by protocol and network address (RFC 4502).",
  leftOut: "Token Ring, serial lines, software download, and setting the machine's IP addresses or its date.",
  nodes: {
    rmon2MIB: `${RMON}.20.7`,
    ...Object.fromEntries(RMON2_GROUPS.map((name, i) => [name, `${RMON}.${11 + i}`])),
  },
};
