// The kernel's TPACKET_V3 ring (packet(7)), read in place. The kernel fills a block with frames and hands it over
// when it is full or has been open for RETIRE_MS. All fields are in the machine's byte order.
// It leaves at least 14 octets free in front of each frame, which is room for a VLAN tag or an Ethernet header.
import { Ethernet, EtherType } from "../../decode/ethernet.ts";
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
  PacketType = 58,
}

enum Status {
  Kernel = 0,
  User = 1,
  VlanValid = 1 << 4,
  VlanTpidValid = 1 << 6,
}

const BLOCK_SIZE = 256 * 1024;
/** In octets, with the kernel's header. Of longer frames, most cache lines are never read. */
const SMALL_ENTRY = 512;
export const RETIRE_MS = 10;

export class PacketRing {
  readonly fd: number;
  readonly blocks: number;
  /** Whether the NIC passes on the FCS of the frames it receives. */
  keepsFcs = false;
  /** Whether the frame that `next` gave was sent by this machine. */
  isOutgoing = false;
  private readonly native: NativeRing;
  private readonly view: DataView;
  private readonly words: Int32Array;
  private header = 0;
  private framesLeft = 0;
  /** Receives what `touch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  /** It goes on with the socket that `socket` names, if there is one, and else opens one. */
  constructor(
    readonly link: KernelLink,
    bufferBytes: number,
    private readonly socket: Int32Array,
    isMuted: boolean,
  ) {
    this.blocks = Math.ceil(bufferBytes / BLOCK_SIZE);
    const left = socket[SocketCell.Descriptor];
    socket[SocketCell.Descriptor] = 0;
    this.native = left !== 0 ? addon().mapRing(left, this.blocks * BLOCK_SIZE) : this.openSocket(isMuted);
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

  /** Passes over the block that an earlier worker died in, which may be what killed it. Returns its frames. */
  skipUnfinished(): number {
    if (this.socket[SocketCell.IsInBlock] === 0 || !this.openBlock()) return 0;
    this.releaseBlock();
    return this.framesLeft;
  }

  /** Goes to the first frame of the oldest block, again if need be. False if the kernel has handed over none. */
  openBlock(): boolean {
    const base = this.block * BLOCK_SIZE;
    if (!(Atomics.load(this.words, (base + Block.Status) / 4) & Status.User)) return false;
    this.socket[SocketCell.IsInBlock] = 1;
    this.framesLeft = this.view.getInt32(base + Block.FrameCount, true);
    this.header = base + this.view.getInt32(base + Block.FirstFrame, true);
    const used = this.view.getInt32(base + Block.UsedOctets, true);
    if (used < this.framesLeft * SMALL_ENTRY) this.touch(base / 4, (base + used) >> 2);
    return true;
  }

  releaseBlock(): void {
    const base = this.block * BLOCK_SIZE;
    // The kernel resets the count only when it opens the block, and `blocksWithFrames` reads it before that.
    this.words[(base + Block.FrameCount) / 4] = 0;
    Atomics.store(this.words, (base + Block.Status) / 4, Status.Kernel);
    this.socket[SocketCell.IsInBlock] = 0;
    this.socket[SocketCell.Block] = (this.block + 1) % this.blocks;
  }

  /** How many blocks must be read to have every frame that has arrived, the one that is still open included. */
  blocksWithFrames(): number {
    for (let count = 0; count < this.blocks; count++) {
      const base = ((this.block + count) % this.blocks) * BLOCK_SIZE;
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
      frame.time =
        view.getUint32(header + Header.Seconds, true) * 1e6 + view.getInt32(header + Header.Nanoseconds, true) * 1e-3;
      frame.linkType = LinkType.Ethernet;
      frame.flags = this.isOutgoing ? 0 : FrameFlag.MayHaveFcs | (this.keepsFcs ? FrameFlag.DeclaresFcs : 0);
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
  private touch(from: number, to: number): void {
    const { words } = this;
    let loaded = 0;
    for (let at = from; at < to; at += LINE_WORDS) loaded |= words[at];
    this.loaded |= loaded;
  }

  private get block(): number {
    return this.socket[SocketCell.Block];
  }

  private openSocket(isMuted: boolean): NativeRing {
    const { link, socket } = this;
    const options =
      (link.hasEthernetHeader ? 0 : RingOption.WithoutLinkHeader) |
      (link.isLoopback ? RingOption.IncomingOnly : 0) |
      (isMuted ? RingOption.Muted : 0);
    socket.fill(0);
    socket[SocketCell.KernelIndex] = link.index;
    socket[SocketCell.IsMuted] = Number(isMuted);
    return addon().openRing(link.index, options, BLOCK_SIZE, this.blocks, RETIRE_MS);
  }

  /** Moves the addresses forward to make room, and mends the header so that a second reading finds it done. */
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
