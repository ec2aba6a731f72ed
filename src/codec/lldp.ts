// An LLDPDU (IEEE 802.1AB) is a list of TLVs: | type: 7 bits | length: 9 bits | value ... |

export const LLDP_ETHER_TYPE = 0x88cc;

export enum Tlv {
  End = 0,
  ChassisId = 1,
  PortId = 2,
  TimeToLive = 3,
  PortDescription = 4,
  SystemName = 5,
  SystemDescription = 6,
  Capabilities = 7,
  ManagementAddress = 8,
  Organisational = 127,
}

/** Subtypes are numbered from 1, and capability bits from 0. */
// biome-ignore format: a list a line
export const LLDP_NAMES = {
  chassis: ["chassisComponent", "interfaceAlias", "portComponent", "macAddress", "networkAddress", "interfaceName", "local"],
  port: ["interfaceAlias", "portComponent", "macAddress", "networkAddress", "interfaceName", "agentCircuitId", "local"],
  numbering: ["unknown", "ifIndex", "systemPortNumber"],
  capability: ["other", "repeater", "bridge", "wlanAccessPoint", "router", "telephone", "docsisCableDevice", "stationOnly"],
} as const;

export type LldpName<List extends keyof typeof LLDP_NAMES> = (typeof LLDP_NAMES)[List][number];

/** IANA's address family numbers. */
export enum AddressFamily {
  IPv4 = 1,
  IPv6 = 2,
}

export interface Identifier<Subtype> {
  readonly subtype: Subtype;
  readonly id: Uint8Array;
}

export interface ManagementAddress {
  readonly family: number;
  readonly address: Uint8Array;
  readonly numbering: LldpName<"numbering">;
  readonly interfaceNumber: number;
  /** The contents of a BER object identifier, unchecked. */
  readonly oid: Uint8Array;
}

interface OrganisationalTlv {
  readonly oui: Uint8Array;
  readonly subtype: number;
  readonly value: Uint8Array;
}

/** What a system says about itself. Its strings are any octets at all. */
export interface Advertisement {
  chassis: Identifier<LldpName<"chassis">>;
  port: Identifier<LldpName<"port">>;
  portDescription?: Uint8Array;
  systemName?: Uint8Array;
  systemDescription?: Uint8Array;
  capabilities?: { supported: readonly LldpName<"capability">[]; enabled: readonly LldpName<"capability">[] };
  addresses: ManagementAddress[];
  /** The values of TLVs with a reserved type, by that type. */
  unknown: Map<number, Uint8Array>;
  organisational: OrganisationalTlv[];
}

export interface Lldpdu {
  readonly advertisement: Advertisement;
  /** In seconds; 0 announces a shutdown. */
  readonly timeToLive: number;
  /** TLVs that were left out: faulty ones, and sound ones beyond our limits. */
  faultyTlvs: number;
  excessTlvs: number;
  unrecognisedTlvs: number;
}

/** For the addresses of one LLDPDU, and for its organisational TLVs. */
const MAX_LIST_LENGTH = 64;
const MAX_STRING = 255;
const MAX_ADDRESS = 31;
const MAX_OID = 128;

/** A TLV that is too short for its fields, or repeats a mandatory one, makes the whole frame invalid. */
type Verdict = "kept" | "faulty" | "excess" | "invalid";

export function bareAdvertisement({ chassis, port }: Pick<Advertisement, "chassis" | "port">): Advertisement {
  return { chassis, port, addresses: [], unknown: new Map(), organisational: [] };
}

/** A TLV that runs past the end has no value, and is the last. */
function* tlvsOf(pdu: Buffer): Generator<{ type: number; value?: Buffer }, undefined> {
  for (let at = 0; at + 2 <= pdu.length && pdu[at] >> 1 !== Tlv.End; ) {
    const end = at + 2 + (pdu.readUInt16BE(at) & 0x1ff);
    yield { type: pdu[at] >> 1, value: end <= pdu.length ? pdu.subarray(at + 2, end) : undefined };
    at = end;
  }
}

function identifier<Subtype>(subtypes: readonly Subtype[], value: Buffer | undefined): Identifier<Subtype> | undefined {
  if (!value || value.length < 2 || value.length > 1 + MAX_STRING) return undefined;
  return value[0] >= 1 && value[0] <= subtypes.length
    ? { subtype: subtypes[value[0] - 1], id: value.subarray(1) }
    : undefined;
}

function addString(
  into: Advertisement,
  key: "portDescription" | "systemName" | "systemDescription",
  value: Buffer,
): Verdict {
  if (into[key] || value.length > MAX_STRING) return "faulty";
  into[key] = value;
  return "kept";
}

function addCapabilities(into: Advertisement, value: Buffer): Verdict {
  if (value.length < 4) return "invalid";
  const [supported, enabled] = [value.readUInt16BE(0), value.readUInt16BE(2)];
  if (into.capabilities || enabled & ~supported) return "faulty";
  const named = (bits: number): LldpName<"capability">[] => LLDP_NAMES.capability.filter((_, bit) => bits & (1 << bit));
  into.capabilities = { supported: named(supported), enabled: named(enabled) };
  return "kept";
}

/** | length | family | address ... | numbering | interface number: 4 | length | OID ... | */
function addAddress({ addresses }: Advertisement, value: Buffer): Verdict {
  const addressEnd = 1 + (value.at(0) ?? 0);
  const oidStart = addressEnd + 6;
  if (value.length < oidStart || value.length < oidStart + value[oidStart - 1]) return "invalid";
  const [family, address] = [value[1], value.subarray(2, addressEnd)];
  const oid = value.subarray(oidStart, oidStart + value[oidStart - 1]);
  if (address.length < 1 || address.length > MAX_ADDRESS || oid.length > MAX_OID) return "faulty";
  const isRepeat = addresses.some((other) => other.family === family && address.equals(other.address));
  if (isRepeat || addresses.length === MAX_LIST_LENGTH) return "excess";
  const numbering = LLDP_NAMES.numbering[value[addressEnd] - 1] ?? "unknown";
  addresses.push({ family, address, numbering, interfaceNumber: value.readInt32BE(addressEnd + 1), oid });
  return "kept";
}

function addOrganisational({ organisational }: Advertisement, value: Buffer): Verdict {
  if (value.length < 4) return "invalid";
  // LLDP-MIB has no index for subtype 0.
  if (value[3] === 0 || organisational.length === MAX_LIST_LENGTH) return "excess";
  organisational.push({ oui: value.subarray(0, 3), subtype: value[3], value: value.subarray(4) });
  return "kept";
}

function addTlv(lldpdu: Lldpdu, type: number, value: Buffer): Verdict {
  const into = lldpdu.advertisement;
  switch (type) {
    case Tlv.ChassisId:
    case Tlv.PortId:
    case Tlv.TimeToLive:
      return "invalid";
    case Tlv.PortDescription:
      return addString(into, "portDescription", value);
    case Tlv.SystemName:
      return addString(into, "systemName", value);
    case Tlv.SystemDescription:
      return addString(into, "systemDescription", value);
    case Tlv.Capabilities:
      return addCapabilities(into, value);
    case Tlv.ManagementAddress:
      return addAddress(into, value);
    case Tlv.Organisational:
      return addOrganisational(into, value);
    default:
      lldpdu.unrecognisedTlvs++;
      into.unknown.set(type, value);
      return "kept";
  }
}

/** Undefined if the LLDPDU is invalid. The result borrows from `pdu`. */
export function decodeLldpdu(pdu: Buffer): Lldpdu | undefined {
  const tlvs = tlvsOf(pdu);
  const mandatory = (type: Tlv): Buffer | undefined => {
    const tlv = tlvs.next().value;
    return tlv?.type === type ? tlv.value : undefined;
  };
  const chassis = identifier(LLDP_NAMES.chassis, mandatory(Tlv.ChassisId));
  const port = identifier(LLDP_NAMES.port, mandatory(Tlv.PortId));
  const ttl = mandatory(Tlv.TimeToLive);
  if (!chassis || !port || !ttl || ttl.length < 2) return undefined;

  const advertisement = bareAdvertisement({ chassis, port });
  const lldpdu = { advertisement, timeToLive: ttl.readUInt16BE(0), faultyTlvs: 0, excessTlvs: 0, unrecognisedTlvs: 0 };
  if (lldpdu.timeToLive === 0) return lldpdu;
  for (const { type, value } of tlvs) {
    const verdict = value ? addTlv(lldpdu, type, value) : "faulty";
    if (verdict === "invalid") return undefined;
    if (verdict === "faulty") lldpdu.faultyTlvs++;
    if (verdict === "excess") lldpdu.excessTlvs++;
  }
  return lldpdu;
}
