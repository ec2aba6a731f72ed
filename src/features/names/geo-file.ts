// One file in the MaxMind DB format: a search tree, 16 zeros, the records, a marker, and the metadata.
import { createRequire } from "node:module";
import type * as Mmdb from "mmdb-lib";
import { formatIPv4, formatIPv6 } from "../../codec/ip-address.ts";
import { isIPv4 } from "../../codec/naming/binding.ts";
import { type Geo, NO_GEO } from "../../engine/dataset/host-labels.ts";
import { errorCode, Failure } from "../../failure.ts";
import { geoIn } from "./geo-record.ts";

const MARKER = Buffer.from("\xab\xcd\xefMaxMind.com", "latin1");
const LONGEST_METADATA = 128 * 1024;
const SEPARATOR_OCTETS = 16;
/** The cache of decoded values is emptied when it has this many. */
const CACHED_VALUES = 32_768;
/** How many IPv4 networks are read at the start, to see what the file holds. */
const SAMPLED_NETWORKS = 1024;

/** An IPv4 network of the file. */
interface Block {
  readonly address: number;
  readonly mask: number;
  readonly geo: Geo;
}

type Reader = Mmdb.Reader<Mmdb.Response>;

function readerOf(bytes: Buffer): Reader {
  const mmdb: typeof Mmdb = createRequire(import.meta.url)("mmdb-lib");
  const values = new Map<string | number, unknown>();
  const set = (offset: string | number, value: unknown): void => {
    if (values.size === CACHED_VALUES) values.clear();
    values.set(offset, value);
  };
  return new mmdb.Reader(bytes, { cache: { get: (offset) => values.get(offset), set } });
}

/** False if its first networks have records, and none of them says what is needed. */
function isUseful(reader: Reader): boolean {
  let hasRecords = false;
  for (let address = 0, count = 0; address < 2 ** 32 && count < SAMPLED_NETWORKS; count++) {
    const [record, prefixLength] = reader.getWithPrefixLength(formatIPv4(address));
    const { asn, country } = geoIn(record);
    if (asn !== null || country !== null) return true;
    hasRecords ||= record !== null;
    address += 2 ** (32 - prefixLength);
  }
  return !hasRecords;
}

function open(path: string, bytes: Buffer): Reader {
  const marker = bytes.lastIndexOf(MARKER);
  if (marker < Math.max(bytes.length - LONGEST_METADATA, 0)) {
    const isPacked = ["1f8b", "504b"].includes(bytes.toString("hex", 0, 2));
    const cause = isPacked ? "is compressed (unpack it, and give the .mmdb file)" : "is no mmdb file, or is cut short";
    throw new Failure(`the GeoIP file ${path} ${cause}`);
  }
  let cause = "is damaged (download it again)";
  try {
    const reader = readerOf(bytes);
    const { binaryFormatMajorVersion: version, searchTreeSize } = reader.metadata;
    if (version !== 2) cause = "is not in version 2 of the mmdb format";
    else if (searchTreeSize + SEPARATOR_OCTETS <= marker) {
      if (isUseful(reader)) return reader;
      cause = "has neither autonomous systems nor countries (give an ASN, country or city database)";
    }
  } catch (error) {
    // The decoder throws plain errors at whatever it cannot read. A package that is missing is another matter.
    if (errorCode(error) === "MODULE_NOT_FOUND") throw error;
  }
  throw new Failure(`the GeoIP file ${path} ${cause}`);
}

export class GeoFile {
  private readonly reader: Reader;
  /** The decoder gives the same object for as long as it is in the cache. */
  private readonly known = new WeakMap<object, Geo>();
  /** The last one that was found in each /16. A scan of a large table asks for many addresses of one network. */
  private readonly blocks: (Block | undefined)[] = new Array(1 << 16).fill(undefined);
  private hasWarned = false;

  /** Throws a Failure. */
  constructor(
    private readonly path: string,
    bytes: Buffer,
    private readonly warn: (message: string) => void,
  ) {
    this.reader = open(path, bytes);
  }

  of(address: Int32Array): Geo {
    if (isIPv4(address, 0)) return this.ofIPv4(address[3]);
    // A tree of IPv4 would take the first bits of an IPv6 address for an address of its own.
    if (this.reader.metadata.ipVersion === 4) return NO_GEO;
    return this.lookUp(formatIPv6(address[0], address[1], address[2], address[3]))?.geo ?? NO_GEO;
  }

  private ofIPv4(address: number): Geo {
    const last = this.blocks[address >>> 16];
    if (last && ((last.address ^ address) & last.mask) === 0) return last.geo;
    const { geo, prefixLength } = this.lookUp(formatIPv4(address)) ?? { geo: NO_GEO, prefixLength: 32 };
    this.blocks[address >>> 16] = { address, mask: -(2 ** (32 - prefixLength)) | 0, geo };
    return geo;
  }

  /** Undefined where the file is damaged. */
  private lookUp(address: string): { geo: Geo; prefixLength: number } | undefined {
    try {
      const [record, prefixLength] = this.reader.getWithPrefixLength(address);
      if (typeof record !== "object" || record === null) return { geo: NO_GEO, prefixLength };
      const geo = this.known.get(record) ?? geoIn(record);
      this.known.set(record, geo);
      return { geo, prefixLength };
    } catch {
      if (!this.hasWarned) this.warn(`the GeoIP file ${this.path} is damaged, so some hosts lack their AS or country`);
      this.hasWarned = true;
      return undefined;
    }
  }
}
