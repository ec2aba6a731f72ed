// What the local and the remote table of management addresses share.
import type { ManagementAddress } from "../../codec/lldp.ts";
import { objectIdentifier } from "../../snmp/smi/syntax.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";
import { decodeValue, unlessMalformed } from "../../snmp/wire/ber-reader.ts";
import type { Oid } from "../../snmp/wire/oid.ts";

function oidOf({ oid: contents }: ManagementAddress): Oid {
  return unlessMalformed(() => objectIdentifier.decode(decodeValue({ tag: objectIdentifier.tag, contents }))) ?? [0, 0];
}

export const addressColumns = {
  ifSubtype: ({ numbering }: ManagementAddress) => numbering,
  ifId: ({ interfaceNumber }: ManagementAddress) => interfaceNumber,
  OID: oidOf,
};

export function addressRows(addresses: readonly ManagementAddress[]): RowMap<ManagementAddress> {
  const rows = new RowMap<ManagementAddress>();
  for (const each of addresses) rows.set([each.family, each.address.length, ...each.address], each);
  return rows;
}
