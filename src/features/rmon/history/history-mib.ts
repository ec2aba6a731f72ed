import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { gauge64 } from "../../../snmp/smi/conventions.ts";
import { fixedWhileActive, readCreate, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { counter32, gauge32, INTEGER32_MAX, integer, timeTicks } from "../../../snmp/smi/syntax.ts";
import { ADDED_COLUMNS, rmon2Addition } from "../control-additions.ts";
import { controlIndex, FRAMES, OCTETS, owner, SECONDS, status } from "../conventions.ts";
import { counterpartOf } from "../high-capacity.ts";

const bucketCount = integer(1, 65_535);

export const historyControl = controlTable("historyControl", "1.3.6.1.2.1.16.2.1", {
  description: "Each valid row keeps a source's counts for the latest intervals.",
  index: ["index"],
  status: status(7),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    dataSource: fixedWhileActive(2, dataSource, "The source to sample, as ifIndex.n."),
    bucketsRequested: readCreate(3, bucketCount, "How many intervals should be kept.", { default: 50 }),
    bucketsGranted: readOnly(4, bucketCount, "How many are kept at most."),
    interval: fixedWhileActive(5, integer(1, 3600), "How long each interval is.", { ...SECONDS, default: 1800 }),
    owner: owner(6),
  },
});

export const etherHistory = table("etherHistory", "1.3.6.1.2.1.16.2.2", {
  description: "What etherStatsTable would have counted in each finished interval.",
  index: ["index", "sampleIndex"],
  columns: {
    index: readOnly(1, controlIndex, "The row of historyControlTable that keeps the interval."),
    sampleIndex: readOnly(2, integer(1, INTEGER32_MAX), "Numbers the row's intervals from 1."),
    intervalStart: readOnly(3, timeTicks, "When the interval began."),
    dropEvents: readOnly(4, counter32, "How often the probe noticed that frames were lost."),
    octets: readOnly(5, counter32, "Octets of all frames, good or bad, with their FCS.", OCTETS),
    pkts: readOnly(6, counter32, "All frames, good or bad.", FRAMES),
    broadcastPkts: readOnly(7, counter32, "Good frames to everyone.", FRAMES),
    multicastPkts: readOnly(8, counter32, "Good frames to a group other than broadcast.", FRAMES),
    CRCAlignErrors: readOnly(9, counter32, "Damaged frames of normal length.", FRAMES),
    undersizePkts: readOnly(10, counter32, "Intact frames under 64 octets.", FRAMES),
    oversizePkts: readOnly(11, counter32, "Intact frames beyond the longest normal length.", FRAMES),
    fragments: readOnly(12, counter32, "Damaged frames under 64 octets.", FRAMES),
    jabbers: readOnly(13, counter32, "Damaged frames beyond the longest normal length.", FRAMES),
    collisions: readOnly(14, counter32, "Collisions that the NIC reported.", { units: "Collisions" }),
    utilization: readOnly(15, integer(0, 10_000), "Hundredths of a percent of ifSpeed; 0 if that is not known."),
  },
});

export const etherHistoryHc = table("etherHistoryHighCapacity", "1.3.6.1.2.1.16.2.6", {
  ...counterpartOf(etherHistory),
  columns: {
    overflowPkts: readOnly(1, gauge32, "How often etherHistoryPkts wrapped in the interval."),
    pkts: readOnly(2, gauge64, "The interval's frames, in 64 bits."),
    overflowOctets: readOnly(3, gauge32, "How often etherHistoryOctets wrapped in the interval."),
    octets: readOnly(4, gauge64, "The interval's octets, in 64 bits."),
  },
});

export const historyControl2 = rmon2Addition(historyControl, "2.5", { droppedFrames: ADDED_COLUMNS.droppedFrames });
