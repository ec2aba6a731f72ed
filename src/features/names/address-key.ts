// IP and MAC addresses as the keys of name tables.
import { formatIp } from "../../codec/ip-address.ts";
import { ADDRESS_WORDS, isIPv4, setIPv4 } from "../../codec/naming/binding.ts";

export const HOLDER_WORDS = 2;

/** Fills `key` from four octets or sixteen, and returns it. */
export function addressKey(octets: Uint8Array, key: Int32Array = new Int32Array(ADDRESS_WORDS)): Int32Array {
  for (let i = 0; i < octets.length; i += 4) {
    key[i >> 2] = (octets[i] << 24) | (octets[i + 1] << 16) | (octets[i + 2] << 8) | octets[i + 3];
  }
  if (octets.length === 4) setIPv4(key, 0, key[0]);
  return key;
}

export function addressOfKey(words: Int32Array, at: number): Uint8Array {
  const octets = Buffer.allocUnsafe(4 * ADDRESS_WORDS);
  for (let i = 0; i < ADDRESS_WORDS; i++) octets.writeInt32BE(words[at + i], 4 * i);
  return isIPv4(words, at) ? octets.subarray(12) : octets;
}

export function addressText(words: Int32Array, at: number): string {
  return formatIp(addressOfKey(words, at));
}

/** Fills `key`, and returns it. */
export function holderKey(holder: number, key: Int32Array): Int32Array {
  key[0] = Math.floor(holder / 2 ** 32);
  key[1] = holder % 2 ** 32;
  return key;
}

export function holderOfKey(words: Int32Array, at: number): number {
  return words[at] * 2 ** 32 + (words[at + 1] >>> 0);
}
