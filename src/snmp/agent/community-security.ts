import { type Community, entryFor } from "../access/policy.ts";
import { BerError, type BerReader } from "../wire/ber-reader.ts";
import { communityMessage, Version } from "../wire/community-message.ts";
import { parseEndpoint } from "../wire/endpoint.ts";
import { v1Status } from "../wire/error-status.ts";
import { decodeRequest, MAX_MESSAGE_SIZE, PduType, type RequestPdu, writePdu } from "../wire/pdu.ts";
import { Tag } from "../wire/value.ts";
import type { Admitted, Arrival, SecurityContext } from "./admission.ts";

/** The message's header, the version, and the community's header. */
const MESSAGE_OVERHEAD = 4 + 3 + 4;

/** A constant-time comparison: its time depends only on the length of `given`. */
function isSame(given: Uint8Array, secret: Uint8Array): boolean {
  let difference = given.length ^ secret.length;
  for (let i = 0; i < given.length; i++) difference |= given[i] ^ secret[i % secret.length];
  return difference === 0;
}

/** SNMPv1's types end with its trap, which SNMPv2 does not have (RFC 3416, section 3). */
function checkType(type: number, isV1: boolean): void {
  if (isV1 ? type > PduType.TrapV1 : type === PduType.TrapV1)
    throw new BerError(`this version has no PDU type ${type}`);
}

function checkV1(pdu: RequestPdu): void {
  if (pdu.varbinds.some(({ element }) => element.tag === Tag.Counter64)) throw new BerError("SNMPv1 has no Counter64");
}

/**
 * Admits messages of SNMPv1 and SNMPv2c. Communities are compared in constant time, so timing reveals nothing about
 * them.
 */
export class CommunitySecurity {
  private readonly names: readonly Buffer[];

  constructor(private readonly context: SecurityContext) {
    this.names = context.policy.communities.map(({ rule }) => Buffer.from(rule.name));
  }

  /** `message` has been read up to and including the version. Throws BerError. */
  admit(version: Version, message: BerReader, { sender }: Arrival): Admitted | undefined {
    const name = message.contentsOf(Tag.OctetString);
    const element = message.element();
    const pdu = decodeRequest(element);
    message.expectEnd();
    const isV1 = version === Version.V1;
    checkType(element.tag, isV1);
    if (pdu && isV1) checkV1(pdu);

    const principal = this.recognise(name, sender);
    if (!principal) return undefined;
    if (!pdu) {
      // A notification or a response, which nothing here takes (RFC 3412, section 4.2.2). Only SNMPv3 has reports.
      this.context.statistics.unknownPduHandlers++;
      return undefined;
    }
    if (pdu.type === PduType.Set && !principal.writeView) this.context.statistics.inBadCommunityUses++;
    return {
      pdu,
      principal,
      who: principal.securityName,
      isV1,
      maxSize: MAX_MESSAGE_SIZE,
      overhead: MESSAGE_OVERHEAD + name.length,
      wrap: (response) =>
        communityMessage(version, name, (writer) =>
          writePdu(writer, PduType.Response, isV1 ? { ...response, status: v1Status(response.status) } : response),
        ),
    };
  }

  private recognise(name: Uint8Array, sender: string): Community | undefined {
    const { policy, statistics, onAuthenticationFailure } = this.context;
    const named = policy.communities.filter((_, i) => isSame(name, this.names[i]));
    const community = entryFor(named, () => parseEndpoint(sender));
    if (community) return community;
    statistics.inBadCommunityNames++;
    const reason = named.length > 0 ? `${named[0].securityName} is not allowed from there` : "unknown community";
    onAuthenticationFailure(sender, reason);
    return undefined;
  }
}
