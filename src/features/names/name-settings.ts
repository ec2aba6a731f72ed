// What the config file says about names.
import type { Network } from "../../snmp/access/network.ts";

export interface ConfiguredHost {
  /** In lower case. */
  readonly name: string;
  /** The octets of IP addresses, and the 48 bits of MAC addresses. */
  readonly addresses: readonly (Uint8Array | number)[];
}

export interface ConfiguredNetwork {
  readonly name?: string;
  readonly prefixes: readonly Network[];
  readonly isLocal: boolean;
}

export interface ConfiguredService {
  readonly name: string;
  readonly category?: string;
  /** In lower case. Each stands for the names under it too. */
  readonly domains: readonly string[];
}

export interface ConfiguredNames {
  readonly hosts: readonly ConfiguredHost[];
  readonly networks: readonly ConfiguredNetwork[];
  readonly services: readonly ConfiguredService[];
}

export const NO_NAMES: ConfiguredNames = { hosts: [], networks: [], services: [] };

export interface NameSettings {
  readonly names?: ConfiguredNames;
}
