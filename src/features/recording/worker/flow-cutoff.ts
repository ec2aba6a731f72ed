import type { Frame } from "../../../capture/frame.ts";
import { ABSENT, IpProtocol, Ipv4, Ipv6, type Layers } from "../../../codec/layers.ts";

/** A set-associative cache of 4 MiB. A new flow replaces the idlest of its set, which starts afresh if it comes back. */
const SETS = 1 << 16;
const WAYS = 4;
const IDLE_SECONDS = 300;
/** A direct-mapped cache of first fragments. Each entry is a hash of the datagram's key, and its flow's slot and tag. */
const DATAGRAMS = 1 << 12;

const TCP_FLAGS = 13;

enum TcpFlag {
  Fin = 1,
  Syn = 2,
  Reset = 4,
}

enum Slot {
  /** A second hash of the flow's key. */
  Tag,
  Octets,
  Second,
  Words = 4,
}

enum Datagram {
  Tag,
  FlowSlot,
  FlowTag,
  Words,
}

export const CUTOFF_OCTETS = 4 * (SETS * WAYS * Slot.Words + DATAGRAMS * Datagram.Words);

function mix(hash: number, word: number, factor: number): number {
  const product = Math.imul(hash ^ word, factor);
  return product ^ (product >>> 15);
}

/** Counts the IP octets of each flow, both directions together, to tell which frames are of its start. */
export class FlowCutoff {
  private readonly slots = new Int32Array(SETS * WAYS * Slot.Words);
  private readonly datagrams = new Int32Array(DATAGRAMS * Datagram.Words);

  constructor(
    private readonly octets: number,
    private readonly seed: number,
    private readonly layers: Layers,
  ) {}

  /** Frames that are not IP are always kept, as are those that open and close a TCP connection. */
  keeps({ bytes, start, captured }: Frame, second: number): boolean {
    const { slots } = this;
    const { ipVersion, protocol, transport, network, packetEnd, isFragment } = this.layers;
    if (ipVersion === 0) return true;
    const hasFlags = protocol === IpProtocol.Tcp && transport !== ABSENT && transport + TCP_FLAGS < start + captured;
    const flags = hasFlags ? bytes.getUint8(transport + TCP_FLAGS) : 0;
    const at = isFragment ? this.slotOfFragment(bytes, second) : this.slotOf(bytes, second);
    const isNew = (flags & TcpFlag.Syn) !== 0 || ((second - slots[at + Slot.Second]) | 0) > IDLE_SECONDS;
    const before = isNew ? 0 : slots[at + Slot.Octets];
    slots[at + Slot.Octets] = Math.min(before + packetEnd - network, this.octets);
    slots[at + Slot.Second] = second;
    return before < this.octets || (flags & (TcpFlag.Fin | TcpFlag.Reset)) !== 0;
  }

  /** A later fragment has no ports. It joins the flow of its first, if that was seen. */
  private slotOfFragment(bytes: DataView, second: number): number {
    const { slots, datagrams } = this;
    const { ipVersion, network, transport, fragmentId } = this.layers;
    const source = network + (ipVersion === 4 ? Ipv4.Source : Ipv6.Source);
    let tag = mix(this.seed, fragmentId, 0x9e37_79b1);
    for (let i = 0; i < (ipVersion === 4 ? 8 : 32); i += 4) tag = mix(tag, bytes.getInt32(source + i), 0x9e37_79b1);
    const entry = (tag & (DATAGRAMS - 1)) * Datagram.Words;
    if (transport === ABSENT) {
      const at = datagrams[entry + Datagram.FlowSlot];
      const isKnown =
        datagrams[entry + Datagram.Tag] === tag && datagrams[entry + Datagram.FlowTag] === slots[at + Slot.Tag];
      return isKnown ? at : this.slotOf(bytes, second);
    }
    const at = this.slotOf(bytes, second);
    datagrams[entry + Datagram.Tag] = tag;
    datagrams[entry + Datagram.FlowSlot] = at;
    datagrams[entry + Datagram.FlowTag] = slots[at + Slot.Tag];
    return at;
  }

  private slotOf(bytes: DataView, second: number): number {
    const { slots } = this;
    const set = (this.hash(bytes, 0x9e37_79b1) & (SETS - 1)) * WAYS * Slot.Words;
    const tag = this.hash(bytes, 0x85eb_ca6b) | 1;
    let idlest = set;
    for (let at = set; at < set + WAYS * Slot.Words; at += Slot.Words) {
      if (slots[at + Slot.Tag] === tag) return at;
      if (slots[at + Slot.Tag] === 0 || ((slots[at + Slot.Second] - slots[idlest + Slot.Second]) | 0) < 0) idlest = at;
      if (slots[at + Slot.Tag] === 0) break;
    }
    slots[idlest + Slot.Tag] = tag;
    slots[idlest + Slot.Octets] = 0;
    slots[idlest + Slot.Second] = second;
    return idlest;
  }

  /** The same in both directions. */
  private hash(bytes: DataView, factor: number): number {
    const { ipVersion, network, protocol, sourcePort, destinationPort } = this.layers;
    const size = ipVersion === 4 ? 4 : 16;
    const source = network + (ipVersion === 4 ? Ipv4.Source : Ipv6.Source);
    let one = mix(this.seed, sourcePort, factor);
    let other = mix(this.seed, destinationPort, factor);
    for (let at = source; at < source + size; at += 4) {
      one = mix(one, bytes.getInt32(at), factor);
      other = mix(other, bytes.getInt32(at + size), factor);
    }
    return mix((one + other) | 0, protocol, factor);
  }
}
