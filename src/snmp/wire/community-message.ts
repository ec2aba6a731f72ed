import { BerWriter } from "./ber-writer.ts";
import { Tag } from "./value.ts";

export enum Version {
  V1 = 0,
  V2c = 1,
  V3 = 3,
}

/** Wraps a PDU for SNMPv1 or SNMPv2c. */
export function communityMessage(
  version: Version,
  community: Uint8Array,
  writePdu: (writer: BerWriter) => void,
): Uint8Array {
  const writer = new BerWriter();
  const start = writer.begin(Tag.Sequence);
  writer.integer(version);
  writer.element(Tag.OctetString, community);
  writePdu(writer);
  writer.end(start);
  return writer.bytes;
}
