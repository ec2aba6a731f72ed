// The protocols whose response times can be measured, and a key by which to find one from a server's port.
import { EtherType } from "../../../codec/ethernet.ts";
import { IpProtocol } from "../../../codec/layers.ts";
import { isOverIp, type Path } from "./protocol-tree.ts";

const DNS_PORT = 53;

/** Stands for the transport protocol itself. */
export const ANY_PORT = 1 << 16;

/** TCP, each of its ports, and DNS over UDP. */
export function isTimed(path: Path): boolean {
  const [, , protocol, port] = path;
  return isOverIp(path) && (protocol === IpProtocol.Tcp || (protocol === IpProtocol.Udp && port === DNS_PORT));
}

export function serviceKey(ipVersion: 4 | 6, ipProtocol: number, port: number): number {
  return (ipVersion << 25) | (ipProtocol << 17) | port;
}

export function serviceKeyOf([, etherType, protocol, port = ANY_PORT]: Path): number {
  return serviceKey(etherType === EtherType.IPv4 ? 4 : 6, protocol, port);
}
