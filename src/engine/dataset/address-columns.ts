// Columns of addresses. A search visits every row, so it works on the rows' words.
import { formatIPv4, formatIPv6 } from "../../codec/ip-address.ts";
import { macDigits } from "../../codec/mac-text.ts";
import { ADDRESS_WORDS, setIPv4 } from "../../codec/naming/binding.ts";
import { vendorOf } from "../../codec/vendors.ts";
import { type Field, octetAt, type Row } from "../../memory/table-reader.ts";
import { type Network, parseNetwork } from "../../snmp/access/network.ts";
import { type Column, type IpReader, orderBy, type Test } from "./column.ts";

const HEX = Array.from({ length: 256 }, (_, octet) => octet.toString(16).padStart(2, "0"));

function macText(mac: number): string {
  const high = Math.floor(mac / 2 ** 24);
  const half = (bits: number): string => `${HEX[bits >> 16]}:${HEX[(bits >> 8) & 0xff]}:${HEX[bits & 0xff]}`;
  return `${half(high)}:${half(mac - high * 2 ** 24)}`;
}

/** Takes the spellings of other tools too: 00-00-5e, 0000.5e00 and 00005e. */
function withColons(search: string): string {
  if (!/^([\da-f]{2}\.?){2,}$/.test(search)) return search.replaceAll("-", ":");
  return search.replaceAll(".", "").replace(/..(?!$)/g, "$&:");
}

type MacReader = (row: Row) => number;

/** Reads a MAC address that starts a word of the key, as its 48 bits. */
export function macAt({ offset }: Field): MacReader {
  return ({ words }) => words[offset >> 2] * 2 ** 16 + (words[(offset >> 2) + 1] >>> 16);
}

/** `vendorKey` is the key of its `vendorColumn`. */
export function macColumn(title: string, read: MacReader, vendorKey: string): Column<Row, string> & { mac: MacReader } {
  return {
    title,
    type: "mac",
    pairedWith: vendorKey,
    mac: read,
    read: (row) => macText(read(row)),
    order: (a, b) => read(a) - read(b),
    search(text) {
      const part = withColons(text);
      return /^[\da-f:]+$/.test(part) ? (row) => macText(read(row)).includes(part) : () => false;
    },
    isOneOf(addresses) {
      const digits = addresses.flatMap((address) => macDigits(address) || []);
      if (digits.length < addresses.length) return undefined;
      const wanted = new Set(digits.map((each) => Number.parseInt(each, 16)));
      return (row) => wanted.has(read(row));
    },
  };
}

/** Rows without a vendor sort last. */
export function vendorColumn(read: MacReader, addressKey: string): Column<Row, string | null> {
  const vendor = (row: Row): string | null => vendorOf(read(row));
  return {
    title: "Vendor",
    type: "vendor",
    pairedWith: addressKey,
    read: vendor,
    order: orderBy((row) => vendor(row)?.toLowerCase() ?? "\uffff"),
    search(text) {
      const isAddress = text.includes(":") && /^[\da-f:]+$/.test(withColons(text));
      return isAddress ? () => false : (row) => vendor(row)?.toLowerCase().includes(text) ?? false;
    },
  };
}

/** The address in a field that is an octet for the length, and then room for 16 octets. */
export function addressIn(row: Row, field: Field): Uint8Array {
  const octets = row.octets(field);
  return octets.subarray(1, 1 + octets[0]);
}

/** Fills `words` with the address as `HostLabels` takes it, and returns them. */
export function readAddress<Item>(ip: IpReader<Item>, item: Item, words: Int32Array): Int32Array {
  if (ip.isV6(item)) for (let i = 0; i < ADDRESS_WORDS; i++) words[i] = ip.word(item, i);
  else setIPv4(words, 0, ip.word(item, 3));
  return words;
}

function inNetwork<Item>(ip: IpReader<Item>, { octets, prefixLength }: Network): Test<Item> {
  const wanted = Array.from({ length: octets.length / 4 }, (_, i) => Buffer.from(octets).readInt32BE(4 * i));
  const masks = wanted.map((_, i) => -(2 ** (32 - Math.min(Math.max(prefixLength - 32 * i, 0), 32))) | 0);
  const first = ADDRESS_WORDS - wanted.length;
  return (item) => {
    if (ip.isV6(item) !== (first === 0)) return false;
    for (let i = 0; i < wanted.length; i++) if ((ip.word(item, first + i) ^ wanted[i]) & masks[i]) return false;
    return true;
  };
}

export type IpColumn<Item> = Column<Item, string> & { readonly ip: IpReader<Item> };

/** A search takes a network, or a part of an address that has the form `part`. */
export function ipColumnOf<Item>(title: string, ip: IpReader<Item>, part = /^[\da-f:.]+$/): IpColumn<Item> {
  const read = (item: Item): string =>
    ip.isV6(item)
      ? formatIPv6(ip.word(item, 0), ip.word(item, 1), ip.word(item, 2), ip.word(item, 3))
      : formatIPv4(ip.word(item, 3));
  return {
    title,
    type: "ip",
    ip,
    read,
    order(a, b) {
      let difference = Number(ip.isV6(a)) - Number(ip.isV6(b));
      for (let i = ip.isV6(a) ? 0 : 3; i < ADDRESS_WORDS; i++) {
        difference ||= (ip.word(a, i) >>> 0) - (ip.word(b, i) >>> 0);
      }
      return difference;
    },
    search(text) {
      const network = text.includes("/") ? parseNetwork(text) : undefined;
      if (network) return inNetwork(ip, network);
      return part.test(text) ? (item) => read(item).includes(text) : () => false;
    },
    isOneOf(addresses) {
      const networks = addresses.flatMap((address) => (address.includes("/") ? [] : (parseNetwork(address) ?? [])));
      if (networks.length < addresses.length) return undefined;
      const tests = networks.map((network) => inNetwork(ip, network));
      return (item) => tests.some((test) => test(item));
    },
  };
}

/** The field is as for `addressIn`, and its first octet ends a word. */
export function ipColumn(title: string, { offset }: Field): IpColumn<Row> {
  const at = (offset + 1) >> 2;
  const isV6 = ({ words }: Row): boolean => octetAt(words, 0, offset) !== 4;
  return ipColumnOf(title, { isV6, word: (row, index) => row.words[isV6(row) ? at + index : at] | 0 });
}
