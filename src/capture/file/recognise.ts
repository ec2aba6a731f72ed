import { COUNTED_LINK_TYPES, describeLinkType } from "../link-types.ts";
import { ErfReader, looksLikeErf } from "./erf.ts";
import {
  CONVERT,
  FormatError,
  type FormatReader,
  type LossListener,
  UncountedLinkType,
  unknownFormat,
} from "./format.ts";
import { looksLikePcap, looksLikePcapng } from "./magic.ts";
import { PCAP_HEADER_SIZE, PcapReader } from "./pcap.ts";
import { PcapngReader } from "./pcapng.ts";
import type { Window } from "./window.ts";

const unpack = (command: string): string => `unpack it on the way in: ${command} FILE | rmon-probe run -r -`;

/** Formats that we know by their first octets and do not read: what each is, and the fix. */
const FOREIGN: readonly (readonly [magic: string, what: string, fix: string])[] = [
  ["snoop\0\0\0", "a snoop capture", CONVERT],
  ["GMBU", "a NetMon capture", CONVERT],
  ["RTSS", "a NetMon capture", CONVERT],
  ["TRSNIFF data", "a Sniffer capture", CONVERT],
  ["XCP\0", "a Windows Sniffer capture", CONVERT],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", unpack("zstdcat")],
  ["\xfd7zXZ", "compressed with xz", unpack("xzcat")],
  ["BZh", "compressed with bzip2", unpack("bzcat")],
  ["\x04\x22\x4d\x18", "compressed with lz4", unpack("lz4cat")],
  ["PK\x03\x04", "a zip archive", unpack("unzip -p")],
];

export function uncountedLinkType(linkType: number): FormatError {
  return new UncountedLinkType(
    `it holds only ${describeLinkType(linkType)}; capture one of ${COUNTED_LINK_TYPES} instead`,
  );
}

/** The reader for what a window starts with, or undefined if that needs more octets. Throws a FormatError. */
export function recognise(input: Window, onLoss: LossListener, section: number): FormatReader | undefined {
  if (input.size < PCAP_HEADER_SIZE) return undefined;
  if (looksLikePcapng(input)) return new PcapngReader(input, onLoss, section - 1);
  if (looksLikePcap(input)) {
    const header = input.bytes.slice(input.start, input.start + PCAP_HEADER_SIZE);
    const reader = new PcapReader(input, new DataView(header.buffer), section, input.position);
    input.start += PCAP_HEADER_SIZE;
    return reader;
  }
  const beginning = Buffer.from(input.bytes.subarray(input.start, input.start + PCAP_HEADER_SIZE)).toString("latin1");
  const foreign = FOREIGN.find(([magic]) => beginning.startsWith(magic));
  if (foreign) throw new FormatError(`it is ${foreign[1]}; ${foreign[2]}`);

  const isErf = looksLikeErf(input);
  if (isErf === false) throw unknownFormat();
  return isErf ? new ErfReader(input) : undefined;
}
