// The addresses in a row: how they read, and how they are searched. A search visits every row, so it works on the words.
import { formatIPv4, formatIp } from "../../codec/ip-address.ts";
import { macDigits } from "../../codec/mac-text.ts";
import { vendorOf } from "../../codec/vendors.ts";
import { addressIn } from "../../features/rmon2/address-keys.ts";
import { type Field, octetAt, type Row } from "../../memory/table-reader.ts";
import { type Network, parseNetwork } from "../../snmp/access/network.ts";
import { Problem } from "./problem.ts";
import type { Test } from "./scan.ts";

interface Address {
  text(row: Row): string;
  searching(search: string): Test<Row>;
  /** Throws a Problem for text that is no address of this kind. */
  isOneOf(addresses: readonly string[]): Test<Row>;
}

interface MacAddress extends Address {
  vendor(row: Row): string | null;
}

const HEX = Array.from({ length: 256 }, (_, octet) => octet.toString(16).padStart(2, "0"));

function macText(mac: number): string {
  const high = Math.floor(mac / 2 ** 24);
  const half = (bits: number): string => `${HEX[bits >> 16]}:${HEX[(bits >> 8) & 0xff]}:${HEX[bits & 0xff]}`;
  return `${half(high)}:${half(mac - high * 2 ** 24)}`;
}

function parseMac(text: string): number {
  const digits = macDigits(text);
  if (digits) return Number.parseInt(digits, 16);
  throw new Problem(400, "give MAC addresses for this list, such as 00:00:5e:00:53:01");
}

/** Takes the spellings of other tools too: 00-00-5e, 0000.5e00 and 00005e. */
function withColons(search: string): string {
  if (!/^([\da-f]{2}\.?){2,}$/.test(search)) return search.replaceAll("-", ":");
  return search.replaceAll(".", "").replace(/..(?!$)/g, "$&:");
}

/** `read` gives the address's 48 bits. */
export function macAddress(read: (row: Row) => number): MacAddress {
  return {
    text: (row) => macText(read(row)),
    vendor: (row) => vendorOf(read(row)),
    searching(search) {
      const part = withColons(search);
      const mayBeAddress = /^[\da-f:]+$/.test(part);
      const mayBeVendor = !mayBeAddress || !search.includes(":");
      return (row) =>
        (mayBeAddress && macText(read(row)).includes(part)) ||
        (mayBeVendor && (vendorOf(read(row))?.toLowerCase().includes(search) ?? false));
    },
    isOneOf(addresses) {
      const wanted = new Set(addresses.map(parseMac));
      return (row) => wanted.has(read(row));
    },
  };
}

/** One that starts a word of the key. */
export function macAddressAt({ offset }: Field): MacAddress {
  return macAddress(({ words }) => words[offset >> 2] * 2 ** 16 + (words[(offset >> 2) + 1] >>> 16));
}

/** The field is an octet for the length, which ends a word, and then the address. */
export function ipAddressAt(field: Field): Address {
  const at = (field.offset + 1) >> 2;
  const text = (row: Row): string =>
    octetAt(row.words, 0, field.offset) === 4 ? formatIPv4(row.words[at]) : formatIp(addressIn(row, field));
  const inNetwork = ({ octets, prefixLength }: Network): Test<Row> => {
    const wanted = Array.from({ length: octets.length / 4 }, (_, i) => Buffer.from(octets).readInt32BE(4 * i));
    const masks = wanted.map((_, i) => -(2 ** (32 - Math.min(Math.max(prefixLength - 32 * i, 0), 32))) | 0);
    return ({ words }) => {
      for (let i = 0; i < wanted.length; i++) if ((words[at + i] ^ wanted[i]) & masks[i]) return false;
      return octetAt(words, 0, field.offset) === octets.length;
    };
  };
  return {
    text,
    searching(search) {
      const network = search.includes("/") ? parseNetwork(search) : undefined;
      if (network) return inNetwork(network);
      return /^[\da-f:.]+$/.test(search) ? (row) => text(row).includes(search) : () => false;
    },
    isOneOf(addresses) {
      const tests = addresses.map((address) => {
        const network = address.includes("/") ? undefined : parseNetwork(address);
        if (network) return inNetwork(network);
        throw new Problem(400, "give IP addresses for this list, such as 192.0.2.1 or 2001:db8::1");
      });
      return (row) => tests.some((test) => test(row));
    },
  };
}

/** What a list needs to be searched by the addresses in its rows. */
export function byAddresses(...ends: readonly Address[]) {
  return {
    searching(search: string): Test<Row> {
      const tests = ends.map((end) => end.searching(search));
      return (row) => tests.some((test) => test(row));
    },
    addressed: (addresses: readonly string[]): Test<Row>[] => ends.map((end) => end.isOneOf(addresses)),
  };
}
