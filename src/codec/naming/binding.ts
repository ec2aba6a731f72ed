// What the parsers of this folder find: a name, and the addresses that have it.
import { NameText } from "./name-text.ts";

export enum BindingKind {
  /** A DNS answer. The name is the one that was asked for. */
  Lookup,
  /** A DNS answer with the name of an address. */
  ReverseLookup,
  Mdns,
  Llmnr,
  Netbios,
  /** A DHCP client says its name. It has no address. */
  Claim,
  /** The holder has these addresses by DHCP. The name, which may be empty, is the server's word. */
  Lease,
}

/** An address is four words. An IPv4 address is mapped into IPv6, as ::ffff:a.b.c.d. */
export const ADDRESS_WORDS = 4;
export const IPV4_MAPPED = 0xffff;
export const MOST_ADDRESSES = 32;

/** A holder is the 48 bits of a MAC address, or this and more for a DHCP client that is known by something else. */
export const FIRST_OTHER_HOLDER = 2 ** 48;
export const NO_HOLDER = 0;

export function macAt(bytes: DataView, at: number): number {
  return bytes.getUint16(at) * 2 ** 32 + bytes.getUint32(at + 2);
}

export function setIPv4(words: Int32Array, at: number, address: number): void {
  words[at] = words[at + 1] = 0;
  words[at + 2] = IPV4_MAPPED;
  words[at + 3] = address;
}

export function isIPv4(words: Int32Array, at: number): boolean {
  return (words[at] | words[at + 1]) === 0 && words[at + 2] === IPV4_MAPPED;
}

/** Not unspecified, which is what DNS filters answer, and neither multicast nor broadcast. */
function isOfOneHost(words: Int32Array, at: number): boolean {
  if (isIPv4(words, at)) return words[at + 3] !== 0 && words[at + 3] >>> 24 < 224;
  return words[at] >>> 24 !== 0xff && (words[at] | words[at + 1] | words[at + 2] | words[at + 3]) !== 0;
}

/** There is one for all parsers, and it is filled again for each finding. */
export class Binding {
  kind = BindingKind.Lookup;
  readonly name = new NameText();
  readonly addresses = new Int32Array(MOST_ADDRESSES * ADDRESS_WORDS);
  count = 0;
  holder = NO_HOLDER;

  begin(kind: BindingKind): void {
    this.kind = kind;
    this.count = this.name.length = 0;
    this.holder = NO_HOLDER;
  }

  /** This and the next two leave out an address that no host can have, and those beyond MOST_ADDRESSES. */
  addIPv4(address: number): void {
    this.add(0, 0, IPV4_MAPPED, address);
  }

  addIPv6(bytes: DataView, at: number): void {
    this.add(bytes.getInt32(at), bytes.getInt32(at + 4), bytes.getInt32(at + 8), bytes.getInt32(at + 12));
  }

  add(first: number, second: number, third: number, last: number): void {
    if (this.count === MOST_ADDRESSES) return;
    const { addresses } = this;
    const at = this.count * ADDRESS_WORDS;
    addresses[at] = first;
    addresses[at + 1] = second;
    addresses[at + 2] = third;
    addresses[at + 3] = last;
    if (isOfOneHost(addresses, at)) this.count++;
  }
}

/** The binding is borrowed. */
export type BindingListener = (binding: Binding) => void;
