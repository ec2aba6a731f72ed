import { LinkType } from "../frame.ts";
import { COUNTED_LINK_TYPES, describeLinkType, isCounted } from "../link-types.ts";
import { ErfReader, looksLikeErf } from "./erf.ts";
import { CONVERT, FormatError, type FormatReader, type LossListener, unknownFormat } from "./format.ts";
import { looksLikePcap, PCAP_HEADER_SIZE, PcapReader } from "./pcap.ts";
import { looksLikePcapng, PcapngReader } from "./pcapng.ts";
import type { Window } from "./window.ts";

const unpack = (command: string): string => `unpack it on the way in: ${command} FILE | rmon-probe run -r -`;

/** Formats that we know by their first octets and do not read: what each is, and the cure. */
const FOREIGN: readonly (readonly [magic: string, what: string, cure: string])[] = [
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
  return new FormatError(`it holds only ${describeLinkType(linkType)}; capture one of ${COUNTED_LINK_TYPES} instead`);
}

/** The reader for what a window starts with, or undefined if that needs more octets. Throws a FormatError. */
export function recognise(input: Window, onLoss: LossListener): FormatReader | undefined {
  if (input.size < PCAP_HEADER_SIZE) return undefined;
  if (looksLikePcapng(input)) return new PcapngReader(input, onLoss);
  if (looksLikePcap(input)) {
    const reader = new PcapReader(input);
    if (!isCounted(reader.linkType) && reader.linkType !== LinkType.Erf) throw uncountedLinkType(reader.linkType);
    return reader;
  }
  const beginning = Buffer.from(input.bytes.subarray(input.start, input.start + PCAP_HEADER_SIZE)).toString("latin1");
  const foreign = FOREIGN.find(([magic]) => beginning.startsWith(magic));
  if (foreign) throw new FormatError(`it is ${foreign[1]}; ${foreign[2]}`);

  const isErf = looksLikeErf(input);
  if (isErf === false) throw unknownFormat();
  return isErf ? new ErfReader(input) : undefined;
}
