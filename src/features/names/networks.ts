import { ADDRESS_WORDS } from "../../codec/naming/binding.ts";
import { parseNetwork } from "../../snmp/access/network.ts";
import { addressKey } from "./address-key.ts";
import type { ConfiguredNetwork } from "./name-settings.ts";

/** Private (RFC 1918 and 4193), link-local and loopback addresses. */
const LOCAL_BY_DEFAULT = "10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 169.254.0.0/16 127.0.0.0/8 fc00::/7 fe80::/10 ::1";

export interface NetworkInfo {
  readonly name: string | null;
  readonly isLocal: boolean;
}

interface Prefix extends NetworkInfo {
  readonly words: Int32Array;
  readonly masks: Int32Array;
  /** Of the address as it is mapped into IPv6. */
  readonly length: number;
}

const ELSEWHERE: NetworkInfo = { name: null, isLocal: false };

function prefixesOf({ name, prefixes, isLocal }: ConfiguredNetwork): Prefix[] {
  return prefixes
    .map(({ octets, prefixLength }) => ({ words: addressKey(octets), length: 128 - 8 * octets.length + prefixLength }))
    .map(({ words, length }) => {
      const masks = words.map((_, i) => -(2 ** (32 - Math.min(Math.max(length - 32 * i, 0), 32))));
      return { name: name ?? null, isLocal, words, masks, length };
    });
}

/** The networks of the config file, longest prefix first, and after them those that are local by default. */
export class Networks {
  private readonly prefixes: readonly Prefix[];

  constructor(configured: readonly ConfiguredNetwork[]) {
    const defaults = LOCAL_BY_DEFAULT.split(" ").flatMap((text) => parseNetwork(text) ?? []);
    this.prefixes = [
      ...configured.flatMap(prefixesOf).sort((a, b) => b.length - a.length),
      ...prefixesOf({ prefixes: defaults, isLocal: true }),
    ];
  }

  /** The text is in lower case. */
  hasName(text: string): boolean {
    return this.prefixes.some(({ name }) => name?.toLowerCase().includes(text));
  }

  of(address: Int32Array): NetworkInfo {
    for (const prefix of this.prefixes) {
      let difference = 0;
      for (let i = 0; i < ADDRESS_WORDS; i++) difference |= (address[i] ^ prefix.words[i]) & prefix.masks[i];
      if (difference === 0) return prefix;
    }
    return ELSEWHERE;
  }
}
