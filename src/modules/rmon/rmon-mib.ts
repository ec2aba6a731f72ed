import type { MibModule } from "../../snmp/smi/declaration.ts";
import { hostControl, hostTable, hostTimeTable } from "./hosts/hosts-mib.ts";
import { matrixControl, matrixDSTable, matrixSDTable } from "./matrix/matrix-mib.ts";
import { etherStats } from "./statistics/statistics-mib.ts";
import { hostTopNControl, hostTopNTable } from "./top-n/top-n-mib.ts";

export const rmonMib: MibModule = {
  name: "RMON-MIB",
  identity: "rmonMibModule",
  description: "Remote monitoring of Ethernet (RFC 2819).",
  nodes: {
    rmon: "1.3.6.1.2.1.16",
    statistics: "1.3.6.1.2.1.16.1",
    hosts: "1.3.6.1.2.1.16.4",
    hostTopN: "1.3.6.1.2.1.16.5",
    matrix: "1.3.6.1.2.1.16.6",
    rmonMibModule: "1.3.6.1.2.1.16.20.8",
  },
  groups: [
    etherStats,
    hostControl,
    hostTable,
    hostTimeTable,
    hostTopNControl,
    hostTopNTable,
    matrixControl,
    matrixSDTable,
    matrixDSTable,
  ],
};
