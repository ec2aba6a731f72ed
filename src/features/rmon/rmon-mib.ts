import type { MibModule } from "../../snmp/smi/declaration.ts";
import { alarm, fallingAlarm, risingAlarm } from "./alarm/alarm-mib.ts";
import { bufferControl, captureBuffer } from "./capture/capture-mib.ts";
import { event, logTable } from "./event/event-mib.ts";
import { channel, filter } from "./filter/filter-mib.ts";
import { etherHistory, historyControl } from "./history/history-mib.ts";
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
  groups: [
    etherStats,
    historyControl,
    etherHistory,
    alarm,
    hostControl,
    hostTable,
    hostTimeTable,
    hostTopNControl,
    hostTopNTable,
    matrixControl,
    matrixSDTable,
    matrixDSTable,
    filter,
    channel,
    bufferControl,
    captureBuffer,
    event,
    logTable,
  ],
  notifications: [risingAlarm, fallingAlarm],
};
