/** What is counted for a source as a whole. */
export enum Total {
  Frames,
  Octets,
  BadFrames,
  BadNonUnicast,
  Broadcast,
  Multicast,
  CrcErrors,
  /** The part of CrcErrors that the NIC reports as alignment errors. */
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
  /** Occasions on which loss was noticed; then the frames lost, by where they were lost. */
  DropEvents,
  LostInNic,
  LostInKernel,
  LostInProbe,
  /** Events that found the event queue full: frames for a capture buffer, samples, and the like. */
  LostEvents,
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
