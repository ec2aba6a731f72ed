// Builds DNS and mDNS messages (RFC 1035, 4.1, and RFC 6762), for the demo and the benchmarks. Their ID is 0.
import { halfWords } from "../frame-builder.ts";

export enum DnsType {
  A = 1,
  Ptr = 12,
  Aaaa = 28,
}

export enum DnsFailure {
  ServerFailure = 2,
  NameError = 3,
}

const [QUERY, ANSWER, AUTHORITATIVE_ANSWER] = [0x0100, 0x8180, 0x8400];
const [CLASS_IN, CACHE_FLUSH] = [1, 0x8000];
const POINTER_TO_QUESTION = 0xc00c;
const TTL_SECONDS = 300;

export const addressType = (ip: Uint8Array): DnsType => (ip.length === 4 ? DnsType.A : DnsType.Aaaa);

function labels(name: string): Buffer {
  return Buffer.concat([...name.split("."), ""].map((label) => Buffer.from([label.length, ...Buffer.from(label)])));
}

function addressRecord(owner: Uint8Array, recordClass: number, ip: Uint8Array): Buffer {
  return Buffer.concat([owner, halfWords(addressType(ip), recordClass, 0, TTL_SECONDS, ip.length), ip]);
}

function message(flags: number, name: string, type: DnsType, answers: readonly Buffer[] = []): Buffer {
  const header = halfWords(0, flags, 1, answers.length, 0, 0);
  return Buffer.concat([header, labels(name), halfWords(type, CLASS_IN), ...answers]);
}

export const dnsQuery = (name: string, type: DnsType): Buffer => message(QUERY, name, type);

export const dnsFailure = (name: string, type: DnsType, code: DnsFailure): Buffer => message(ANSWER | code, name, type);

/** The addresses are all of four octets, or all of sixteen. */
export function dnsAnswer(name: string, ...ips: readonly Uint8Array[]): Buffer {
  const records = ips.map((ip) => addressRecord(halfWords(POINTER_TO_QUESTION), CLASS_IN, ip));
  return message(ANSWER, name, addressType(ips[0]), records);
}

export const mdnsQuery = (name: string, type: DnsType): Buffer => message(0, name, type);

/** A response that nobody asked for: RFC 6762, 8.3. */
export function mdnsAnnouncement(name: string, ...ips: readonly Uint8Array[]): Buffer {
  const records = ips.map((ip) => addressRecord(labels(name), CLASS_IN | CACHE_FLUSH, ip));
  return Buffer.concat([halfWords(0, AUTHORITATIVE_ANSWER, 0, records.length, 0, 0), ...records]);
}
