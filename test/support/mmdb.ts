// Writes a file in the MaxMind DB format, with records of 32 bits.
import { parseNetwork } from "../../src/snmp/access/network.ts";

const [STRING, UINT32, MAP] = [2, 6, 7];

const control = (type, size) => Buffer.from(size < 29 ? [(type << 5) | size] : [(type << 5) | 29, size - 29]);
const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");

/** A Buffer is taken as it is. */
function encoded(value) {
  if (Buffer.isBuffer(value)) return value;
  if (typeof value === "number") return Buffer.concat([control(UINT32, 4), word(value)]);
  if (typeof value === "string") return Buffer.concat([control(STRING, Buffer.byteLength(value)), Buffer.from(value)]);
  const entries = Object.entries(value);
  return Buffer.concat([control(MAP, entries.length), ...entries.flat().map(encoded)]);
}

/** `records` are by network, and no network lies in another. In a tree of IPv6, IPv4 is under ::/96. */
export function mmdb(records, metadata = {}) {
  const { ip_version = 6 } = metadata;
  const nodes = [[]];
  let data = Buffer.alloc(0);
  for (const [network, record] of Object.entries(records)) {
    const { octets, prefixLength } = parseNetwork(network);
    const own = Array.from({ length: prefixLength }, (_, i) => (octets[i >> 3] >> (7 - (i & 7))) & 1);
    const bits = [...Array(ip_version === 6 ? 128 - 8 * octets.length : 0).fill(0), ...own];
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) {
      node[bit] ??= { node: nodes.push([]) - 1 };
      node = nodes[node[bit].node];
    }
    node[bits.at(-1)] = { offset: data.length };
    data = Buffer.concat([data, encoded(record)]);
  }
  const link = (to) => word(to ? (to.node ?? nodes.length + 16 + to.offset) : nodes.length);
  return Buffer.concat([
    ...nodes.flatMap(([zero, one]) => [link(zero), link(one)]),
    Buffer.alloc(16),
    data,
    Buffer.from("\xab\xcd\xefMaxMind.com", "latin1"),
    encoded({ binary_format_major_version: 2, node_count: nodes.length, record_size: 32, ip_version, ...metadata }),
  ]);
}
