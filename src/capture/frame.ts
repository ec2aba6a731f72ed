import { ABSENT } from "../codec/layers.ts";

/** Numbers from tcpdump.org's list of link types. */
export enum LinkType {
  BsdLoopback = 0,
  Ethernet = 1,
  Ppp = 9,
  /** Raw IP, as most systems and as OpenBSD numbered it before 101 was agreed. */
  RawIpOld = 12,
  RawIpOpenBsd = 14,
  PppHdlc = 50,
  RawIp = 101,
  CiscoHdlc = 104,
  OpenBsdLoopback = 108,
  LinuxCooked = 113,
  Pflog = 117,
  SunAtm = 123,
  Ppi = 192,
  Erf = 197,
  PppWithDirection = 204,
  RawIPv4 = 228,
  RawIPv6 = 229,
  Nflog = 239,
  Pktap = 258,
  LinuxCooked2 = 276,
  /** Ours: this plus its type stands for an ERF record that has no link type. */
  ErfTypes = 0x1_0000,
  ErfCell = 0x1_0003,
  ErfAal5 = 0x1_0004,
  /** Ours too: cells of 53 octets. */
  WireCells = 0x2_0000,
}

export enum FrameFlag {
  /** It came off an Ethernet wire, so it may end in an FCS. */
  MayHaveFcs = 1,
  /** The file or the NIC says that it does. */
  DeclaresFcs = 2,
  /** The file says that it was received with an error. */
  Damaged = 4,
  /** Its Ethernet header is made up: the addresses tell only whether it was broadcast or multicast. */
  MadeUpHeader = 8,
  /** On an ATM link or a serial line: direction 1, not 0. */
  SecondDirection = 16,
  /** It is PPP from a serial line. The next three are only for such a frame. */
  Serial = 32,
  Undirected = 64,
  BadAddress = 128,
  BadControl = 256,
  /** The first frames of its interface in a file ended in a valid FCS. */
  FoundFcs = 512,
}

export const NO_TIME = Number.NEGATIVE_INFINITY;

/** Octets in front of every frame that a stage may overwrite, to give it a longer header. */
export const HEADROOM = 32;

/** That of pflog can be this long. */
const MAX_LINK_HEADER = 256;

/** One frame on its way through a capture worker. The caller owns one and has it filled again and again. */
export class Frame {
  /** Borrowed until the next frame is read. */
  bytes: DataView = new DataView(new ArrayBuffer(0));
  start = 0;
  captured = 0;
  /** As it was before any snap length cut it. Never less than `captured`. */
  length = 0;
  /** Microseconds since 1970, or NO_TIME. */
  time = NO_TIME;
  /** The timestamp as its file has it, where `time` may have been corrected for a jump of the clock. Else NO_TIME. */
  stamp = NO_TIME;
  /** What the timestamp has beyond its microseconds. Negative if those were rounded up. */
  nanoseconds = 0;
  linkType = 0;
  flags = 0;
  /** Of the PPP header that a serial frame had. */
  serialProtocol = 0;
  serialHeaderSize = 0;
  /** With MadeUpHeader: the link type that it arrived with, and the header that the Ethernet header has replaced. */
  ownLinkType = 0;
  ownHeaderSize = 0;
  readonly ownHeader = new Uint8Array(MAX_LINK_HEADER);
  /** In a file: tells apart the interfaces of all its sections. */
  interfaceId = 0;
  /** The priority and the VLAN that a tunnel's header names for it, as in a VLAN tag, or ABSENT. */
  impliedTag = ABSENT;

  /** Its own timestamp, whatever has been done to `time`; or NO_TIME. */
  get ownTime(): number {
    return this.stamp === NO_TIME ? this.time : this.stamp;
  }

  /** The octets stay borrowed. */
  copyFields(from: Frame): void {
    this.bytes = from.bytes;
    this.start = from.start;
    this.captured = from.captured;
    this.length = from.length;
    this.time = from.time;
    this.stamp = from.stamp;
    this.nanoseconds = from.nanoseconds;
    this.linkType = from.linkType;
    this.flags = from.flags;
    this.serialProtocol = from.serialProtocol;
    this.serialHeaderSize = from.serialHeaderSize;
    this.ownLinkType = from.ownLinkType;
    this.ownHeaderSize = from.ownHeaderSize;
    for (let i = 0; i < from.ownHeaderSize; i++) this.ownHeader[i] = from.ownHeader[i];
    this.interfaceId = from.interfaceId;
    this.impliedTag = from.impliedTag;
  }
}
