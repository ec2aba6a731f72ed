// Notifications on the wire: RFC 3416 for SNMPv2c, and the translation of RFC 3584, section 3.2, for SNMPv1.
import { BerError, BerReader } from "../wire/ber-reader.ts";
import { BerWriter } from "../wire/ber-writer.ts";
import { communityMessage, Version } from "../wire/community-message.ts";
import { type Oid, oid, startsWith } from "../wire/oid.ts";
import { PduType, writePdu } from "../wire/pdu.ts";
import { Tag, type Varbind } from "../wire/value.ts";

export interface Notification {
  readonly oid: Oid;
  /** sysUpTime when it happened. */
  readonly ticks: number;
  /** Without sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Varbind[];
}

const SYS_UP_TIME = oid("1.3.6.1.2.1.1.3.0");
const SNMP_TRAP_OID = oid("1.3.6.1.6.3.1.1.4.1.0");
const STANDARD_TRAPS = oid("1.3.6.1.6.3.1.1.5");
const ENTERPRISE_SPECIFIC = 6;

function encodeVarbinds(varbinds: readonly Varbind[]): Uint8Array {
  const writer = new BerWriter();
  for (const varbind of varbinds) writer.varbind(varbind);
  return writer.bytes;
}

export function v2cMessage(
  type: PduType.Trap | PduType.Inform,
  requestId: number,
  community: Uint8Array,
  notification: Notification,
): Uint8Array {
  const encodedVarbinds = encodeVarbinds([
    { oid: SYS_UP_TIME, value: { tag: Tag.TimeTicks, value: notification.ticks } },
    { oid: SNMP_TRAP_OID, value: { tag: Tag.ObjectIdentifier, value: notification.oid } },
    ...notification.varbinds,
  ]);
  return communityMessage(Version.V2c, community, (writer) =>
    writePdu(writer, type, { requestId, status: 0, errorIndex: 0, encodedVarbinds }),
  );
}

export function fitsV1({ varbinds }: Notification): boolean {
  return varbinds.every(({ value }) => value.tag !== Tag.Counter64);
}

/** `agentAddress` is the sender's IPv4 address, or four zeros. */
export function v1Trap(community: Uint8Array, agentAddress: Uint8Array, notification: Notification): Uint8Array {
  const name = notification.oid;
  const last = name[name.length - 1];
  const isStandard = startsWith(name, STANDARD_TRAPS);
  return communityMessage(Version.V1, community, (writer) => {
    const start = writer.begin(PduType.TrapV1);
    writer.oid(name.slice(0, name.at(-2) === 0 ? -2 : -1));
    writer.element(Tag.IpAddress, agentAddress);
    writer.integer(isStandard ? last - 1 : ENTERPRISE_SPECIFIC);
    writer.integer(isStandard ? 0 : last);
    writer.integer(notification.ticks, Tag.TimeTicks);
    writer.element(Tag.Sequence, encodeVarbinds(notification.varbinds));
    writer.end(start);
  });
}

export function acknowledges(datagram: Uint8Array, requestId: number): boolean {
  try {
    const message = new BerReader(datagram).sequence();
    message.integer32();
    message.contentsOf(Tag.OctetString);
    return new BerReader(message.contentsOf(PduType.Response)).integer32() === requestId;
  } catch (error) {
    if (error instanceof BerError) return false;
    throw error;
  }
}
