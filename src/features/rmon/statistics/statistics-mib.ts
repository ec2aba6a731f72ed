import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { fixedWhileActive, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { counter32 } from "../../../snmp/smi/syntax.ts";
import { ADDED_COLUMNS, rmon2Addition } from "../control-additions.ts";
import { controlIndex, FRAMES, OCTETS, owner, status } from "../conventions.ts";
import { counterpartOf, HC_COLUMNS } from "../high-capacity.ts";

export const etherStats = controlTable("etherStats", "1.3.6.1.2.1.16.1.1", {
  description: "Totals for a source. Each row counts from when it became valid.",
  index: ["index"],
  status: status(21),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    dataSource: fixedWhileActive(2, dataSource, "The source to count, as ifIndex.n."),
    dropEvents: readOnly(3, counter32, "How often the probe noticed that frames were lost."),
    octets: readOnly(4, counter32, "Octets of all frames, good or bad, with their FCS.", OCTETS),
    pkts: readOnly(5, counter32, "All frames, good or bad.", FRAMES),
    broadcastPkts: readOnly(6, counter32, "Good frames to everyone.", FRAMES),
    multicastPkts: readOnly(7, counter32, "Good frames to a group other than broadcast.", FRAMES),
    CRCAlignErrors: readOnly(8, counter32, "Damaged frames of normal length.", FRAMES),
    undersizePkts: readOnly(9, counter32, "Intact frames under 64 octets.", FRAMES),
    oversizePkts: readOnly(10, counter32, "Intact frames beyond the longest normal length.", FRAMES),
    fragments: readOnly(11, counter32, "Damaged frames under 64 octets.", FRAMES),
    jabbers: readOnly(12, counter32, "Damaged frames beyond the longest normal length.", FRAMES),
    collisions: readOnly(13, counter32, "Collisions that the NIC reported.", { units: "Collisions" }),
    pkts64Octets: readOnly(14, counter32, "Frames of 64 octets.", FRAMES),
    pkts65to127Octets: readOnly(15, counter32, "Frames of 65 to 127 octets.", FRAMES),
    pkts128to255Octets: readOnly(16, counter32, "Frames of 128 to 255 octets.", FRAMES),
    pkts256to511Octets: readOnly(17, counter32, "Frames of 256 to 511 octets.", FRAMES),
    pkts512to1023Octets: readOnly(18, counter32, "Frames of 512 to 1023 octets.", FRAMES),
    pkts1024to1518Octets: readOnly(19, counter32, "Frames from 1024 octets to the longest normal length.", FRAMES),
    owner: owner(20),
  },
});

const { wraps, whole } = HC_COLUMNS;

export const etherStatsHc = table("etherStatsHighCapacity", "1.3.6.1.2.1.16.1.7", {
  ...counterpartOf(etherStats),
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

export const etherStats2 = rmon2Addition(etherStats, "1.4", ADDED_COLUMNS);
