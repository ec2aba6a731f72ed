// Columns of addresses in the tables in shared memory. A search visits every row, so it works on the rows' words.
import { formatIPv4, formatIp } from "../../codec/ip-address.ts";
import { macDigits } from "../../codec/mac-text.ts";
import { vendorOf } from "../../codec/vendors.ts";
import { type Field, octetAt, type Row } from "../../memory/table-reader.ts";
import { type Network, parseNetwork } from "../../snmp/access/network.ts";
import { type Column, orderBy, type Test } from "./column.ts";
import { orderByField } from "./table-columns.ts";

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
export function macColumn(title: string, read: MacReader, vendorKey: string): Column<Row, string> {
  return {
    title,
    type: "mac",
    pairedWith: vendorKey,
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

/** The field is as for `addressIn`, and its first octet ends a word. */
export function ipColumn(title: string, field: Field): Column<Row, string> {
  const at = (field.offset + 1) >> 2;
  const read = (row: Row): string =>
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
    title,
    type: "ip",
    read,
    order: orderByField(field),
    search(text) {
      const network = text.includes("/") ? parseNetwork(text) : undefined;
      if (network) return inNetwork(network);
      return /^[\da-f:.]+$/.test(text) ? (row) => read(row).includes(text) : () => false;
    },
    isOneOf(addresses) {
      const networks = addresses.flatMap((address) => (address.includes("/") ? [] : (parseNetwork(address) ?? [])));
      if (networks.length < addresses.length) return undefined;
      const tests = networks.map(inNetwork);
      return (row) => tests.some((test) => test(row));
    },
  };
}
