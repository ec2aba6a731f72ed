import { isIP, isIPv6, SocketAddress } from "node:net";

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

export function formatEndpoint({ address, port }: Endpoint): string {
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

function shortest(address: string): string {
  return isIPv6(address) ? new SocketAddress({ address, family: "ipv6" }).address : address;
}

export function isLoopback({ address }: Endpoint): boolean {
  return address.startsWith("127.") || shortest(address) === "::1";
}

export function isWildcard({ address }: Endpoint): boolean {
  return address === "0.0.0.0" || shortest(address) === "::";
}
