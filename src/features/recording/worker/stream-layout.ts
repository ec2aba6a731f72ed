// What a capture worker shares with the thread that writes the files. A stream is the frames of one capture worker.
//
//   a batch in the ring:  | frames dropped so far (a double) | frames | - | packet blocks, as they go into the file |
import type { SharedRing } from "../../../memory/ring.ts";

export enum Message {
  Batch,
  /** The stream has no more frames. The message is released once its file is complete. */
  End,
}

/** In words. */
export enum Batch {
  Dropped = 0,
  Frames = 2,
  Blocks = 4,
}

/** Doubles. Each has one writer. */
export enum StreamCell {
  /** From here on, the capture worker's. These found the ring full, or were in the batch of a worker that died. */
  Dropped,
  Skipped,
  /** In the batch that is being filled. */
  Waiting,
  /** The frames' own time when the data clock was 0, in microseconds since 1970. */
  Origin,
  /** From here on, the writer's, in a cache line of their own. */
  Frames = 16,
  Octets,
  /** The disk refused these, or they were in the batch of a writer that died. */
  Unwritten,
  UnindexedAddresses,
  /** The times of the source's frames in the ring of files, or infinite. */
  First,
  Last,
  /** A restarted writer goes on from these. 1 from when a batch is taken until it is released. */
  HasBatch,
  /** The frames of that batch, until they are counted as written or not. */
  Writing,
  /** The lost frames that a statistics block tells of. */
  Marked,
  /** Of the latest frame that was written, if Frames is not 0. */
  LastTime,
  Count,
}

/** Doubles. */
export enum FolderCell {
  Octets,
  KeptOctets,
  Files,
  Errors,
  First,
  Last,
  /** The main thread sets it once nothing more will be written. */
  IsClosed,
  Count,
}

/** An interface of a file is a link type, plus one of these. */
export enum Fcs {
  Unknown = 0,
  Absent = 1 << 16,
  Present = 2 << 16,
}

export interface SharedStream {
  readonly ring: SharedRing;
  /** By StreamCell. */
  readonly cells: Float64Array;
  /** How many interfaces its frames have had, and then each of them. */
  readonly interfaces: Int32Array;
}
