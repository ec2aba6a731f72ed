// What other features are handed of the names.
import type { DataSource } from "../../engine/data-source.ts";
import type { Geo } from "../../engine/dataset/host-labels.ts";
import type { HostName } from "./name-store.ts";
import type { NetworkInfo } from "./networks.ts";

/** An IP address is four octets or sixteen. No host has a name unless `names` is collected. */
export interface HostDirectory {
  /** The present name of an address, as that source knows it. */
  hostOf(source: DataSource, address: Uint8Array): HostName | undefined;
  /** By its 48 bits. The name is from the config file or from DHCP. */
  nameOfMac(source: DataSource, mac: number): string | null;
  networkOf(address: Uint8Array): NetworkInfo;
  /** All null for a local host, and without --geoip. */
  geoOf(address: Uint8Array): Geo;
  serviceOf(serverName: string): string | null;
  /** Null for a service that is only a domain. */
  categoryOf(service: string): string | null;
}
