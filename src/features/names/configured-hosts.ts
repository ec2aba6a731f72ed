import { ADDRESS_WORDS, NO_HOLDER } from "../../codec/naming/binding.ts";
import { addressKey } from "./address-key.ts";
import type { ConfiguredHost } from "./name-settings.ts";
import { NameTable } from "./name-table.ts";
import { Origin } from "./origin.ts";

/** The hosts that the config file names. */
export class ConfiguredHosts {
  readonly byAddress: NameTable;
  readonly byMac = new Map<number, string>();

  constructor(hosts: readonly ConfiguredHost[]) {
    this.byAddress = new NameTable(ADDRESS_WORDS, 1 + hosts.flatMap(({ addresses }) => addresses).length);
    for (const { name, addresses } of hosts) {
      for (const address of addresses) {
        if (typeof address === "number") this.byMac.set(address, name);
        else this.byAddress.set(addressKey(address), name, Origin.Config, 0, NO_HOLDER);
      }
    }
  }
}
