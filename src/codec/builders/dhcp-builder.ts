// Builds DHCP messages (RFC 2131, section 2, and RFC 2132), for the demo and the benchmarks.
import { halfWords } from "../frame-builder.ts";

export interface Lease {
  readonly mac: Uint8Array;
  readonly ip: Uint8Array;
  readonly hostName: string;
  readonly serverIp: Uint8Array;
  readonly seconds: number;
}

enum Offset {
  Transaction = 4,
  ClientAddress = 12,
  YourAddress = 16,
  HardwareAddress = 28,
  Cookie = 236,
  Options = 240,
}

enum Option {
  HostName = 12,
  LeaseTime = 51,
  MessageType = 53,
  ServerId = 54,
  End = 255,
}

const [BOOT_REQUEST, BOOT_REPLY, ETHERNET] = [1, 2, 1];
const [REQUEST, ACK] = [3, 5];
const MAGIC_COOKIE = 0x6382_5363;
/** RFC 1542, 2.1. */
const LEAST_SIZE = 300;

const option = (code: Option, value: ArrayLike<number>): number[] => [code, value.length, ...Array.from(value)];

function message(operation: number, { mac, ip }: Lease, transaction: number, options: readonly number[]): Buffer {
  const octets = Buffer.alloc(Math.max(Offset.Options + options.length + 1, LEAST_SIZE));
  octets.set([operation, ETHERNET, mac.length]);
  octets.writeUint32BE(transaction, Offset.Transaction);
  octets.set(ip, Offset.ClientAddress);
  if (operation === BOOT_REPLY) octets.set(ip, Offset.YourAddress);
  octets.set(mac, Offset.HardwareAddress);
  octets.writeUint32BE(MAGIC_COOKIE, Offset.Cookie);
  octets.set([...options, Option.End], Offset.Options);
  return octets;
}

/** The request of a client that has its address, and sends from it: RFC 2131, 4.3.2. */
export function dhcpRenewal(lease: Lease, transaction: number): Buffer {
  return message(BOOT_REQUEST, lease, transaction, [
    ...option(Option.MessageType, [REQUEST]),
    ...option(Option.HostName, Buffer.from(lease.hostName)),
  ]);
}

export function dhcpAck(lease: Lease, transaction: number): Buffer {
  return message(BOOT_REPLY, lease, transaction, [
    ...option(Option.MessageType, [ACK]),
    ...option(Option.ServerId, lease.serverIp),
    ...option(Option.LeaseTime, halfWords(lease.seconds >>> 16, lease.seconds)),
  ]);
}
