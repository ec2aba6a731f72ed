// Neighbours as people read them.

import { isUtf8 } from "node:buffer";
import { Ethernet, formatMac } from "../../codec/ethernet.ts";
import { formatIp } from "../../codec/ip-address.ts";
import { AddressFamily, type Identifier, type LldpName } from "../../codec/lldp.ts";
import type { Departure, Neighbour } from "./neighbours.ts";

/** The strings come from the wire, and may hold any character: escape them for wherever they are shown. */
export interface NeighbourSummary {
  readonly ifIndex: number;
  readonly status: "present" | Departure;
  readonly chassisIdSubtype: LldpName<"chassis">;
  readonly chassisId: string;
  readonly portIdSubtype: LldpName<"port">;
  readonly portId: string;
  readonly portDescription: string;
  readonly systemName: string;
  readonly systemDescription: string;
  /** The capabilities that are enabled. */
  readonly capabilities: readonly LldpName<"capability">[];
  readonly managementAddresses: readonly string[];
  /** On the data clock. */
  readonly lastHeardSeconds: number;
}

const IP_SIZES = new Map([
  [AddressFamily.IPv4, 4],
  [AddressFamily.IPv6, 16],
]);

/** Some systems send the zero that ends a C string. Octets that are no UTF-8 become U+FFFD. */
function asText(octets: Uint8Array | undefined): string {
  return new TextDecoder().decode(octets?.subarray(0, octets.findLastIndex((octet) => octet !== 0) + 1));
}

function addressText(family: number, address: Uint8Array): string {
  return address.length === IP_SIZES.get(family) ? formatIp(address) : formatMac(address);
}

/** What is neither an address nor text is given in hexadecimal. */
function identifierText({ subtype, id }: Identifier<string>): string {
  if (subtype === "macAddress" && id.length === Ethernet.AddressSize) return formatMac(id);
  if (subtype === "networkAddress" && IP_SIZES.has(id[0])) return addressText(id[0], id.subarray(1));
  return isUtf8(id) && /^\P{Cc}+$/u.test(asText(id)) ? asText(id) : formatMac(id);
}

export function summarise(ifIndex: number, neighbour: Neighbour, status: NeighbourSummary["status"]): NeighbourSummary {
  const { chassis, port, capabilities, addresses, ...texts } = neighbour.advertisement;
  return {
    ifIndex,
    status,
    chassisIdSubtype: chassis.subtype,
    chassisId: identifierText(chassis),
    portIdSubtype: port.subtype,
    portId: identifierText(port),
    portDescription: asText(texts.portDescription),
    systemName: asText(texts.systemName),
    systemDescription: asText(texts.systemDescription),
    capabilities: capabilities?.enabled ?? [],
    managementAddresses: addresses.map(({ family, address }) => addressText(family, address)),
    lastHeardSeconds: Math.round(neighbour.heardAt) / 1000,
  };
}
