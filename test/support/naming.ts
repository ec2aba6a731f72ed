// The messages that name hosts, built by their RFCs. Hosts are numbers, as `ipOf` and `station` take them.
import { halfWords } from "../../src/codec/frame-builder.ts";
import { station } from "./captures.ts";
import { flowRig } from "./flows.ts";
import { ipOf } from "./ip.ts";
import { EPOCH_US, udpFrame } from "./tcp.ts";

export const [A, CNAME, PTR, TXT, AAAA, NB, NBSTAT] = [1, 5, 12, 16, 28, 32, 33];

const octets = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** Takes dotted text, a list of labels, or octets that are a name already. */
export function wireName(name) {
  if (Buffer.isBuffer(name)) return name;
  const labels = (Array.isArray(name) ? name : name.split(".")).map((label) => Buffer.from(label));
  return octets(...labels.flatMap((label) => [[label.length], label]), [0]);
}

export const pointer = (offset) => halfWords(0xc000 | offset);

export function record(name, type, data, { ttl = 60, recordClass = 1 } = {}) {
  return octets(wireName(name), halfWords(type, recordClass, 0, ttl, data.length), data);
}

export function dnsMessage({ flags = 0x8180, question = undefined, answers = [], additions = [] }) {
  const questions = question === undefined ? [] : [wireName(question), halfWords(A, 1)];
  const header = halfWords(7, flags, questions.length / 2, answers.length, 0, additions.length);
  return octets(header, ...questions, ...answers, ...additions);
}

export function answer(name, ...addresses) {
  const answers = addresses.map((address) => record(pointer(12), address.length === 4 ? A : AAAA, address));
  return dnsMessage({ question: name, answers });
}

export function announcement(name, address, options = {}) {
  return dnsMessage({ flags: 0x8400, answers: [record(name, A, address, { recordClass: 0x8001, ...options })] });
}

export const netbiosOctets = (name, suffix) => octets(name.padEnd(15), [suffix]);

export function netbiosName(name, suffix = 0) {
  return wireName([[...netbiosOctets(name, suffix)].flatMap((octet) => [65 + (octet >> 4), 65 + (octet & 15)])]);
}

export function registration(name, address, { suffix = 0, isGroup = false } = {}) {
  const additions = [record(pointer(12), NB, octets(halfWords(isGroup ? 0x8000 : 0), address))];
  return dnsMessage({ flags: 0x2910, question: netbiosName(name, suffix), additions });
}

export const [DISCOVER, OFFER, REQUEST, ACK, NAK] = [1, 2, 3, 5, 6];

export const option = (code, ...data) => octets([code, octets(...data).length], ...data);

export function dhcp(type, client, { own = undefined, yours = undefined, options = [], file = [] } = {}) {
  const header = Buffer.alloc(236);
  header.set([[OFFER, ACK, NAK].includes(type) ? 2 : 1, 1, 6]);
  header.set(own ?? [], 12);
  header.set(yours ?? [], 16);
  header.set(station(client), 28);
  header.set(file, 108);
  return octets(header, [99, 130, 83, 99], option(53, [type]), ...options, [255]);
}

export const option6 = (code, ...data) => octets(halfWords(code, octets(...data).length), ...data);
export const dhcpv6 = (type, ...options) => octets([type, 0, 0, 1], ...options);
export const clientId = (client) => option6(1, halfWords(3, 1), station(client));
export const leased6 = (address, lifetime = 600) =>
  option6(3, Buffer.alloc(12), option6(5, address, halfWords(0, lifetime, 0, lifetime)));
export const relayed6 = (message) => octets([13], Buffer.alloc(33), option6(9, message));

/** A frame as `play` takes it. */
export function sent(seconds, from, to, ports, data = undefined, version = 4) {
  return { time: EPOCH_US + Math.round(1e6 * seconds), bytes: udpFrame({ from, to, ports, data, version }) };
}

export const RESOLVER = 250;

export function lookup(seconds, client, name, server, version = 4) {
  return sent(seconds, RESOLVER, client, [53, 40_000], answer(name, ipOf(server, version)), version);
}

export function announced(seconds, host, name, station = host) {
  const frame = sent(seconds, host, 251, [5353, 5353], announcement(name, ipOf(host)));
  frame.bytes.set([1, 0, 0x5e, 0, 0, 251]);
  frame.bytes[11] = station;
  return frame;
}

/** The request of the station `client`, and the ACK that gives it the address of `host`. */
export function lease(seconds, client, host, name = undefined) {
  return [
    sent(seconds, 0, 255, [68, 67], dhcp(REQUEST, client, { options: name ? [option(12, name)] : [] })),
    sent(seconds + 0.01, RESOLVER, host, [67, 68], dhcp(ACK, client, { yours: ipOf(host) })),
  ];
}

/** A rig that follows flows and learns names. `nameOf` gives a host's present name. */
export async function namesRig(settings = {}) {
  const probe = await flowRig({ collect: ["flows", "names"], ...settings });
  const { names } = probe.services;
  await names.start();
  const nameOf = (host, version = 4, source = probe.sources[0]) => names.hostOf(source, ipOf(host, version))?.name;
  return { ...probe, names, nameOf };
}
