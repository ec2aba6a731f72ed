// Application IDs, and the table of their names (RFC 6759, 4.3), as NetFlow 9 options (RFC 3954, 6.1 and 6.2).
//
// They are for collectors that keep no text of a flow, such as nfcapd. IPFIX goes without: nfcapd 1.7.1 reverses the
// octets of an ID there, and takes the table's records for a gap in the sequence.
import { crc32 } from "../../codec/crc32.ts";
import { viewOf } from "../../codec/frame-builder.ts";
import { ELEMENTS } from "./elements.ts";
import { writePadded } from "./text-fields.ts";

export const OPTIONS_SET_ID = 1;
/** The template ID of a flow record with no parts, which none is. */
export const APPLICATIONS_ID = 256;

/** The classification engine whose IDs are the exporter's own: RFC 6759, 4.1. */
const USER_DEFINED = 6;
const NAME_SIZE = 32;
const SYSTEM = 1;

const SCOPE = [SYSTEM, 4];
const FIELDS = [
  [ELEMENTS.applicationId.id, ELEMENTS.applicationId.size],
  [ELEMENTS.applicationName.id, NAME_SIZE],
  [ELEMENTS.applicationDescription.id, NAME_SIZE],
].flat();

/** In half words. */
export const APPLICATIONS_TEMPLATE = [APPLICATIONS_ID, 2 * SCOPE.length, 2 * FIELDS.length, ...SCOPE, ...FIELDS];

/** It follows from the name, so it is the same in every probe and every run. */
export function applicationId(name: string): number {
  const octets = viewOf(Buffer.from(name));
  return (USER_DEFINED << 24) | (crc32(octets, 0, octets.byteLength) & 0xff_ffff);
}

/** Returns the record's size. The name is its own description. */
export function writeApplication(out: DataView, name: string): number {
  out.setUint32(0, 0);
  out.setUint32(4, applicationId(name));
  return writePadded(out, writePadded(out, 8, name, NAME_SIZE), name, NAME_SIZE);
}
