/** What travels down the ring from a capture worker to its aggregator. */
export enum Message {
  /** Frame records, one after the other. */
  Frames,
  /** The same with decoded records, while some table needs them. */
  DecodedFrames,
  /** A double for each Total: what to add to the source's totals. */
  Tally,
  /** A double: the barrier's number. */
  Barrier,
  /** A double: the data time of the frame that a file has stopped before. */
  Paused,
  /** A double: the data time of the last frame. */
  Ended,
}

/** A frame record, in words. An address is its six octets and two zeros, so that it serves as a table key in place. */
export enum RecordWord {
  Source = 0,
  Destination = 2,
  /** In octets, with the FCS. */
  Length = 4,
  Flags = 5,
  /** On the data clock. */
  Ticks = 6,
  Words = 7,
}

/** What a good frame's decoded record has after the words of a plain one. */
export enum DecodedWord {
  /** A local index of the protocol directory, or 0, for each Layer. */
  Protocols = 7,
  TagControl = 11,
  /** An IP address, as a table key: three octets of the local index of IPv4 or IPv6, its length, and 16 for itself. */
  Source = 12,
  Destination = 17,
  Words = 22,
}

export enum RecordFlag {
  Good = 1,
  /** The addresses are real. */
  Addressed = 2,
  /** These two are set on good frames only. */
  Broadcast = 4,
  Multicast = 8,
  // The higher bits are the flags of the frame's protocols in the directory.
}

/** The most records in one message: enough to overlap cache misses, few enough to stay in the cache. */
export const BATCH_RECORDS = 256;
