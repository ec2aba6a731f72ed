// Finds the channels that are set up so that no frame can ever pass them.
import type { Events } from "../event/events.ts";
import { ChannelCell, type ChannelPlan } from "./channel-plan.ts";
import type { Channels } from "./channels.ts";

type Filter = ChannelPlan["filters"][number];

function matchesAll(filter: Filter): boolean {
  const hasProtocol = filter.protocolDirLocalIndex > 0 || filter.protocolDirDataLocalIndex > 0;
  return filter.pktData.length === 0 && filter.pktDataOffset === 0 && filter.pktStatusMask === 0 && !hasProtocol;
}

/** A channel with neither a buffer nor an event is there to count its matches, which it does while it is off too. */
function obstaclesOf(plan: ChannelPlan, index: number, events: Events): string[] {
  const { filters, acceptsMatched, turnOnEvent, buffers, event, cells } = plan;
  const obstacles: string[] = [];
  if (acceptsMatched && filters.length === 0) {
    obstacles.push(
      `it has no filter (add one with channelIndex: ${index}, or take all frames with acceptType: acceptFailed)`,
    );
  }
  if (!acceptsMatched && filters.some(matchesAll)) {
    obstacles.push(
      "it accepts only frames that fail its filters, and one of those matches every frame (remove that filter)",
    );
  }
  if (cells[ChannelCell.IsOn] === 0 && (buffers.length > 0 || event > 0) && !events.isValid(turnOnEvent)) {
    const cause = turnOnEvent === 0 ? "no event turns it on" : `there is no event ${turnOnEvent} to turn it on`;
    obstacles.push(`it is off, and ${cause} (add dataControl: on)`);
  }
  return obstacles;
}

/** A warning for each such channel. */
export function idleChannels(channels: Channels, events: Events): string[] {
  return channels.rows.activities().flatMap((row) => {
    const { index } = row.values;
    return obstaclesOf(channels.planOf(row), index, events).map((why) => `channel ${index} can never capture: ${why}`);
  });
}
