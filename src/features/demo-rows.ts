// What the demo has beyond the default rows, so that history, alarms and captures have something to show at once.
import { type DefaultRow, defaultRow } from "../snmp/control/saved-rows.ts";
import { text } from "../snmp/smi/conventions.ts";
import { objectOid } from "../snmp/smi/declaration.ts";
import { alarm } from "./rmon/alarm/alarm-mib.ts";
import { bufferControl } from "./rmon/capture/capture-mib.ts";
import { event } from "./rmon/event/event-mib.ts";
import { channel, filter } from "./rmon/filter/filter-mib.ts";
import { historyControl } from "./rmon/history/history-mib.ts";
import { etherStats } from "./rmon/statistics/statistics-mib.ts";

/** Far from the indexes that people try first. */
const FIRST = 60_001;
const SECOND = FIRST + 1;

/** By the names that `--collect` takes. */
export function demoRows(ifIndex: number): Partial<Record<string, DefaultRow[]>> {
  const owner = text("monitor: demo");
  const watching = (index: number, key: string, interval: number, rising: number, falling: number): DefaultRow =>
    defaultRow(alarm, [index], {
      owner,
      variable: [...objectOid(etherStats, key), ifIndex],
      sampleType: "deltaValue",
      interval,
      risingThreshold: rising,
      fallingThreshold: falling,
      risingEventIndex: index,
      fallingEventIndex: index,
    });
  return {
    history: [defaultRow(historyControl, [FIRST], { owner, dataSource: ifIndex, interval: 1, bucketsRequested: 300 })],
    stats: [
      defaultRow(event, [FIRST], { owner, type: "log", description: text("Load") }),
      defaultRow(event, [SECOND], { owner, type: "log", description: text("Damaged frames") }),
      watching(FIRST, "octets", 2, 3_500_000, 2_500_000),
      watching(SECOND, "CRCAlignErrors", 10, 3, 0),
      defaultRow(filter, [FIRST], {
        owner,
        channelIndex: FIRST,
        pktData: Uint8Array.of(1),
        pktDataMask: Uint8Array.of(1),
      }),
      defaultRow(channel, [FIRST], { owner, ifIndex, dataControl: "on", description: text("Broadcast and multicast") }),
      defaultRow(bufferControl, [FIRST], {
        owner,
        channelIndex: FIRST,
        fullAction: "wrapWhenFull",
        captureSliceSize: 0,
        downloadSliceSize: 1518,
        maxOctetsRequested: 250_000,
      }),
    ],
  };
}
