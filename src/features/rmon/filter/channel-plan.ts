// What the main thread and a capture worker share about channels.

export interface FilterPlan {
  readonly pktDataOffset: number;
  readonly pktData: Uint8Array;
  readonly pktDataMask: Uint8Array;
  readonly pktDataNotMask: Uint8Array;
  readonly pktStatus: number;
  readonly pktStatusMask: number;
  readonly pktStatusNotMask: number;
  readonly protocolDirDataLocalIndex: number;
  readonly protocolDirLocalIndex: number;
}

export interface BufferPlan {
  readonly id: number;
  /** The most octets of a frame to send. */
  readonly sliceSize: number;
  /** One word, which the main thread sets to 1 while the buffer takes no more frames. */
  readonly isLocked: Int32Array;
}

export interface ChannelPlans {
  readonly channels: readonly ChannelPlan[];
  /** Whether any filter names a protocol, so that frames must be decoded. */
  readonly namesProtocols: boolean;
}

export interface ChannelPlan {
  /** Unlike its index, this is never used for another channel. */
  readonly id: number;
  readonly acceptsMatched: boolean;
  /** Rows of eventTable; 0 where there is none. The first is 0 as well while that event is not valid. */
  readonly event: number;
  readonly turnOnEvent: number;
  readonly turnOffEvent: number;
  /** In shared memory, by ChannelCell. */
  readonly cells: Int32Array;
  readonly filters: readonly FilterPlan[];
  readonly buffers: readonly BufferPlan[];
}

/** Only the worker writes Matches. Both the worker and the main thread write the other cells. */
export enum ChannelCell {
  Matches,
  IsOn,
  EventFlow,
  Count,
}

export enum EventFlow {
  Ready,
  Fired,
  AlwaysReady,
}

/** The events that the channel analyser sends. */
export enum ChannelEvent {
  Fired,
  CapturedFrame,
}

/** The event Fired, in words. The time is a double: milliseconds on the data clock. */
export enum EventWord {
  Time = 0,
  Channel = 2,
  Matches = 3,
  Words = 4,
}

/** The event CapturedFrame. The frame's octets follow. */
export enum CapturedWord {
  Time = 0,
  Buffer = 2,
  PacketId = 3,
  Length = 4,
  Status = 5,
  Size = 6,
  Data = 7,
}

/** In captureBufferPacketStatus. */
export const AFTER_LOSS = 8;

/** An event that turns a channel both on and off toggles it. */
export function switchChannel(
  channel: Pick<ChannelPlan, "cells" | "turnOnEvent" | "turnOffEvent">,
  event: number,
): void {
  const isOn = channel.cells[ChannelCell.IsOn] !== 0;
  if (event === (isOn ? channel.turnOffEvent : channel.turnOnEvent)) channel.cells[ChannelCell.IsOn] = isOn ? 0 : 1;
}
