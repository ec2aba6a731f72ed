import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { rowStatus } from "../../../snmp/control/row-status.ts";
import { timeStamp } from "../../../snmp/smi/conventions.ts";
import { fixedWhileActive, notAccessible, readOnly, scalars } from "../../../snmp/smi/declaration.ts";
import { bits, counter32, counter64, enumeration, gauge32 } from "../../../snmp/smi/syntax.ts";
import { controlIndex, FRAMES, OCTETS, owner } from "../conventions.ts";

const ALL_IS_INPUT = "Always 0: a mirror merges both directions, and all of it counts as input.";
const KILOBITS = { units: "Kilobits per Second" };

export const mediaIndependent = controlTable("mediaIndependent", "1.3.6.1.2.1.16.21.1", {
  description: "Totals that mean the same on any medium. Each row counts from when it became active.",
  index: ["index"],
  status: { id: 31, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The number of this row."),
    dataSource: fixedWhileActive(2, dataSource, "The source to count, as ifIndex.n."),
    dropEvents: readOnly(3, counter32, "How often the probe noticed that frames were lost."),
    droppedFrames: readOnly(4, counter32, "Always 0: no row skips a frame that the source has counted.", FRAMES),
    inPkts: readOnly(5, counter32, "All frames, good or bad.", FRAMES),
    inOverflowPkts: readOnly(6, counter32, "How often the 32-bit frame count has wrapped."),
    inHighCapacityPkts: readOnly(7, counter64, "The frame count in 64 bits.", FRAMES),
    outPkts: readOnly(8, counter32, ALL_IS_INPUT),
    outOverflowPkts: readOnly(9, counter32, ALL_IS_INPUT),
    outHighCapacityPkts: readOnly(10, counter64, ALL_IS_INPUT),
    inOctets: readOnly(11, counter32, "Octets of all frames, with their FCS.", OCTETS),
    inOverflowOctets: readOnly(12, counter32, "How often the 32-bit octet count has wrapped."),
    inHighCapacityOctets: readOnly(13, counter64, "The octet count in 64 bits.", OCTETS),
    outOctets: readOnly(14, counter32, ALL_IS_INPUT),
    outOverflowOctets: readOnly(15, counter32, ALL_IS_INPUT),
    outHighCapacityOctets: readOnly(16, counter64, ALL_IS_INPUT),
    inNUCastPkts: readOnly(17, counter32, "Frames to a group or to everyone, good or bad.", FRAMES),
    inNUCastOverflowPkts: readOnly(18, counter32, "How often the 32-bit non-unicast count has wrapped."),
    inNUCastHighCapacityPkts: readOnly(19, counter64, "The non-unicast count in 64 bits.", FRAMES),
    outNUCastPkts: readOnly(20, counter32, ALL_IS_INPUT),
    outNUCastOverflowPkts: readOnly(21, counter32, ALL_IS_INPUT),
    outNUCastHighCapacityPkts: readOnly(22, counter64, ALL_IS_INPUT),
    inErrors: readOnly(23, counter32, "Bad frames.", FRAMES),
    outErrors: readOnly(24, counter32, ALL_IS_INPUT),
    inputSpeed: readOnly(25, gauge32, "The link's speed, or 0 if that is not known.", KILOBITS),
    outputSpeed: readOnly(26, gauge32, ALL_IS_INPUT, KILOBITS),
    duplexMode: readOnly(
      27,
      enumeration({ halfduplex: 1, fullduplex: 2 }),
      "Half duplex: both directions come as one.",
    ),
    duplexChanges: readOnly(28, counter32, "Always 0: the duplex mode never changes."),
    duplexLastChange: readOnly(29, timeStamp, "Always 0: the duplex mode never changes."),
    owner: owner(30),
  },
});

export const HC_GROUPS = {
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
  capabilities: readOnly(16, bits<string>(HC_GROUPS), "The groups of this module that the probe serves."),
});
