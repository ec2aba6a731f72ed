// The tables of an Ethernet source and the names of their counters, for the API, the metrics and `report --json`.

import type { DataSource } from "../../engine/data-source.ts";
import type { TableReader } from "../../memory/table-reader.ts";
import type { CollectionName } from "../collection-names.ts";
import type { Modules } from "../features.ts";
import type { Collection } from "../rmon/collection.ts";
import { HostCounter } from "../rmon/hosts/host-analyser.ts";
import { MatrixCounter } from "../rmon/matrix/matrix-analyser.ts";
import { AddressCounter } from "../rmon2/address-keys.ts";
import { NumberedCounter } from "../rmon2/numbered-counts.ts";

export type Collected = Exclude<CollectionName, "stats" | "history" | "applications">;

const COLLECTIONS_OF: Readonly<Record<Collected, (modules: Modules) => readonly Collection[]>> = {
  hosts: ({ rmon }) => rmon.hosts.activities(),
  matrix: ({ rmon }) => rmon.matrix.activities(),
  "ip-hosts": ({ rmon2 }) => rmon2.hosts.activities(),
  "ip-matrix": ({ rmon2 }) => rmon2.matrix.activities(),
  addresses: ({ rmon2 }) => rmon2.addressMap.collections(),
  protocols: ({ rmon2 }) => rmon2.distribution.activities(),
  vlans: ({ vlans }) => vlans.activities(),
};

/** Of several control rows for one source, the first that may hold rows stands for it: more would count it twice. */
export function collectionOf(modules: Modules, source: DataSource, name: Collected): Collection | undefined {
  const own = COLLECTIONS_OF[name](modules).filter((collection) => collection.source === source);
  return own.find(({ table }) => table.limit > 0) ?? own.at(0);
}

export function tableOf(modules: Modules, source: DataSource, name: Collected): TableReader | undefined {
  return collectionOf(modules, source, name)?.table;
}

export const HOST_COUNTS = {
  outFrames: HostCounter.OutFrames,
  outOctets: HostCounter.OutOctets,
  inFrames: HostCounter.InFrames,
  inOctets: HostCounter.InOctets,
  outErrors: HostCounter.OutErrors,
};

export const CONVERSATION_COUNTS = {
  frames: MatrixCounter.Frames,
  octets: MatrixCounter.Octets,
  errors: MatrixCounter.Errors,
};

export const IP_HOST_COUNTS = {
  outFrames: AddressCounter.OutFrames,
  outOctets: AddressCounter.OutOctets,
  inFrames: AddressCounter.InFrames,
  inOctets: AddressCounter.InOctets,
};

export const IP_CONVERSATION_COUNTS = { frames: AddressCounter.OutFrames, octets: AddressCounter.OutOctets };

/** Of a protocol or a VLAN. */
export const NUMBERED_COUNTS = { frames: NumberedCounter.Frames, octets: NumberedCounter.Octets };
