// IPv6 router advertisements (RFC 4861, section 4.2), with the preference of RFC 4191 and the interval of RFC 6275.
//
//   | type | code | checksum (2) | hop limit | flags | lifetime (2) | reachable time (4) | retransmission timer (4) |
//   option:  | type | length, in units of 8 octets | value |

export const IPV6_HEADER_SIZE = 40;
export const ROUTER_SOLICITATION = 133;
export const ROUTER_ADVERTISEMENT = 134;

const FIXED_SIZE = 16;
const PREFIX_OPTION = 3;
const PREFIX_OPTION_SIZE = 32;
const INTERVAL_OPTION = 7;
/** The reserved value counts as medium. */
const PREFERENCES = ["medium", "high", "medium", "low"] as const;

export interface AdvertisedPrefix {
  /** Sixteen octets. */
  readonly address: Uint8Array;
  readonly length: number;
  readonly isOnLink: boolean;
  readonly isAutonomous: boolean;
  /** Both in seconds. */
  readonly validLifetime: number;
  readonly preferredLifetime: number;
}

export interface Advertisement {
  readonly isMulticast: boolean;
  readonly isManaged: boolean;
  readonly hasOtherConfig: boolean;
  readonly preference: (typeof PREFERENCES)[number];
  /** In seconds. */
  readonly lifetime: number;
  /** These three are in milliseconds. The first two are 0 if the router does not say. */
  readonly reachableTime: number;
  readonly retransmitInterval: number;
  readonly maxInterval: number | undefined;
  readonly prefixes: readonly AdvertisedPrefix[];
}

function prefixIn(option: Buffer): AdvertisedPrefix {
  return {
    address: Uint8Array.from(option.subarray(16)),
    length: option[2],
    isOnLink: (option[3] & 0x80) !== 0,
    isAutonomous: (option[3] & 0x40) !== 0,
    validLifetime: option.readUInt32BE(4),
    preferredLifetime: option.readUInt32BE(8),
  };
}

/** Of an IPv6 packet without extension headers. Undefined if it is cut short, or an option's length is impossible. */
export function parseAdvertisement(packet: Buffer): Advertisement | undefined {
  if (packet.length < IPV6_HEADER_SIZE + FIXED_SIZE) return undefined;
  const end = IPV6_HEADER_SIZE + packet.readUInt16BE(4);
  if (end > packet.length || end < IPV6_HEADER_SIZE + FIXED_SIZE) return undefined;
  const message = packet.subarray(IPV6_HEADER_SIZE, end);
  const prefixes: AdvertisedPrefix[] = [];
  let maxInterval: number | undefined;
  for (let at = FIXED_SIZE, size = 0; at < message.length; at += size) {
    size = 8 * (message.at(at + 1) ?? 0);
    if (size === 0 || at + size > message.length) return undefined;
    if (message[at] === INTERVAL_OPTION) maxInterval = message.readUInt32BE(at + 4);
    if (message[at] === PREFIX_OPTION && size === PREFIX_OPTION_SIZE)
      prefixes.push(prefixIn(message.subarray(at, at + size)));
  }
  return {
    isMulticast: packet[24] === 0xff,
    isManaged: (message[5] & 0x80) !== 0,
    hasOtherConfig: (message[5] & 0x40) !== 0,
    preference: PREFERENCES[(message[5] >> 3) & 3],
    lifetime: message.readUInt16BE(6),
    reachableTime: message.readUInt32BE(8),
    retransmitInterval: message.readUInt32BE(12),
    maxInterval,
    prefixes,
  };
}
