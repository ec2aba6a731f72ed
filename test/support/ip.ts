// IP frames, and the indexes under which RMON2 lists them.
import { ethernetFrame, halfWords, ipPacket } from "../../src/codec/frame-builder.ts";
import { station } from "./captures.ts";

/** Local indexes of the protocol directory. */
export const [ETHER2, LLC, IP, IPV6, IP_TCP, IP_UDP] = [1, 2, 3, 4, 5, 6];
export const childOf = (parent, selector) => 100_000 * parent + selector;

export function ipOf(host, version = 4) {
  return version === 4
    ? Buffer.from([10, host >> 16, host >> 8, host])
    : halfWords(0x2001, 0xdb8, 0, 0, 0, 0, host >> 16, host);
}

/** Some hosts' addresses after their network protocol, as in an index. */
export function ipIndex(version, ...hosts) {
  return [
    version === 4 ? IP : IPV6,
    ...hosts.flatMap((host) => [ipOf(host, version).length, ...ipOf(host, version)]),
  ].join(".");
}

export function packet({
  from = 1,
  to = 2,
  version = 4,
  protocol = 17,
  ports = [50_000, 53],
  data = Buffer.alloc(18),
} = {}) {
  return ipPacket(
    protocol,
    { ip: ipOf(from, version), port: ports[0] },
    { ip: ipOf(to, version), port: ports[1] },
    data,
  );
}

export function framed(type, ...parts) {
  return ethernetFrame({ source: station(1), destination: station(2), type, payload: Buffer.concat(parts) });
}

export function ipFrame({ source = station(1), destination = station(2), tags = [], ...fields } = {}) {
  return ethernetFrame({
    source,
    destination,
    tags,
    type: fields.version === 6 ? 0x86dd : 0x0800,
    payload: packet(fields),
  });
}
