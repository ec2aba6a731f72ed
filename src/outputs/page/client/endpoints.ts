// The ends of flows, as text.
import { IpProtocol } from "../../../codec/layers.ts";
import { protocolName } from "../../../features/flows/flow-text.ts";

export function hasPorts(protocol: number | null): boolean {
  return protocol === IpProtocol.Tcp || protocol === IpProtocol.Udp || protocol === IpProtocol.Sctp;
}

/** Such as "tcp 443", or "icmp". */
export function serviceText(protocol: number | null, port: number): string {
  return hasPorts(protocol) ? `${protocolName(protocol)} ${port}` : protocolName(protocol);
}
