// One shard of a source's flow table in shared memory, and the events that leave it. Offsets are in 32-bit words.
//
//   rows:      a flow each, by `Word`. Nearly all frames change nothing else.
//   prefixes:  the first three words of the client's and of the server's IPv6 address
//   macs:      the destination and source MAC address of each side's frames, if an exporter wants them
//   earlier:   for a flow that has had a record already, the sums of those records, by `Earlier`
//   earlierHigh: the high words of the first three of those sums, which few flows need
//   hasHigh:   an octet that says whether `earlierHigh` is valid
//
// All six are indexed by row. They are separate because a page that is never touched takes no memory.
import { indexWords } from "../../../memory/hash-index.ts";

/** Who sent a frame. A field "for each side" has the client's value first. */
export enum Side {
  Client,
  Server,
}

/** Counts are those since the flow's last record. A name that ends in "At" is the low 32 bits of a time in µs. */
export enum Word {
  State = 0,
  /** The client's port in the high half, and the server's in the low. */
  Ports = 1,
  /** For each side: the IPv4 address, or the last word of the IPv6 address. */
  Address = 2,
  /** A double: the latest timestamp of its frames, in microseconds since 1970. */
  End = 4,
  /** A double for each side. */
  Octets = 6,
  /** For each side, as are the Marks. */
  Packets = 10,
  Marks = 12,
  /** The flow clock at its last frame. */
  LastTick = 14,
  AskedAt = 15,
  /** For each side: one above the highest sequence number. */
  NextSequence = 16,
  /** For each side: a hash of its last segment's headers, and when that came. */
  Signature = 18,
  SignedAt = 20,
  /** For each side: the octets of frames with data that no exchange event has had yet. */
  ExchangeOctets = 22,
  Responses = 24,
  /** While Responses is 0: the complement of the mean response time of the last record that had any, or 0. */
  MaxResponseTime = 25,
  /** A double. */
  ResponseTime = 26,
  SynAt = 28,
  SynAckAt = 29,
  AckAt = 30,
  /** The sequence number of the client's SYN. */
  InitialSequence = 31,
  /** A double: the earliest timestamp since its last record. */
  Start = 32,
  /** Its neighbours in its queue, and the tick at which it is to be visited. */
  Previous = 34,
  Next = 35,
  Due = 36,
  /** The tick of its first frame, or of its last record. */
  RecordTick = 37,
  /** For each side. */
  Retransmissions = 38,
  OutOfOrder = 40,
  Duplicates = 41,
  ZeroWindows = 42,
  /** The first of its open gaps or DNS queries in the worker's `PendingLists`. */
  Pending = 43,
  /** Octets a second between its last two visits. */
  Rate = 44,
  /** Its octets at the last visit, in sixteens so that the difference cannot wrap. */
  RateMark = 45,
  /** What the ApplicationMatcher and the ServerNameFinder keep. */
  Application = 46,
  NameSearch = 47,
  Count = 48,
}

export enum State {
  /** The IP protocol, or UNKNOWN_PROTOCOL. */
  Protocol = 0x1ff,
  Ipv6 = 1 << 9,
  InUse = 1 << 10,
  /** The bits that are part of the key. */
  Key = Protocol | Ipv6 | InUse,
  HasSyn = 1 << 11,
  HasSynAck = 1 << 12,
  HasAck = 1 << 13,
  /** The capture lacks the ACK that ended the handshake. */
  MissedAck = 1 << 31,
  /** TCP beyond the SYNs. It has the longer idle timeout. */
  Open = 1 << 14,
  /** More than a scan or a flood would show: open TCP, or any other protocol, with a second frame. */
  Established = 1 << 15,
  InEstablishedQueue = 1 << 16,
  /** The client has sent new data, at AskedAt, and the server none since. */
  Asked = 1 << 17,
  /** A TCP header was cut short or malformed, so the TCP counts are not known. */
  Unreadable = 1 << 18,
  Dns = 1 << 19,
  /** It has been counted as one-sided or two-sided. */
  Judged = 1 << 20,
  Visited = 1 << 21,
  /** It has had a record, so `earlier` is valid. */
  Continued = 1 << 22,
  /** An earlier record had the round trips. */
  RttReported = 1 << 23,
  Finished = 1 << 24,
  Reset = 1 << 25,
  Refused = 1 << 26,
  Closed = Finished | Reset | Refused,
  /**
   * The flow has ended, but one of its ends may not know. The row keeps the sequence numbers, so that a segment which
   * is sent again starts a flow in which it counts as a retransmission.
   */
  TimeWait = 1 << 27,
  /** Its payloads are still read, for its application or for its server's name. */
  SeeksApplication = 1 << 28,
  SeeksName = 1 << 29,
  Inspected = SeeksApplication | SeeksName,
  /** A Name event has been sent for it. */
  HasName = 1 << 30,
}

/** For IPv6 whose extension headers were not captured. */
export const UNKNOWN_PROTOCOL = 0x100;

/** What one side has sent. The DSCP and the VLAN are those of its first frame since the last record. */
export enum Mark {
  TcpFlags = 0xff,
  DscpShift = 8,
  VlanShift = 14,
  DscpAndVlan = 0x3_ffff << DscpShift,
  Seen = 1 << 26,
  HasSequence = 1 << 27,
  Fin = 1 << 28,
  ZeroWindow = 1 << 29,
  HasMacs = 1 << 30,
  /** The other side has sent nothing since this side's FIN. */
  FinPending = 1 << 31,
}

export enum Earlier {
  /** For each side. These and the packets are low words, whose high words have the same offsets. */
  Octets = 0,
  Packets = 2,
  HighWords = 3,
  Retransmissions = 3,
  /** A double. */
  Start = 4,
  Words = 6,
}

export const PREFIX_WORDS = 6;
export const MAC_WORDS = 6;

/** The time of a flow whose frames have no timestamps. */
export const NO_TIMESTAMP = -1;

export enum FlowEvent {
  Record,
  Exchange,
  Name,
  /** The shard has sent its last record. */
  Ended,
}

/** A record is a copy of a flow: its prefixes, its row, its MAC addresses and its earlier sums. */
export enum RecordWord {
  Prefixes = 0,
  Row = 6,
  Macs = 54,
  Sums = 60,
  HighSums = 66,
  EndReason = 70,
  /** Numbers the rows of all shards of a source. */
  Slot = 71,
  Count = EndReason + 2,
}

export enum EndReason {
  Fin,
  Reset,
  Refused,
  Unanswered,
  Idle,
  Active,
  Evicted,
  End,
}

/** The words of a row that are its key, apart from the prefixes. */
export const KEY_WORDS = 4;

/** An exchange starts as a record does, with the prefixes and the key. */
export enum ExchangeWord {
  Outcome = 10,
  WaitUs,
  ClientOctets,
  ServerOctets,
  ResponseCode,
  Count = ResponseCode + 2,
}

/** The server's name, as a flow has shown it. The octets are ASCII. */
export enum NameWord {
  Slot,
  Length,
  Octets,
}

export enum Outcome {
  /** The server has responded, after WaitUs. */
  Answered,
  /** The probe has stopped waiting after WaitUs, because that is too long or because the flow has ended. */
  Abandoned,
  /** The client has sent a request, or a part of one, again. */
  Retried,
  /** The event only brings the octets up to date. */
  Octets,
}

/** A response that takes longer is a timeout. */
export const RESPONSE_TIMEOUT_US = 30e6;

/** How often each open flow is visited, in ticks. The 60 s between its records are a multiple of this. */
export const VISIT_TICKS = 500;

/** Positions in `Counters`. */
export enum FlowCounter {
  Started = 0,
  Evicted = 4,
  Records = 8,
  LostRecords = 12,
  LostExchanges = 16,
  UnmatchedFragments = 20,
  Untracked = 24,
  Connections = 28,
  Refused = 32,
  Unanswered = 36,
  OneSided = 40,
  TwoSided = 44,
  Segments = 48,
  ClientRetransmissions = 52,
  ServerRetransmissions = 56,
  OutOfOrder = 60,
  Duplicates = 64,
  ZeroWindows = 68,
  Responses = 72,
  Timeouts = 76,
  DnsResponses = 80,
  DnsNameErrors = 84,
  DnsFailures = 88,
  DnsTimeouts = 92,
  UnreassembledHellos = 96,
  UndecryptedInitials = 100,
  LostNames = 104,
  Words = 108,
}

export enum FlowStatus {
  /** The rows in use, and those of them that are in State.TimeWait. */
  Size,
  TimeWait,
  /** The rows that have ever been used are those numbered below this. */
  Extent,
  /** The flow clock, in ticks. */
  Clock,
  Words,
}

/** It can be posted to a worker. */
export interface SharedFlows {
  /** The most rows that the buffers have room for. */
  readonly capacity: number;
  /** The slot of its first row. */
  readonly firstSlot: number;
  readonly status: SharedArrayBuffer;
  readonly counters: SharedArrayBuffer;
  readonly rows: SharedArrayBuffer;
  readonly prefixes: SharedArrayBuffer;
  readonly macs: SharedArrayBuffer | undefined;
  readonly earlier: SharedArrayBuffer;
  readonly earlierHigh: SharedArrayBuffer;
  readonly hasHigh: SharedArrayBuffer;
  /** For the worker alone. */
  readonly index: SharedArrayBuffer;
}

/** Reserves address space. Throws a RangeError when the machine has none to give. */
export function createSharedFlows(capacity: number, keepsMacs: boolean, shard = 0): SharedFlows {
  const words = (count: number): SharedArrayBuffer => new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT);
  return {
    capacity,
    firstSlot: shard * capacity,
    status: words(FlowStatus.Words),
    counters: words(FlowCounter.Words),
    rows: words(capacity * Word.Count),
    prefixes: words(capacity * PREFIX_WORDS),
    macs: keepsMacs ? words(capacity * MAC_WORDS) : undefined,
    earlier: words(capacity * Earlier.Words),
    earlierHigh: words(capacity * Earlier.HighWords),
    hasHigh: new SharedArrayBuffer(capacity),
    index: words(indexWords(capacity)),
  };
}

/** The most that a flow takes, in octets. */
export function flowFootprint(capacity: number, keepsMacs: boolean): number {
  const words = Word.Count + PREFIX_WORDS + Earlier.Words + Earlier.HighWords + (keepsMacs ? MAC_WORDS : 0);
  return Int32Array.BYTES_PER_ELEMENT * (words + indexWords(capacity) / capacity) + Uint8Array.BYTES_PER_ELEMENT;
}
