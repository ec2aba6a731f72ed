import { SocketAddress } from "node:net";

/** Of four octets or sixteen, in the shortest form. */
export function formatIp(octets: Uint8Array): string {
  if (octets.length === 4) return octets.join(".");
  const groups = Buffer.from(octets)
    .toString("hex")
    .replace(/.{4}(?!$)/g, "$&:");
  return new SocketAddress({ address: groups, family: "ipv6" }).address;
}

export function formatIPv4(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join(".");
}
