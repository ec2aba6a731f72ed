import { isIP, SocketAddress } from "node:net";
import { formatIp } from "../../codec/ip-address.ts";
import { formatOid, type Oid, oid } from "./oid.ts";

/** An IP address and a UDP port. */
export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** Reads ADDR:PORT, with an IPv6 address in brackets. Returns undefined for anything else. */
export function parseEndpoint(text: string): Endpoint | undefined {
  const match = /^(?:\[([^\]]+)\]|([^:]+)):(\d{1,5})$/.exec(text);
  if (!match) return undefined;
  const address = match[2] === "localhost" ? "127.0.0.1" : (match[1] ?? match[2]);
  const port = Number(match[3]);
  return isIP(address) !== 0 && port <= 65_535 ? { address, port } : undefined;
}

/** Reads ADDR:PORT or ADDR. Returns undefined unless something can be sent there. */
export function parseDestination(text: string, defaultPort: number): Endpoint | undefined {
  const endpoint = parseEndpoint(text) ?? parseEndpoint(`${text}:${defaultPort}`);
  return endpoint && endpoint.port > 0 && !isWildcard(endpoint) ? endpoint : undefined;
}

/** Without repeats, however an address is spelled. */
export function distinctEndpoints(endpoints: readonly Endpoint[]): Endpoint[] {
  const keyOf = ({ address, port }: Endpoint): string => `${addressOctets(address)} ${address.split("%")[1]} ${port}`;
  return [...new Map(endpoints.map((each) => [keyOf(each), each])).values()];
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

function shortest(address: string): string {
  return address.includes(":") ? new SocketAddress({ address, family: "ipv6" }).address : address;
}

export function isLoopback({ address }: Endpoint): boolean {
  return address.startsWith("127.") || shortest(address) === "::1";
}

export function isWildcard({ address }: Endpoint): boolean {
  return address === "0.0.0.0" || shortest(address) === "::";
}

export function isIPv6Endpoint({ address }: Endpoint): boolean {
  return address.includes(":");
}

/** Four octets or sixteen. */
export function addressOctets(address: string): Uint8Array {
  if (!address.includes(":")) return Uint8Array.from(address.split("."), Number);
  // A URL spells any IPv6 address in hexadecimal groups alone.
  const halves = new URL(`http://[${address.split("%")[0]}]`).hostname.slice(1, -1).split("::");
  const [head, tail = ""] = halves.map((half) =>
    half.replace(/([^:]+):?/g, (_, group: string) => group.padStart(4, "0")),
  );
  return Uint8Array.from(Buffer.from(head + tail.padStart(32 - head.length, "0"), "hex"));
}

/** snmpUDPDomain (RFC 3417), then transportDomainUdpIpv4 and transportDomainUdpIpv6 (RFC 3419). */
export const UDP_DOMAINS = {
  snmpUDPDomain: "1.3.6.1.6.1.1",
  transportDomainUdpIpv4: "1.3.6.1.2.1.100.1.1",
  transportDomainUdpIpv6: "1.3.6.1.2.1.100.1.2",
};

export function toTransport(endpoint: Endpoint): { readonly domain: Oid; readonly address: Uint8Array } {
  return {
    domain: oid(isIPv6Endpoint(endpoint) ? UDP_DOMAINS.transportDomainUdpIpv6 : UDP_DOMAINS.snmpUDPDomain),
    address: Uint8Array.of(...addressOctets(endpoint.address), endpoint.port >> 8, endpoint.port),
  };
}

/** Undefined unless it is a UDP address to which something can be sent. */
export function fromTransport(domain: Oid, octets: Uint8Array): Endpoint | undefined {
  const isV6 = formatOid(domain) === UDP_DOMAINS.transportDomainUdpIpv6;
  if (!Object.values(UDP_DOMAINS).includes(formatOid(domain)) || octets.length !== (isV6 ? 18 : 6)) return undefined;
  const port = Buffer.from(octets).readUInt16BE(octets.length - 2);
  return port > 0 ? { address: formatIp(octets.subarray(0, -2)), port } : undefined;
}
