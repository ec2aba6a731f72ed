// LLDP frames for tests, laid out octet by octet as IEEE 802.1AB does.
import { ethernetFrame, mac } from "../../src/codec/frame-builder.ts";
import { station } from "./captures.ts";

/** Parts are text, buffers or lists of octets. */
export function tlv(type, ...parts) {
  const value = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([(type << 1) | (value.length >> 8), value.length]), value]);
}

export const END = tlv(0);

export function mandatory(chassis, { port = "ge1", ttl = 120 } = {}) {
  return [tlv(1, [4], station(chassis)), tlv(2, [5], port), tlv(3, [ttl >> 8, ttl])];
}

export function lldp(tlvs, fields = {}) {
  const addresses = { source: station(99), destination: mac("01:80:c2:00:00:0e") };
  return ethernetFrame({ ...addresses, type: 0x88cc, payload: Buffer.concat(tlvs), ...fields });
}

export function hello(chassis, options = {}, ...optional) {
  return lldp([...mandatory(chassis, options), ...optional, END]);
}

/** One of every kind. */
export const OPTIONAL_TLVS = [
  tlv(4, "uplink"),
  tlv(5, "core-1"),
  tlv(6, "a switch"),
  tlv(7, [0, 0x14, 0, 0x04]),
  tlv(8, [5, 1, 192, 0, 2, 1], [2, 0, 0, 1, 2], [3, 0x2b, 6, 1]),
  tlv(9, [1, 2]),
  tlv(127, [0, 0x80, 0xc2, 3], "one"),
  tlv(127, [0, 0x80, 0xc2, 3], "two"),
];
