import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";
import type { Network } from "../../../snmp/access/network.ts";
import { addressKey } from "../../names/address-key.ts";

/** An address or a network, in the form in which the index and a StoredFrame have addresses. */
export class Prefix {
  readonly words: Int32Array;
  readonly ipVersion: number;
  readonly isAddress: boolean;
  private readonly masks: Int32Array;

  constructor({ octets, prefixLength }: Network) {
    const length = 128 - 8 * octets.length + prefixLength;
    this.words = addressKey(octets);
    this.masks = this.words.map((_, i) => -(2 ** (32 - Math.min(Math.max(length - 32 * i, 0), 32))));
    this.ipVersion = octets.length === 4 ? 4 : 6;
    this.isAddress = length === 128;
  }

  holds(addresses: Int32Array, at: number): boolean {
    const { words, masks } = this;
    for (let i = ADDRESS_WORDS - 1; i >= 0; i--) if ((addresses[at + i] ^ words[i]) & masks[i]) return false;
    return true;
  }
}
