// Notifications on the wire: RFC 3416 for SNMPv2c, and the translation of RFC 3584, section 3.2, for SNMPv1.
import type { View } from "../access/view.ts";
import { BerReader, unlessMalformed } from "../wire/ber-reader.ts";
import type { BerWriter } from "../wire/ber-writer.ts";
import { communityMessage, Version } from "../wire/community-message.ts";
import { type Oid, oid, startsWith } from "../wire/oid.ts";
import { encodeVarbinds, PduType, writePdu } from "../wire/pdu.ts";
import { Tag, type Varbind } from "../wire/value.ts";

export interface Notification {
  readonly oid: Oid;
  /** sysUpTime when it happened. */
  readonly ticks: number;
  /** Without sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly Varbind[];
  /** The object whose value one of the varbinds relays, if any. */
  readonly variable?: { isVisibleIn(view: View | undefined): boolean };
}

/**
 * What a datagram from the receiver means for an inform: "done" if it is acknowledged, "again" to resend it, or
 * undefined.
 */
export type Progress = "done" | "again" | undefined;

/** The sender's side of one inform. */
export interface Inform {
  /** The error that the receiver has reported, if any. */
  readonly complaint?: string;
  message(): Uint8Array;
  hear(datagram: Uint8Array): Progress;
}

const SYS_UP_TIME = oid("1.3.6.1.2.1.1.3.0");
const SNMP_TRAP_OID = oid("1.3.6.1.6.3.1.1.4.1.0");
const STANDARD_TRAPS = oid("1.3.6.1.6.3.1.1.5");
const ENTERPRISE_SPECIFIC = 6;

/** Whether a view includes the notification, and every object that it reveals (RFC 3413, section 3.3). */
export function isVisibleIn(view: View | undefined, { oid: name, varbinds, variable }: Notification): boolean {
  if (!view) return true;
  return (
    view.includes(name) && varbinds.every((each) => view.includes(each.oid)) && (variable?.isVisibleIn(view) ?? true)
  );
}

export function writeNotification(
  writer: BerWriter,
  type: PduType.Trap | PduType.Inform,
  requestId: number,
  notification: Notification,
): void {
  const encodedVarbinds = encodeVarbinds([
    { oid: SYS_UP_TIME, value: { tag: Tag.TimeTicks, value: notification.ticks } },
    { oid: SNMP_TRAP_OID, value: { tag: Tag.ObjectIdentifier, value: notification.oid } },
    ...notification.varbinds,
  ]);
  writePdu(writer, type, { requestId, status: 0, errorIndex: 0, encodedVarbinds });
}

export function v2cTrap(community: Uint8Array, requestId: number, notification: Notification): Uint8Array {
  return communityMessage(Version.V2c, community, (writer) =>
    writeNotification(writer, PduType.Trap, requestId, notification),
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

export function v2cInform(community: Uint8Array, requestId: number, notification: Notification): Inform {
  return {
    message: () =>
      communityMessage(Version.V2c, community, (writer) =>
        writeNotification(writer, PduType.Inform, requestId, notification),
      ),
    hear: (datagram) =>
      unlessMalformed(() => {
        const message = new BerReader(datagram).sequence();
        message.integer32();
        message.contentsOf(Tag.OctetString);
        return new BerReader(message.contentsOf(PduType.Response)).integer32() === requestId ? "done" : undefined;
      }),
  };
}
