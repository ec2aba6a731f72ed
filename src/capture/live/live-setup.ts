// What a live source needs that outlasts its worker, so that another can go on where that one stopped.
import { closeSync } from "node:fs";
import { closeWakeups, openWakeups, type Wakeups } from "./wakeups.ts";

/** One worker's number among those that share an interface. The first also watches the link. */
export interface Fanout {
  /** Tells the sockets of this source from any others. */
  readonly group: number;
  readonly place: number;
}

export enum SocketCell {
  /** 0 while there is none. */
  Descriptor,
  /** 1 once any worker has opened one. */
  WasOpened,
  KernelIndex,
  /** The block of the kernel's ring that is read next. */
  Block,
  /** How many blocks, from that one on, are being recorded. */
  OpenBlocks,
  /** 1 until it has joined its fanout group, if any, and knows its ports. */
  IsMuted,
  Count,
}

export interface LiveSetup {
  readonly wakeups: Wakeups;
  /** In shared memory, by SocketCell. */
  readonly socket: Int32Array;
  readonly fanout: Fanout | undefined;
}

export function openLiveSetup(fanout: Fanout | undefined): LiveSetup {
  const socket = new Int32Array(new SharedArrayBuffer(SocketCell.Count * Int32Array.BYTES_PER_ELEMENT));
  return { wakeups: openWakeups(), socket, fanout };
}

/** Call it once the worker has ended. */
export function closeLiveSetup({ wakeups, socket }: LiveSetup): void {
  closeWakeups(wakeups);
  if (socket[SocketCell.Descriptor] !== 0) closeSync(socket[SocketCell.Descriptor]);
}
