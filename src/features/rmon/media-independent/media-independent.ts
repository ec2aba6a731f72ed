import { Total } from "../../../capture/totals.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { anySourceAt } from "../../../engine/feature/source-column.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { wrapsOf } from "../collection.ts";
import { count, Statistics } from "../statistics/statistics.ts";
import { mediaIndependent } from "./media-independent-mib.ts";

const frames = count(Total.Frames);
const octets = count(Total.Octets);
const nonUnicast = count(Total.Broadcast, Total.Multicast, Total.BadNonUnicast);
const none = (): bigint => 0n;

export function serveMediaIndependent(context: FeatureContext): void {
  new ControlRows<typeof mediaIndependent, Statistics>(mediaIndependent, context, {
    check: { dataSource: (ifIndex) => anySourceAt(context, ifIndex) },
    activate: ({ dataSource }) => new Statistics(anySourceAt(context, dataSource)),
    read: {
      dropEvents: count(Total.DropEvents),
      droppedFrames: none,
      inPkts: frames,
      inOverflowPkts: wrapsOf(frames),
      inHighCapacityPkts: frames,
      outPkts: none,
      outOverflowPkts: none,
      outHighCapacityPkts: none,
      inOctets: octets,
      inOverflowOctets: wrapsOf(octets),
      inHighCapacityOctets: octets,
      outOctets: none,
      outOverflowOctets: none,
      outHighCapacityOctets: none,
      inNUCastPkts: nonUnicast,
      inNUCastOverflowPkts: wrapsOf(nonUnicast),
      inNUCastHighCapacityPkts: nonUnicast,
      outNUCastPkts: none,
      outNUCastOverflowPkts: none,
      outNUCastHighCapacityPkts: none,
      inErrors: count(Total.BadFrames),
      outErrors: none,
      inputSpeed: (row) => Math.round((row?.source.link.bitsPerSecond ?? 0) / 1000),
      outputSpeed: () => 0,
      duplexMode: () => "halfduplex",
      duplexChanges: none,
      duplexLastChange: () => 0,
    },
  });
}
