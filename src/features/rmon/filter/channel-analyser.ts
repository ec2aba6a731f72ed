import type { Frame } from "../../../capture/frame.ts";
import type { AnalyserKind, FrameAnalyser, FrameContext, FrameSelector } from "../../../engine/analyser.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import {
  AFTER_LOSS,
  type BufferPlan,
  CapturedWord,
  ChannelCell,
  ChannelEvent,
  type ChannelPlan,
  type ChannelPlans,
  EventFlow,
  EventWord,
  switchChannel,
} from "./channel-plan.ts";
import { ChannelSieve, LAST_BIT } from "./channel-sieve.ts";
import { FrameFilter } from "./frame-filter.ts";

interface RunningBuffer extends BufferPlan {
  /**
   * The source's `losses` when this buffer last got a frame. It is set one lower when the buffer itself misses a frame.
   */
  lossesSeen: number;
}

interface RunningChannel extends Omit<ChannelPlan, "filters" | "buffers"> {
  readonly filters: readonly FrameFilter[];
  readonly buffers: readonly RunningBuffer[];
}

/**
 * Runs a source's channels in its capture worker. An event that a frame fires turns this source's channels on and
 * off right here, so it takes effect with the very next frame.
 */
class RunningChannels implements FrameAnalyser<ChannelPlans> {
  selector: FrameSelector = "none";
  private channels: readonly RunningChannel[] = [];
  private sieve = new ChannelSieve([]);
  /** The events that the present frame has fired. */
  private fired = new Int32Array(0);
  private packetId = 0;

  constructor(
    plans: ChannelPlans,
    private readonly context: FrameContext,
  ) {
    this.configure(plans);
  }

  configure({ channels: plans }: ChannelPlans): void {
    const before = new Map(this.channels.flatMap(({ buffers }) => buffers.map((buffer) => [buffer.id, buffer])));
    const { losses, classifier } = this.context;
    this.channels = plans.map((plan) => ({
      ...plan,
      filters: plan.filters.map((filter) => new FrameFilter(filter, classifier)),
      buffers: plan.buffers.map((buffer) => before.get(buffer.id) ?? { ...buffer, lossesSeen: losses }),
    }));
    this.sieve = new ChannelSieve(this.channels);
    this.fired = new Int32Array(plans.length);
    this.selector = plans.length > 0 ? "all" : "none";
  }

  onFrame(frame: Frame, length: number, status: number): void {
    const { channels, fired } = this;
    this.packetId = (this.packetId + 1) & 0x7fff_ffff;
    let firedCount = 0;
    const candidates = this.sieve.candidates(frame);
    for (let i = nextCandidate(candidates, 0); i < channels.length; i = nextCandidate(candidates, i + 1)) {
      const channel = channels[i];
      if (matchesAny(channel.filters, frame, status) !== channel.acceptsMatched) continue;
      channel.cells[ChannelCell.Matches]++;
      if (channel.cells[ChannelCell.IsOn] === 0) continue;
      for (let b = 0; b < channel.buffers.length; b++) this.capture(channel.buffers[b], frame, length, status);
      if (this.fireEvent(channel, frame)) fired[firedCount++] = channel.event;
    }
    for (let f = 0; f < firedCount; f++) for (let i = 0; i < channels.length; i++) switchChannel(channels[i], fired[f]);
  }

  private capture(buffer: RunningBuffer, frame: Frame, length: number, status: number): void {
    if (buffer.isLocked[0] !== 0) return;
    const { events, losses } = this.context;
    const size = Math.min(frame.captured, buffer.sliceSize);
    const messageWords = CapturedWord.Data + ((size + 3) >> 2);
    const at = events.reserve(messageWords);
    if (at === NO_ROOM) {
      buffer.lossesSeen = (losses - 1) | 0;
      return;
    }
    const { words, doubles } = events;
    doubles[(at + CapturedWord.Time) / 2] = this.context.timeOf(frame);
    words[at + CapturedWord.Buffer] = buffer.id;
    words[at + CapturedWord.PacketId] = this.packetId;
    words[at + CapturedWord.Length] = length;
    words[at + CapturedWord.Status] = status | (buffer.lossesSeen === losses ? 0 : AFTER_LOSS);
    words[at + CapturedWord.Size] = size;
    copyOctets(frame.bytes, frame.start, size, words, at + CapturedWord.Data);
    events.commit(ChannelEvent.CapturedFrame, messageWords);
    buffer.lossesSeen = losses;
  }

  /** If the event queue is full, the event does not fire, so a channel that was ready stays ready. */
  private fireEvent({ id, event, cells }: RunningChannel, frame: Frame): boolean {
    if (event === 0 || cells[ChannelCell.EventFlow] === EventFlow.Fired) return false;
    const { events } = this.context;
    const at = events.reserve(EventWord.Words);
    if (at === NO_ROOM) return false;
    Atomics.compareExchange(cells, ChannelCell.EventFlow, EventFlow.Ready, EventFlow.Fired);
    const { words, doubles } = events;
    doubles[(at + EventWord.Time) / 2] = this.context.timeOf(frame);
    words[at + EventWord.Channel] = id;
    words[at + EventWord.Matches] = cells[ChannelCell.Matches];
    events.commit(ChannelEvent.Fired, EventWord.Words);
    return true;
  }
}

/** The first position from `from` on that has a bit, or one beyond all channels. */
function nextCandidate(bits: number, from: number): number {
  if (from > LAST_BIT) return from;
  const rest = (bits | (1 << (LAST_BIT + 1))) >> from;
  return from + 31 - Math.clz32(rest & -rest);
}

function matchesAny(filters: readonly FrameFilter[], frame: Frame, status: number): boolean {
  for (let i = 0; i < filters.length; i++) if (filters[i].matches(frame, status)) return true;
  return false;
}

export const channelAnalyser: AnalyserKind<ChannelPlans> = {
  name: "channels",
  input: "frames",
  cost: 10,
  decodes: ({ namesProtocols }) => namesProtocols,
  // A frame may turn a channel on or off for the next, so one worker must see them all in order.
  canShard: ({ channels }) => channels.length === 0,
  create: (plans, context) => new RunningChannels(plans, context),
};
