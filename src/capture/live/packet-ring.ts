// The kernel's TPACKET_V3 ring (packet(7)), read in place. The kernel fills a block with frames and hands it over
// when it is full or has been open for `retireMs`. All fields are in the machine's byte order.
// It leaves at least 14 octets free in front of each frame, which is room for a VLAN tag or an Ethernet header.
import { Ethernet, EtherType } from "../../codec/ethernet.ts";
import { LINE_WORDS } from "../../memory/table-layout.ts";
import { addon, type NativeRing, RingOption } from "../addon.ts";
import { type Frame, FrameFlag, LinkType } from "../frame.ts";
import { PacketType, replaceHeader } from "../link-types.ts";
import type { KernelLink } from "./link.ts";
import { SocketCell } from "./live-setup.ts";

/** struct tpacket_block_desc. */
enum Block {
  Status = 8,
  FrameCount = 12,
  FirstFrame = 16,
  UsedOctets = 20,
  LastSeconds = 40,
  LastNanoseconds = 44,
}

/** struct tpacket3_hdr, and the struct sockaddr_ll after it. */
enum Header {
  NextOffset = 0,
  Seconds = 4,
  Nanoseconds = 8,
  Captured = 12,
  Length = 16,
  Status = 20,
  FrameOffset = 24,
  VlanTci = 32,
  VlanTpid = 36,
  Protocol = 50,
  KernelIndex = 52,
  PacketType = 58,
}

enum Status {
  Kernel = 0,
  User = 1,
  VlanValid = 1 << 4,
  VlanTpidValid = 1 << 6,
}

// Light traffic uses up a block every RETIRE_MS, however little is in it, so the number of blocks decides how long a
// pause the ring can bridge: 512 in 32 MiB last 12 s, with 40 full-size frames in each. A barrier waits for the open
// block, which keeps RETIRE_MS short, and a frame of 64 KB must fit, which keeps the blocks from being smaller.
const BLOCK_SIZE = 64 * 1024;
export const RETIRE_MS = 24;
/** Loopback's longest frame is a little more than BLOCK_SIZE. */
const LOOPBACK_SCALE = 2;
/** In octets, with the kernel's header. Of longer frames, most cache lines are never read. */
const SMALL_ENTRY = 512;
export const NO_LIMIT = 2 ** 30 - 1;

/** What a socket is bound to. */
export type Binding = Pick<KernelLink, "index" | "isLoopback" | "hasEthernetHeader">;

/** For a socket that picks its Ethernet ports with a filter. */
export const ALL_INTERFACES: Binding = { index: 0, isLoopback: false, hasEthernetHeader: true };

export class PacketRing {
  readonly fd: number;
  readonly blocks: number;
  readonly retireMs: number;
  /** The kernel's indexes of the ports whose NIC passes on the FCS of the frames it receives. */
  portsWithFcs: readonly number[] = [];
  /** A frame of more octets than this is shown to `onLongFrame`. */
  longestExpected = NO_LIMIT;
  onLongFrame: (kernelIndex: number, length: number, isOutgoing: boolean) => void = () => {};
  /** Whether the frame that `next` gave was sent by this machine. */
  isOutgoing = false;
  private readonly blockSize: number;
  private readonly native: NativeRing;
  private readonly view: DataView;
  private readonly words: Int32Array;
  /** Of the block that was opened last. */
  private base = 0;
  private header = 0;
  private framesLeft = 0;
  /** Receives what `prefetch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  /** It goes on with the socket that `socket` names, if there is one, and else opens one. */
  constructor(
    readonly link: Binding,
    bufferBytes: number,
    private readonly socket: Int32Array,
    isMuted: boolean,
  ) {
    const scale = link.isLoopback ? LOOPBACK_SCALE : 1;
    this.blockSize = scale * BLOCK_SIZE;
    this.retireMs = scale * RETIRE_MS;
    this.blocks = Math.ceil(bufferBytes / this.blockSize);
    const left = socket[SocketCell.Descriptor];
    socket[SocketCell.Descriptor] = 0;
    this.native = left !== 0 ? addon().mapRing(left, this.blocks * this.blockSize) : this.openSocket(isMuted);
    socket[SocketCell.Descriptor] = this.native.fd;
    this.fd = this.native.fd;
    this.view = new DataView(this.native.memory);
    this.words = new Int32Array(this.native.memory);
  }

  /** Closes the socket that an earlier worker has left, if any. */
  static discard(socket: Int32Array): void {
    if (socket[SocketCell.Descriptor] !== 0) addon().closeSocket(socket[SocketCell.Descriptor]);
    socket[SocketCell.Descriptor] = 0;
  }

  /** Passes over the blocks that an earlier worker died in, which may be what killed it. Returns their frames. */
  skipUnfinished(): number {
    const unfinished = this.socket[SocketCell.OpenBlocks];
    this.socket[SocketCell.OpenBlocks] = 0;
    let frames = 0;
    for (let count = 0; count < unfinished && this.openBlock(); count++) frames += this.framesLeft;
    this.releaseBlocks();
    return frames;
  }

  /** Goes to the first frame of the oldest block that is not open yet. False if the kernel has handed over none. */
  openBlock(): boolean {
    const open = this.socket[SocketCell.OpenBlocks];
    const base = this.baseOf(open);
    if (open === this.blocks || !(Atomics.load(this.words, (base + Block.Status) / 4) & Status.User)) return false;
    this.socket[SocketCell.OpenBlocks] = open + 1;
    this.base = base;
    this.rewind();
    const used = this.view.getInt32(base + Block.UsedOctets, true);
    if (used < this.framesLeft * SMALL_ENTRY) this.prefetch(base / 4, (base + used) >> 2);
    return true;
  }

  /** Goes back to the first frame of the block that was opened last. */
  rewind(): void {
    this.framesLeft = this.view.getInt32(this.base + Block.FrameCount, true);
    this.header = this.base + this.view.getInt32(this.base + Block.FirstFrame, true);
  }

  /** Of the last frame in that block, in microseconds since 1970. */
  get blockTime(): number {
    const { view, base } = this;
    return (
      view.getUint32(base + Block.LastSeconds, true) * 1e6 + view.getInt32(base + Block.LastNanoseconds, true) * 1e-3
    );
  }

  /** Gives all open blocks back to the kernel. */
  releaseBlocks(): void {
    const { socket } = this;
    while (socket[SocketCell.OpenBlocks] > 0) {
      const base = this.baseOf(0);
      // The kernel resets the count only when it opens the block, and `blocksWithFrames` reads it before that.
      this.words[(base + Block.FrameCount) / 4] = 0;
      Atomics.store(this.words, (base + Block.Status) / 4, Status.Kernel);
      socket[SocketCell.OpenBlocks]--;
      socket[SocketCell.Block] = (socket[SocketCell.Block] + 1) % this.blocks;
    }
  }

  /** How many blocks must be read to have every frame that has arrived, the one that the kernel is filling included. */
  blocksWithFrames(): number {
    for (let count = 0; count < this.blocks; count++) {
      const base = this.baseOf(count);
      if (Atomics.load(this.words, (base + Block.Status) / 4) & Status.User) continue;
      return Atomics.load(this.words, (base + Block.FrameCount) / 4) > 0 ? count + 1 : count;
    }
    return this.blocks;
  }

  /** Fills `frame` with the next one of the open block, as it was on the wire. */
  next(frame: Frame): boolean {
    const { view } = this;
    while (this.framesLeft > 0) {
      const { header } = this;
      this.framesLeft--;
      this.header += view.getInt32(header + Header.NextOffset, true);
      const packetType = view.getUint8(header + Header.PacketType);
      this.isOutgoing = packetType === PacketType.Outgoing;
      // Loopback shows each frame as it leaves, and again as it arrives.
      if (this.isOutgoing && this.link.isLoopback) continue;

      const { hasEthernetHeader } = this.link;
      if (hasEthernetHeader && view.getInt32(header + Header.Status, true) & Status.VlanValid) this.restoreTag(header);
      frame.bytes = view;
      frame.start = header + view.getUint16(header + Header.FrameOffset, true);
      frame.captured = view.getInt32(header + Header.Captured, true);
      frame.length = view.getInt32(header + Header.Length, true);
      const nanoseconds = view.getInt32(header + Header.Nanoseconds, true);
      const microseconds = (nanoseconds / 1000) | 0;
      frame.time = view.getUint32(header + Header.Seconds, true) * 1e6 + microseconds;
      frame.nanoseconds = nanoseconds - 1000 * microseconds;
      frame.linkType = LinkType.Ethernet;
      frame.flags = this.isOutgoing ? 0 : FrameFlag.MayHaveFcs | (this.keepsFcs(header) ? FrameFlag.DeclaresFcs : 0);
      if (frame.length > this.longestExpected) this.onLongFrame(this.portOf(header), frame.length, this.isOutgoing);
      if (!hasEthernetHeader) replaceHeader(frame, 0, view.getUint16(header + Header.Protocol), packetType);
      return true;
    }
    return false;
  }

  /** Frames that the kernel dropped since the last call. */
  takeDrops(): number {
    return addon().takeDrops(this.fd);
  }

  close(): void {
    this.socket[SocketCell.Descriptor] = 0;
    addon().closeRing(this.native.handle, this.native.memory);
  }

  /** Each frame says where the next is, so reading them would wait for one cache miss after the other. */
  private prefetch(from: number, to: number): void {
    const { words } = this;
    let loaded = 0;
    for (let at = from; at < to; at += LINE_WORDS) loaded |= words[at];
    this.loaded |= loaded;
  }

  /** Of the block that is so many after the oldest. */
  private baseOf(place: number): number {
    return ((this.socket[SocketCell.Block] + place) % this.blocks) * this.blockSize;
  }

  private portOf(header: number): number {
    return this.view.getInt32(header + Header.KernelIndex, true);
  }

  private keepsFcs(header: number): boolean {
    return this.portsWithFcs.length > 0 && this.portsWithFcs.includes(this.portOf(header));
  }

  private openSocket(isMuted: boolean): NativeRing {
    const { link, socket } = this;
    const options =
      (link.hasEthernetHeader ? 0 : RingOption.WithoutLinkHeader) |
      (link.isLoopback ? RingOption.IncomingOnly : 0) |
      (isMuted ? RingOption.Muted : 0);
    socket.fill(0);
    socket[SocketCell.WasOpened] = 1;
    socket[SocketCell.KernelIndex] = link.index;
    socket[SocketCell.IsMuted] = Number(isMuted);
    return addon().openRing(link.index, options, this.blockSize, this.blocks, this.retireMs);
  }

  /** Moves the addresses forward to make room, and fixes the header so that a second reading finds it done. */
  private restoreTag(header: number): void {
    const { view } = this;
    const status = view.getInt32(header + Header.Status, true);
    const offset = view.getUint16(header + Header.FrameOffset, true) - Ethernet.TagSize;
    const start = header + offset;
    for (let i = 0; i < Ethernet.Type; i += 4) view.setInt32(start + i, view.getInt32(start + i + Ethernet.TagSize));
    const tpid = status & Status.VlanTpidValid ? view.getUint16(header + Header.VlanTpid, true) : EtherType.Vlan;
    view.setUint16(start + Ethernet.Type, tpid);
    view.setUint16(start + Ethernet.Type + 2, view.getUint16(header + Header.VlanTci, true));

    view.setUint16(header + Header.FrameOffset, offset, true);
    view.setInt32(header + Header.Status, status & ~Status.VlanValid, true);
    view.setInt32(header + Header.Captured, view.getInt32(header + Header.Captured, true) + Ethernet.TagSize, true);
    view.setInt32(header + Header.Length, view.getInt32(header + Header.Length, true) + Ethernet.TagSize, true);
  }
}
