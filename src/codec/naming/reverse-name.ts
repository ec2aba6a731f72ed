// The names under which addresses are looked up: RFC 1035, 3.5, and RFC 3596, 2.5.
import type { Binding } from "./binding.ts";
import { Char, type NameText } from "./name-text.ts";

const IPV4_SUFFIX = ".in-addr.arpa";
const IPV6_SUFFIX = ".ip6.arpa";
const NIBBLES = 32;

function addIPv4(binding: Binding, { octets, length }: NameText): void {
  let address = 0;
  let parts = 0;
  let part = 0;
  for (let i = 0; i <= length - IPV4_SUFFIX.length; i++) {
    if (octets[i] === Char.Dot) {
      address |= part << (8 * parts++);
      part = 0;
    } else {
      part = 10 * part + octets[i] - Char.Zero;
      if (octets[i] < Char.Zero || octets[i] > Char.Nine || part > 0xff) return;
    }
  }
  if (parts === 4) binding.addIPv4(address);
}

/** -1 for what is no hexadecimal digit. */
function digitOf(octet: number): number {
  if (octet >= Char.Zero && octet <= Char.Nine) return octet - Char.Zero;
  return octet >= Char.LowerA && octet < Char.LowerA + 6 ? octet - Char.LowerA + 10 : -1;
}

function wordAt(octets: Uint8Array, start: number): number {
  let word = 0;
  for (let i = 0; i < 8; i++) word |= digitOf(octets[start + 2 * i]) << (4 * i);
  return word;
}

function addIPv6(binding: Binding, { octets, length }: NameText): void {
  if (length !== 2 * NIBBLES - 1 + IPV6_SUFFIX.length) return;
  for (let i = 0; i < 2 * NIBBLES; i += 2) if (digitOf(octets[i]) < 0 || octets[i + 1] !== Char.Dot) return;
  binding.add(wordAt(octets, 48), wordAt(octets, 32), wordAt(octets, 16), wordAt(octets, 0));
}

/** If the binding's finished name is that of an address, this adds the address and returns true. */
export function addReversedAddress(binding: Binding): boolean {
  const { name, count } = binding;
  if (name.endsWith(IPV4_SUFFIX)) addIPv4(binding, name);
  else if (name.endsWith(IPV6_SUFFIX)) addIPv6(binding, name);
  return binding.count > count;
}
