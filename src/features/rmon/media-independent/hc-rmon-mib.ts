import { gauge64 } from "../../../snmp/smi/conventions.ts";
import { type MibModule, readOnly, scalars, table } from "../../../snmp/smi/declaration.ts";
import { bits, counter32, counter64, gauge32, integer, octetString } from "../../../snmp/smi/syntax.ts";
import { captureBuffer } from "../capture/capture-mib.ts";
import { twinColumns, twinOf } from "../high-capacity.ts";
import { etherHistory } from "../history/history-mib.ts";
import { hostTable, hostTimeTable } from "../hosts/hosts-mib.ts";
import { matrixDSTable, matrixSDTable } from "../matrix/matrix-mib.ts";
import { etherStats } from "../statistics/statistics-mib.ts";
import { hostTopNTable } from "../top-n/top-n-mib.ts";
import { mediaIndependent } from "./media-independent-mib.ts";
import * as rmon2Twins from "./rmon2-twins-mib.ts";

const { wraps, whole, counts: matrixColumns, hostCounts: hostColumns } = twinColumns(counter32, counter64);

export const etherStatsTwin = table("etherStatsHighCapacity", "1.3.6.1.2.1.16.1.7", {
  ...twinOf(etherStats),
  columns: {
    overflowPkts: wraps(1, "frames"),
    pkts: whole(2, "frames"),
    overflowOctets: wraps(3, "octets"),
    octets: whole(4, "octets"),
    overflowPkts64Octets: wraps(5, "frames of 64 octets"),
    pkts64Octets: whole(6, "frames of 64 octets"),
    overflowPkts65to127Octets: wraps(7, "frames of 65 to 127 octets"),
    pkts65to127Octets: whole(8, "frames of 65 to 127 octets"),
    overflowPkts128to255Octets: wraps(9, "frames of 128 to 255 octets"),
    pkts128to255Octets: whole(10, "frames of 128 to 255 octets"),
    overflowPkts256to511Octets: wraps(11, "frames of 256 to 511 octets"),
    pkts256to511Octets: whole(12, "frames of 256 to 511 octets"),
    overflowPkts512to1023Octets: wraps(13, "frames of 512 to 1023 octets"),
    pkts512to1023Octets: whole(14, "frames of 512 to 1023 octets"),
    overflowPkts1024to1518Octets: wraps(15, "normal frames from 1024 octets"),
    pkts1024to1518Octets: whole(16, "normal frames from 1024 octets"),
  },
});

export const etherHistoryTwin = table("etherHistoryHighCapacity", "1.3.6.1.2.1.16.2.6", {
  ...twinOf(etherHistory),
  columns: {
    overflowPkts: readOnly(1, gauge32, "How often etherHistoryPkts wrapped in the interval."),
    pkts: readOnly(2, gauge64, "The interval's frames, in 64 bits."),
    overflowOctets: readOnly(3, gauge32, "How often etherHistoryOctets wrapped in the interval."),
    octets: readOnly(4, gauge64, "The interval's octets, in 64 bits."),
  },
});

export const hostTwin = table("hostHighCapacity", "1.3.6.1.2.1.16.4.5", { ...twinOf(hostTable), columns: hostColumns });
export const hostTimeTwin = table("hostTimeHighCapacity", "1.3.6.1.2.1.16.4.6", {
  ...twinOf(hostTimeTable),
  columns: hostColumns,
});

export const hostTopNTwin = table("hostTopNHighCapacity", "1.3.6.1.2.1.16.5.3", {
  ...twinOf(hostTopNTable),
  description: "The finished reports whose rate base is one of the HC ones.",
  columns: {
    address: readOnly(1, octetString, "The host's MAC address."),
    baseRate: readOnly(2, gauge32, "The low 32 bits of hostTopNHighCapacityRate."),
    overflowRate: readOnly(3, gauge32, "Its high 32 bits."),
    rate: readOnly(4, gauge64, "How much the host's counter grew during the report."),
  },
});

export const matrixSDTwin = table("matrixSDHighCapacity", "1.3.6.1.2.1.16.6.5", {
  ...twinOf(matrixSDTable),
  columns: matrixColumns,
});
export const matrixDSTwin = table("matrixDSHighCapacity", "1.3.6.1.2.1.16.6.6", {
  ...twinOf(matrixDSTable),
  columns: matrixColumns,
});

export const captureBufferTwin = table("captureBufferHighCapacity", "1.3.6.1.2.1.16.8.3", {
  ...twinOf(captureBuffer),
  description: "Finer times for the frames of captureBufferTable.",
  prefix: "captureBuffer",
  columns: {
    packetHighCapacityTime: readOnly(
      1,
      integer(0, 999_999),
      "What to add to captureBufferPacketTime; whole microseconds.",
      {
        units: "nanoseconds",
      },
    ),
  },
});

export const GROUPS = {
  mediaIndependentGroup: 0,
  etherStatsHighCapacityGroup: 1,
  etherHistoryHighCapacityGroup: 2,
  hostHighCapacityGroup: 3,
  hostTopNHighCapacityGroup: 4,
  matrixHighCapacityGroup: 5,
  captureBufferHighCapacityGroup: 6,
  protocolDistributionHighCapacityGroup: 7,
  nlHostHighCapacityGroup: 8,
  nlMatrixHighCapacityGroup: 9,
  nlMatrixTopNHighCapacityGroup: 10,
  alHostHighCapacityGroup: 11,
  alMatrixHighCapacityGroup: 12,
  alMatrixTopNHighCapacityGroup: 13,
  usrHistoryHighCapacityGroup: 14,
};

export const hcCapabilities = scalars("hcRMON", "1.3.6.1.2.1.16.19", {
  capabilities: readOnly(16, bits<string>(GROUPS), "The groups of this module that the probe serves."),
});

export const hcRmonMib: MibModule = {
  name: "HC-RMON-MIB",
  identity: "hcRMON",
  description: "64-bit counters for RMON (RFC 3273).",
  nodes: { hcRMON: "1.3.6.1.2.1.16.20.5", mediaIndependentStats: "1.3.6.1.2.1.16.21" },
  groups: [
    etherStatsTwin,
    etherHistoryTwin,
    hostTwin,
    hostTimeTwin,
    hostTopNTwin,
    matrixSDTwin,
    matrixDSTwin,
    captureBufferTwin,
    ...Object.values(rmon2Twins),
    hcCapabilities,
    mediaIndependent,
  ],
};
