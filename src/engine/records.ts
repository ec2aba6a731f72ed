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

/** What travels down the side ring, from a source's taps to the main thread. */
export enum SideMessage {
  CapturedFrame,
  ChannelEvent,
  CellCounts,
  Signalling,
  FlowSample,
  Lldpdu,
  PppCounts,
  PppPacket,
  CircuitEvent,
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
  /** The rest say which tables by IP address want the frame. These two are shifted left by the protocol's Layer. */
  InHosts = 16,
  InMatrix = 256,
  InAddressMap = 4096,
}

/** The most records in one message: enough to overlap cache misses, few enough to stay in the cache. */
export const BATCH_RECORDS = 256;

/** What is counted for a source as a whole. */
export enum Total {
  Frames,
  Octets,
  BadFrames,
  BadNonUnicast,
  Broadcast,
  Multicast,
  CrcErrors,
  /** Those of the last that a NIC calls alignment errors. */
  AlignmentErrors,
  Undersize,
  Oversize,
  Fragments,
  Jabbers,
  Collisions,
  Size64,
  Size65To127,
  Size128To255,
  Size256To511,
  Size512To1023,
  Size1024To1518,
  /** Occasions on which loss was noticed; then the frames lost, by place. */
  DropEvents,
  LostInNic,
  LostInKernel,
  LostInProbe,
  /** Counted, but lost on the side ring: frames for a capture buffer, and channel events. */
  LostInSideRing,
  /** Threads of the source that were restarted, and the counted frames that some tables may lack for it. */
  Restarts,
  LostInTables,
  /** Rejected by --filter. */
  Filtered,
  /** With --decap: not part of a remote mirror. */
  NotMirrored,
  /** Of a link type that is not counted. */
  Skipped,
  /** On an ATM link, where a frame is a cell. The next three are the reasons for a bad one. */
  IdleCells,
  HeaderErrors,
  OamErrors,
  MalformedRecords,
  Aal5Errors,
  AbandonedPdus,
  Count,
}

export type LossPlace = Total.LostInNic | Total.LostInKernel | Total.LostInProbe;
