const SLOTS = 1 << 16;
/** How long a router may take to forward a packet. */
const TRANSIT_MS = 1000;
export const NOT_FORWARDED = -1;

enum Word {
  Hash,
  Source,
  Ttl,
  Sender,
  Time,
  Count,
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e37_79b1);
  return product ^ (product >>> 15);
}

/** Recognises an IPv4 packet that was seen on one link when it comes by on another, a hop later. */
export class Forwarding {
  private readonly recent = new Int32Array(SLOTS * Word.Count);

  /**
   * Notes a packet, of which the header and eight octets from `payload` on were captured. A sender is twice its row,
   * plus its side. Returns the one who sent the packet a hop earlier, or NOT_FORWARDED.
   */
  senderBefore(sender: number, bytes: DataView, at: number, payload: number, time: number): number {
    const { recent } = this;
    const source = bytes.getInt32(at + 12);
    const ttl = bytes.getUint8(at + 8);
    // The length and the identification, the addresses, and the start of the transport header.
    const ofHeader = mix(mix(mix(0, bytes.getInt32(at + 2)), source), bytes.getInt32(at + 16));
    const hash = mix(mix(ofHeader, bytes.getInt32(payload)), bytes.getInt32(payload + 4));
    const slot = (hash & (SLOTS - 1)) * Word.Count;
    const before = recent[slot + Word.Sender];
    const isSame = recent[slot + Word.Hash] === hash && recent[slot + Word.Source] === source;
    const isNextHop = recent[slot + Word.Ttl] === ttl + 1 && (time - recent[slot + Word.Time]) >>> 0 <= TRANSIT_MS;
    recent[slot + Word.Hash] = hash;
    recent[slot + Word.Source] = source;
    recent[slot + Word.Ttl] = ttl;
    recent[slot + Word.Sender] = sender;
    recent[slot + Word.Time] = time;
    return isSame && isNextHop && before >> 1 !== sender >> 1 ? before : NOT_FORWARDED;
  }
}
