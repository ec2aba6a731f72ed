import { ADDRESS_WORDS, NO_HOLDER } from "../../codec/naming/binding.ts";
import { addressKey, HOLDER_WORDS, holderKey } from "./address-key.ts";
import type { ConfiguredHost } from "./name-settings.ts";
import { NameTable } from "./name-table.ts";
import { Origin } from "./origin.ts";

/** The hosts that the config file names. */
export class ConfiguredHosts {
  readonly byAddress: NameTable;
  readonly byMac = new Map<number, string>();
  /** The same as `byMac`, for the MIB to sort. */
  readonly macTable: NameTable;

  constructor(hosts: readonly ConfiguredHost[]) {
    this.byAddress = new NameTable(ADDRESS_WORDS, 1 + hosts.flatMap(({ addresses }) => addresses).length);
    for (const { name, addresses } of hosts) {
      for (const address of addresses) {
        if (typeof address === "number") this.byMac.set(address, name);
        else this.byAddress.set(addressKey(address), name, Origin.Config, 0, NO_HOLDER);
      }
    }
    this.macTable = new NameTable(HOLDER_WORDS, 1 + this.byMac.size);
    const key = new Int32Array(HOLDER_WORDS);
    for (const [mac, name] of this.byMac) this.macTable.set(holderKey(mac, key), name, Origin.Config, 0, NO_HOLDER);
  }
}
