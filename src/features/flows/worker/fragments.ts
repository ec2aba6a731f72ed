// Remembers the ports of first fragments, so that the later ones join the same flow.
import { unpredictableWords } from "../../../unpredictable.ts";
import { State } from "./flow-layout.ts";
import type { Packet } from "./packet.ts";

/** A set-associative cache. A new datagram replaces the oldest of its set. */
const SETS = 1 << 12;
const WAYS = 4;
/** The time for which hosts wait for a datagram's fragments: 60 s for IPv6, and less for IPv4. */
const LIFE_TICKS = 6000;

enum Slot {
  /** The packet's kind. IPv6 leaves out the protocol, which only the first fragment is sure to show. */
  Kind,
  Id,
  Source,
  Destination,
  Prefixes,
  KeyWords = Prefixes + 6,
  FlowKind = KeyWords,
  Ports,
  Tick,
  Words,
}

export class Fragments {
  private readonly slots = new Int32Array(SETS * WAYS * Slot.Words);
  private readonly key = new Int32Array(Slot.KeyWords);
  private readonly nextWay = new Uint8Array(SETS);
  private readonly factor = unpredictableWords(1)[0] | 1;
  private set = 0;

  constructor(private readonly packet: Packet) {}

  /** The packet is the first fragment of a datagram with this ID. */
  remember(id: number, now: number): void {
    const { slots, packet } = this;
    let at = this.find(id);
    if (at < 0) at = (this.set * WAYS + (this.nextWay[this.set]++ % WAYS)) * Slot.Words;
    slots.set(this.key, at);
    slots[at + Slot.FlowKind] = packet.kind;
    slots[at + Slot.Ports] = (packet.sourcePort << 16) | packet.destinationPort;
    slots[at + Slot.Tick] = now;
  }

  /** Gives a later fragment the protocol and the ports of its first. Returns false if that is not remembered. */
  recall(id: number, now: number): boolean {
    const { slots, packet } = this;
    const at = this.find(id);
    if (at < 0 || ((now - slots[at + Slot.Tick]) | 0) > LIFE_TICKS) return false;
    packet.kind = slots[at + Slot.FlowKind];
    packet.sourcePort = slots[at + Slot.Ports] >>> 16;
    packet.destinationPort = slots[at + Slot.Ports] & 0xffff;
    return true;
  }

  /** Fills `key` and `set`, and returns the offset of the slot that has the key, or -1. */
  private find(id: number): number {
    const { key, packet, slots } = this;
    const isV6 = (packet.kind & State.Ipv6) !== 0;
    key[Slot.Kind] = isV6 ? packet.kind & ~State.Protocol : packet.kind;
    key[Slot.Id] = id;
    key[Slot.Source] = packet.source;
    key[Slot.Destination] = packet.destination;
    for (let i = 0; i < 6; i++) key[Slot.Prefixes + i] = isV6 ? packet.prefixes[i] : 0;
    let hash = 0;
    for (let i = 0; i < Slot.KeyWords; i++) hash = Math.imul(hash ^ (hash >>> 16) ^ key[i], this.factor);
    this.set = (hash >>> 16) & (SETS - 1);
    for (let way = 0; way < WAYS; way++) {
      const at = (this.set * WAYS + way) * Slot.Words;
      let difference = 0;
      for (let i = 0; i < Slot.KeyWords; i++) difference |= slots[at + i] ^ key[i];
      if (difference === 0) return at;
    }
    return -1;
  }
}
