import { readFileSync, statSync } from "node:fs";
import { ADDRESS_WORDS } from "../../codec/naming/binding.ts";
import { type Geo, NO_GEO } from "../../engine/dataset/host-labels.ts";
import { Failure, reasonOf } from "../../failure.ts";
import { GeoFile } from "./geo-file.ts";
import type { Networks } from "./networks.ts";

function read(path: string): Buffer {
  try {
    if (statSync(path).isFile()) return readFileSync(path);
  } catch (error) {
    throw new Failure(`cannot read the GeoIP file ${path}: ${reasonOf(error)}`);
  }
  throw new Failure(`cannot read the GeoIP file ${path}: it is not a regular file`);
}

/** The files of --geoip together. The first that has an address's AS gives it, and likewise its country. */
export class GeoIp {
  private readonly files: readonly GeoFile[];
  /** The columns of a row ask for one address in turn. */
  private readonly lastAddress = new Int32Array(ADDRESS_WORDS);
  private last: Geo | undefined;

  /** Throws a Failure. */
  constructor(
    paths: readonly string[],
    private readonly networks: Networks,
    warn: (message: string) => void,
  ) {
    this.files = paths.map((path) => new GeoFile(path, read(path), warn));
  }

  /** A local host has none. */
  of(address: Int32Array): Geo {
    const { lastAddress } = this;
    let difference = 0;
    for (let i = 0; i < ADDRESS_WORDS; i++) {
      difference |= lastAddress[i] ^ address[i];
      lastAddress[i] = address[i];
    }
    if (difference !== 0 || !this.last) this.last = this.networks.of(address).isLocal ? NO_GEO : this.lookUp(address);
    return this.last;
  }

  private lookUp(address: Int32Array): Geo {
    let found = NO_GEO;
    for (const file of this.files) {
      if (found.asn !== null && found.country !== null) break;
      const geo = file.of(address);
      const { asn, asName } = found.asn === null ? geo : found;
      found = { asn, asName, country: found.country ?? geo.country };
    }
    return found;
  }
}
