import { collectedOn, feature, type Provider } from "../../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../../engine/feature/private-mib.ts";
import { type DefaultRow, defaultRow } from "../../../snmp/control/saved-rows.ts";
import { text } from "../../../snmp/smi/conventions.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { DEMO_INDEX, DEMO_OWNER } from "../conventions.ts";
import type { Events } from "../event/events.ts";
import { RMON_MIB, RMON2_MIB } from "../rmon-modules.ts";
import { Channels, type ProtocolNaming } from "./channels.ts";
import { channel, channel2, channelMatch, filter, filter2 } from "./filter-mib.ts";

/** A channel for the demo's capture buffer. */
function demoRows(ifIndex: number): DefaultRow[] {
  const groupBit = Uint8Array.of(1);
  const description = text("Broadcast and multicast");
  return [
    defaultRow(filter, [DEMO_INDEX], {
      owner: DEMO_OWNER,
      channelIndex: DEMO_INDEX,
      pktData: groupBit,
      pktDataMask: groupBit,
    }),
    defaultRow(channel, [DEMO_INDEX], { owner: DEMO_OWNER, ifIndex, dataControl: "on", description }),
  ];
}

export const channels = (events: Provider<Events>, protocols: Provider<ProtocolNaming>) =>
  feature({
    mibs: [
      partOf(RMON_MIB, [filter, channel]),
      partOf(RMON2_MIB, [channel2, filter2]),
      partOf(PRIVATE_MIB, [], { notifications: [channelMatch] }),
    ],
    defaultRows: (start) => collectedOn(start, "stats", "demo").flatMap(demoRows),
    create: (context) => new Channels(context, events.of(context), protocols.of(context)),
  });
