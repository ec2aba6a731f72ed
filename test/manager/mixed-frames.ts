// Frames in all the shapes that conditions must see through. What each holds is known from how it was built.
import fc from "fast-check";
import { ethernetFrame, halfWords } from "../../src/codec/frame-builder.ts";
import { station } from "../support/captures.ts";
import { ipOf, packet } from "../support/ip.ts";

const pair = (...choices) => fc.tuple(fc.constantFrom(...choices), fc.constantFrom(...choices));
const some = (...choices) => fc.oneof(fc.constant([]), fc.subarray(choices, { minLength: 1, maxLength: 2 }));

export const shapes = fc.record({
  macs: pair(1, 2, 3),
  tags: fc.array(
    fc.record({ tpid: fc.constantFrom(0x8100, 0x88a8, 0x9100), tci: fc.constantFrom(0, 7, 0xa007, 300) }),
    {
      maxLength: 3,
    },
  ),
  version: fc.constantFrom(4, 4, 6, 6, undefined),
  wrapper: fc.constantFrom("none", "none", "none", "none", "mpls", "pppoe", "snap"),
  hosts: pair(1, 2, 0x101),
  protocol: fc.constantFrom(6, 17),
  ports: pair(53, 80, 50_000),
  /** IPv4 options, or an IPv6 extension header, in units of eight octets. */
  extra: fc.constantFrom(0, 0, 1, 5),
  size: fc.constantFrom(0, 100, 1400),
});

export const conditionLists = fc.record({
  macs: some(station(1), station(2)),
  etherTypes: fc.oneof(fc.constant([]), some(0x0800, 0x86dd, 0x88b5, 0x8864, 0x88a8)),
  vlans: some(0, 7, 300),
  ips: some(
    { octets: ipOf(1), prefixLength: 32 },
    { octets: ipOf(0), prefixLength: 30 },
    { octets: ipOf(2, 6), prefixLength: 128 },
    { octets: ipOf(0x100, 6), prefixLength: 121 },
  ),
  ports: some(53, 80),
});

function withExtra(ip, version, size, header = 60, contents = Buffer.alloc(size)) {
  if (size === 0) return ip;
  if (version === 4) {
    const whole = Buffer.concat([ip.subarray(0, 20), Buffer.alloc(size, 1), ip.subarray(20)]);
    whole[0] += size / 4;
    whole.writeUInt16BE(whole.length, 2);
    return whole;
  }
  const whole = Buffer.concat([ip.subarray(0, 40), contents, ip.subarray(40)]);
  whole.set([ip[6], size / 8 - 1], 40);
  whole[6] = header;
  whole.writeUInt16BE(whole.length - 40, 4);
  return whole;
}

function outerType({ version, wrapper }) {
  if (!version) return 0x88b5;
  return { none: version === 4 ? 0x0800 : 0x86dd, mpls: 0x8847, pppoe: 0x8864, snap: 1500 }[wrapper];
}

export function build(shape) {
  const { macs, tags, version, wrapper, hosts, protocol, ports, extra, size } = shape;
  const plain = packet({
    from: hosts[0],
    to: hosts[1],
    version: version ?? 4,
    protocol,
    ports,
    data: Buffer.alloc(size, 7),
  });
  const ip = withExtra(plain, version ?? 4, 8 * extra);
  const header = {
    none: [],
    mpls: [1, 0x0140],
    pppoe: [0x1100, 1, ip.length + 2, version === 4 ? 0x21 : 0x57],
    snap: [0xaaaa, 0x0300, 0, version === 4 ? 0x0800 : 0x86dd],
  }[wrapper];
  const payload = Buffer.concat([halfWords(...header), ip]);
  const type = wrapper === "snap" && version ? payload.length : outerType(shape);
  return ethernetFrame({ source: station(macs[0]), destination: station(macs[1]), tags, type, payload });
}

/** A UDP datagram of 3000 octets, as three frames. */
export function fragments({ version, ports, id }) {
  const whole = packet({ version, ports, data: Buffer.alloc(2992, 0x35) });
  const size = version === 4 ? 20 : 40;
  return [0, 1000, 2000].map((offset) => {
    const more = offset < 2000 ? 1 : 0;
    let ip = Buffer.concat([whole.subarray(0, size), whole.subarray(size + offset, size + offset + 1000)]);
    if (version === 4) ip.set(halfWords(ip.length, id, (more << 13) | (offset / 8)), 2);
    else ip = withExtra(ip, 6, 8, 44, halfWords(0, offset | more, 0, id));
    return ethernetFrame({
      source: station(1),
      destination: station(2),
      type: version === 4 ? 0x0800 : 0x86dd,
      payload: ip,
    });
  });
}

export const NO_CONDITIONS = { macs: [], etherTypes: [], vlans: [], ips: [], ports: [] };

const bitsOf = (address) => [...address].map((octet) => octet.toString(2).padStart(8, "0")).join("");

export function isMeant(shape, { macs, etherTypes, vlans, ips, ports }) {
  const meets = (wanted, test) => wanted.length === 0 || wanted.some(test);
  const addresses = shape.version ? shape.hosts.map((host) => bitsOf(ipOf(host, shape.version))) : [];
  return (
    meets(macs, (mac) => shape.macs.includes(mac[5])) &&
    meets(etherTypes, (type) => type === outerType(shape) || shape.tags.some(({ tpid }) => tpid === type)) &&
    meets(vlans, (vlan) => shape.tags.some(({ tci }) => tci % 4096 === vlan)) &&
    meets(ips, ({ octets: address, prefixLength: bits }) =>
      addresses.some((each) => each.length === 8 * address.length && each.startsWith(bitsOf(address).slice(0, bits))),
    ) &&
    meets(ports, (port) => shape.version && shape.ports.includes(port))
  );
}
