import { formatIPv4, formatIPv6 } from "../../codec/ip-address.ts";
import { RecordWord, Side, State, UNKNOWN_PROTOCOL, Word } from "./worker/flow-layout.ts";

/** Reads the key at the start of a record or an exchange. It is a view: `moveTo` makes it show another. */
export class FlowKey {
  words: Int32Array = new Int32Array(0);
  /** Where the event starts in `words`, and where its copy of the flow's row does. */
  at = 0;
  protected row = 0;
  /** The ifIndex of its source. */
  source = 0;

  moveTo(words: Int32Array, at: number, source: number): this {
    this.words = words;
    this.at = at;
    this.row = at + RecordWord.Row;
    this.source = source;
    return this;
  }

  get ipVersion(): 4 | 6 {
    return this.has(State.Ipv6) ? 6 : 4;
  }

  /** Null for IPv6 whose extension headers were not captured. */
  get protocol(): number | null {
    const protocol = this.words[this.row + Word.State] & State.Protocol;
    return protocol === UNKNOWN_PROTOCOL ? null : protocol;
  }

  /** Whether it is UDP to port 53, in which answers are matched to queries. */
  get isDns(): boolean {
    return this.has(State.Dns);
  }

  port(side: Side): number {
    const ports = this.words[this.row + Word.Ports];
    return side === Side.Client ? ports >>> 16 : ports & 0xffff;
  }

  /** One of the four words of a side's address, as a signed number. An IPv4 address is word 3, after three zeros. */
  addressWord(side: Side, index: number): number {
    if (index === 3) return this.words[this.row + Word.Address + side];
    return this.has(State.Ipv6) ? this.words[this.at + RecordWord.Prefixes + 3 * side + index] : 0;
  }

  /** Four octets or sixteen. */
  addressOctets(side: Side): Uint8Array {
    const octets = Buffer.alloc(16);
    for (let index = 0; index < 4; index++) octets.writeInt32BE(this.addressWord(side, index), 4 * index);
    return this.has(State.Ipv6) ? octets : octets.subarray(12);
  }

  address(side: Side): string {
    if (!this.has(State.Ipv6)) return formatIPv4(this.addressWord(side, 3));
    const word = (index: number): number => this.addressWord(side, index);
    return formatIPv6(word(0), word(1), word(2), word(3));
  }

  protected has(bits: State): boolean {
    return (this.words[this.row + Word.State] & bits) !== 0;
  }
}
