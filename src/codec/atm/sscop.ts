// SSCOP (ITU-T Q.2110), which carries signalling over AAL5. A PDU ends in a word that says what it is:
//
//   | pad length 2 | reserved 2 | type 4 | sequence number 24 |
import { crc32 } from "../crc32.ts";

export enum SscopType {
  Begin = 1,
  Resynchronise = 5,
  SequencedData = 8,
  ErrorRecovery = 9,
}

/** How many PDUs back a retransmission is known for one. */
const WINDOW = 1024;

/** Follows both directions of one signalling channel, and lets each message through once. */
export class Sscop {
  /** By direction and sequence number. The contents count too, in case the start of a new connection was missed. */
  private readonly seen = new Map<number, { sequence: number; crc: number }>();

  /** The message that a PDU holds, borrowed from it; or why there is none. */
  receive(direction: number, pdu: Buffer): Buffer | "control" | "repeated" | "damaged" {
    if (pdu.length < 4 || pdu.length % 4 !== 0) return "damaged";
    const trailer = pdu.readUInt32BE(pdu.length - 4);
    const type = (trailer >>> 24) & 0x0f;
    if (type === SscopType.Begin || type === SscopType.Resynchronise || type === SscopType.ErrorRecovery)
      this.seen.clear();
    if (type !== SscopType.SequencedData) return type === 0 ? "damaged" : "control";

    const length = pdu.length - 4 - (trailer >>> 30);
    if (length < 0) return "damaged";
    const sequence = trailer & 0xff_ffff;
    const crc = crc32(new DataView(pdu.buffer, pdu.byteOffset), 0, length);
    const slot = direction * WINDOW + (sequence % WINDOW);
    const before = this.seen.get(slot);
    if (before?.sequence === sequence && before.crc === crc) return "repeated";
    this.seen.set(slot, { sequence, crc });
    return pdu.subarray(0, length);
  }
}
