// Builds LLDP frames (IEEE 802.1AB).

import { ethernetFrame, halfWords, mac } from "./frame-builder.ts";
import { type Advertisement, LLDP_ETHER_TYPE, LLDP_NAMES, type LldpName, type ManagementAddress, Tlv } from "./lldp.ts";

/** No bridge forwards it. */
const NEAREST_BRIDGE = mac("01:80:c2:00:00:0e");

export function tlv(type: number, ...parts: Uint8Array[]): Buffer {
  const value = Buffer.concat(parts);
  return Buffer.concat([halfWords((type << 9) | value.length), value]);
}

function capabilityBits(names: readonly LldpName<"capability">[]): number {
  return names.reduce((bits, name) => bits | (1 << LLDP_NAMES.capability.indexOf(name)), 0);
}

function addressTlv({ family, address, numbering, interfaceNumber, oid }: ManagementAddress): Buffer {
  const where = Uint8Array.of(address.length + 1, family, ...address, LLDP_NAMES.numbering.indexOf(numbering) + 1);
  return tlv(
    Tlv.ManagementAddress,
    where,
    halfWords(interfaceNumber >> 16, interfaceNumber),
    Uint8Array.of(oid.length),
    oid,
  );
}

export function lldpFrame(source: Uint8Array, advertisement: Advertisement, timeToLive: number): Buffer {
  const { chassis, port, capabilities, addresses, unknown, organisational } = advertisement;
  const optional = (type: Tlv, value: Uint8Array | undefined): Buffer[] => (value ? [tlv(type, value)] : []);
  const bits = capabilities && halfWords(capabilityBits(capabilities.supported), capabilityBits(capabilities.enabled));
  const payload = Buffer.concat([
    tlv(Tlv.ChassisId, Uint8Array.of(LLDP_NAMES.chassis.indexOf(chassis.subtype) + 1), chassis.id),
    tlv(Tlv.PortId, Uint8Array.of(LLDP_NAMES.port.indexOf(port.subtype) + 1), port.id),
    tlv(Tlv.TimeToLive, halfWords(timeToLive)),
    ...optional(Tlv.PortDescription, advertisement.portDescription),
    ...optional(Tlv.SystemName, advertisement.systemName),
    ...optional(Tlv.SystemDescription, advertisement.systemDescription),
    ...optional(Tlv.Capabilities, bits),
    ...addresses.map(addressTlv),
    ...[...unknown].map(([type, value]) => tlv(type, value)),
    ...organisational.map(({ oui, subtype, value }) => tlv(Tlv.Organisational, oui, Uint8Array.of(subtype), value)),
    tlv(Tlv.End),
  ]);
  return ethernetFrame({ source, destination: NEAREST_BRIDGE, type: LLDP_ETHER_TYPE, payload });
}
