import type { Frame } from "../../../capture/frame.ts";
import type { Appetite, PlannedTap, TapContext } from "../../../engine/analyser.ts";
import { Classifier } from "../../../engine/classifier.ts";
import { SideMessage } from "../../../engine/records.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import {
  AFTER_LOSS,
  type BufferPlan,
  CapturedWord,
  ChannelCell,
  type ChannelPlan,
  type ChannelPlans,
  EventFlow,
  EventWord,
  switchChannel,
} from "./channel-plan.ts";
import { FrameFilter } from "./frame-filter.ts";

interface RunningBuffer extends BufferPlan {
  /** The source's `losses` when this buffer last got a frame; one less after it has missed one itself. */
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
export class ChannelTap implements PlannedTap<ChannelPlans> {
  private channels: readonly RunningChannel[] = [];
  /** The events that the present frame has fired. */
  private fired = new Int32Array(0);
  private classifier: Classifier | undefined = undefined;
  private packetId = 0;

  constructor(private readonly context: TapContext) {}

  follow({ channels: plans, directory }: ChannelPlans): Appetite {
    this.classifier = directory.length > 0 ? new Classifier(directory) : undefined;
    const before = new Map(this.channels.flatMap(({ buffers }) => buffers.map((buffer) => [buffer.id, buffer])));
    const { losses } = this.context.output;
    this.channels = plans.map((plan) => ({
      ...plan,
      filters: plan.filters.map((filter) => new FrameFilter(filter, this.classifier)),
      buffers: plan.buffers.map((buffer) => before.get(buffer.id) ?? { ...buffer, lossesSeen: losses }),
    }));
    this.fired = new Int32Array(plans.length);
    return plans.length > 0 ? "all" : "none";
  }

  see(frame: Frame, length: number, status: number): void {
    const { channels, fired } = this;
    this.packetId = (this.packetId + 1) & 0x7fff_ffff;
    this.classifier?.classify(frame);
    let firedCount = 0;
    for (let i = 0; i < channels.length; i++) {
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
    const { output } = this.context;
    const size = Math.min(frame.captured, buffer.sliceSize);
    const messageWords = CapturedWord.Data + ((size + 3) >> 2);
    const at = output.reserveSide(messageWords);
    if (at === NO_ROOM) {
      buffer.lossesSeen = (output.losses - 1) | 0;
      return;
    }
    const { words, doubles } = output.sideRing;
    doubles[(at + CapturedWord.Time) / 2] = this.context.timeOf(frame);
    words[at + CapturedWord.Buffer] = buffer.id;
    words[at + CapturedWord.PacketId] = this.packetId;
    words[at + CapturedWord.Length] = length;
    words[at + CapturedWord.Status] = status | (buffer.lossesSeen === output.losses ? 0 : AFTER_LOSS);
    words[at + CapturedWord.Size] = size;
    copyOctets(frame.bytes, frame.start, size, words, at + CapturedWord.Data);
    output.sideRing.commit(SideMessage.CapturedFrame, messageWords);
    buffer.lossesSeen = output.losses;
  }

  /** An event that finds no room in the ring has not fired, so a channel that was ready stays so. */
  private fireEvent({ id, event, cells }: RunningChannel, frame: Frame): boolean {
    if (event === 0 || cells[ChannelCell.EventFlow] === EventFlow.Fired) return false;
    const { output } = this.context;
    const at = output.reserveSide(EventWord.Words);
    if (at === NO_ROOM) return false;
    Atomics.compareExchange(cells, ChannelCell.EventFlow, EventFlow.Ready, EventFlow.Fired);
    const { words, doubles } = output.sideRing;
    doubles[(at + EventWord.Time) / 2] = this.context.timeOf(frame);
    words[at + EventWord.Channel] = id;
    words[at + EventWord.Matches] = cells[ChannelCell.Matches];
    output.sideRing.commit(SideMessage.ChannelEvent, EventWord.Words);
    return true;
  }
}

function matchesAny(filters: readonly FrameFilter[], frame: Frame, status: number): boolean {
  for (let i = 0; i < filters.length; i++) if (filters[i].matches(frame, status)) return true;
  return false;
}
