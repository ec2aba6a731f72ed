// Neighbours as people read them.
import { isUtf8 } from "node:buffer";
import { Ethernet, formatMac } from "../../decode/ethernet.ts";
import { AddressFamily, type Identifier, type LldpName } from "../../decode/lldp.ts";
import { fromTransport, UDP_DOMAINS } from "../../snmp/agent/endpoint.ts";
import { oid } from "../../snmp/wire/oid.ts";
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
  /** Those that are enabled. */
  readonly capabilities: readonly LldpName<"capability">[];
  readonly managementAddresses: readonly string[];
  /** On the data clock. */
  readonly lastHeardSeconds: number;
}

const IP_DOMAINS = new Map([
  [AddressFamily.IPv4, oid(UDP_DOMAINS.transportDomainUdpIpv4)],
  [AddressFamily.IPv6, oid(UDP_DOMAINS.transportDomainUdpIpv6)],
]);

/** Some systems send the zero that ends a C string. Octets that are no UTF-8 become U+FFFD. */
function asText(octets: Uint8Array | undefined): string {
  return new TextDecoder().decode(octets?.subarray(0, octets.findLastIndex((octet) => octet !== 0) + 1));
}

function addressText(family: number, address: Uint8Array): string {
  const domain = IP_DOMAINS.get(family);
  return (domain && fromTransport(domain, Uint8Array.of(...address, 0, 1))?.address) ?? formatMac(address);
}

/** What is neither an address nor text is given in hexadecimal. */
function identifierText({ subtype, id }: Identifier<string>): string {
  if (subtype === "macAddress" && id.length === Ethernet.AddressSize) return formatMac(id);
  if (subtype === "networkAddress" && IP_DOMAINS.has(id[0])) return addressText(id[0], id.subarray(1));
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
