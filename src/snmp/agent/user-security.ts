// Admits SNMPv3 messages, by the steps of RFC 3412, section 7.2, and RFC 3414, section 3.2.
import type { User } from "../access/policy.ts";
import { counter32 } from "../smi/syntax.ts";
import { LEVEL_NAMES, Level } from "../usm/algorithms.ts";
import type { LocalKeys } from "../usm/keys.ts";
import {
  decryptScopedPdu,
  type Envelope,
  isAuthentic,
  readEnvelope,
  readScopedPdu,
  readSecurityParameters,
  type ScopedPdu,
  type SecurityParameters,
  USM,
  V3_OVERHEAD,
  v3Message,
} from "../usm/message.ts";
import { REPORT_OIDS, type ReportReason } from "../usm/reports.ts";
import { BerReader, unlessMalformed } from "../wire/ber-reader.ts";
import { oid } from "../wire/oid.ts";
import { decodeRequest, encodeVarbinds, MAX_MESSAGE_SIZE, PduType, type ResponsePdu, writePdu } from "../wire/pdu.ts";
import type { Admitted, Arrival, SecurityContext } from "./admission.ts";

const UNCONFIRMED = [PduType.Response, PduType.Trap, PduType.Report];

/** A message, and what has been found out about it so far. */
interface Incoming {
  readonly arrival: Arrival;
  readonly envelope: Envelope;
  readonly level: Level;
  readonly parameters: SecurityParameters;
  /** Those with which to answer. */
  keys: LocalKeys;
  scoped?: ScopedPdu;
}

export class UserSecurity {
  constructor(private readonly context: SecurityContext) {}

  /** `message` has been read up to and including the version. Sends a report where one is due. Throws BerError. */
  admit(message: BerReader, arrival: Arrival): Admitted | undefined {
    const { statistics } = this.context;
    const envelope = readEnvelope(message);
    const { level } = envelope;
    if (envelope.securityModel !== USM || level === undefined) {
      statistics[envelope.securityModel !== USM ? "unknownSecurityModels" : "invalidMsgs"]++;
      return undefined;
    }
    const incoming: Incoming = { arrival, envelope, level, parameters: readSecurityParameters(envelope), keys: {} };
    if (level !== Level.AuthPriv) incoming.scoped = readScopedPdu(envelope.data);
    const user = this.authenticate(incoming);
    return user && this.dispatch(incoming, user);
  }

  private authenticate(incoming: Incoming): User | undefined {
    const { engine, policy } = this.context;
    const { arrival, envelope, level, parameters } = incoming;
    // A wrong engine ID is how a manager asks for the right one, and no failure.
    if (!engine.hasId(parameters.engine.id)) return this.refuse(incoming, "unknownEngineIds");
    const user = policy.userNamed(parameters.userName);
    if (!user) return this.refuse(incoming, "unknownUserNames", "unknown user");
    const who = `user ${user.securityName}`;
    if (level > user.keys.level) {
      return this.refuse(incoming, "unsupportedSecLevels", `${who} has no keys for ${LEVEL_NAMES[level]}`);
    }

    const { signer, cipher } = engine.keysOf(user.keys);
    if (level === Level.NoAuthNoPriv || !signer) return user;
    if (!isAuthentic(arrival.datagram, parameters, signer)) {
      return this.refuse(incoming, "wrongDigests", `${who}: wrong authPassword or algorithm, or an altered message`);
    }
    if (!engine.isTimely(parameters.engine)) {
      incoming.keys = { signer };
      // With zeros, a manager asks for the time (RFC 3414, section 4).
      const isAsking = parameters.engine.boots === 0 && parameters.engine.time === 0;
      return this.refuse(incoming, "notInTimeWindows", isAsking ? undefined : `${who}: outside the time window`);
    }
    if (level === Level.AuthPriv) {
      incoming.scoped = cipher && unlessMalformed(() => decryptScopedPdu(envelope, parameters, cipher));
      if (!incoming.scoped) return this.refuse(incoming, "decryptionErrors", `${who}: wrong privPassword or algorithm`);
    }
    incoming.keys = { signer, cipher: level === Level.AuthPriv ? cipher : undefined };
    return user;
  }

  private dispatch(incoming: Incoming, user: User): Admitted | undefined {
    const { engine, onAuthenticationFailure } = this.context;
    const { scoped, level, envelope, keys } = incoming;
    const pdu = scoped && decodeRequest(scoped.pdu);
    if (!pdu || (scoped.contextEngineId.length > 0 && !engine.hasId(scoped.contextEngineId))) {
      return this.refuse(incoming, "unknownPduHandlers");
    }
    if (scoped.contextName.length > 0) return this.refuse(incoming, "unknownContexts");

    const who = `user ${user.securityName}`;
    const isTooLow = level < user.keys.level;
    if (isTooLow) {
      const reason = `${who} needs ${LEVEL_NAMES[user.keys.level]}, not ${LEVEL_NAMES[level]}`;
      onAuthenticationFailure(incoming.arrival.sender, reason);
    }
    return {
      pdu,
      principal: isTooLow ? { securityName: user.securityName } : user,
      who,
      isV1: false,
      maxSize: Math.min(envelope.maxSize, MAX_MESSAGE_SIZE),
      overhead: V3_OVERHEAD + 2 * engine.id.length + user.name.length + (keys.signer?.macLength ?? 0),
      wrap: (response) => this.wrap(incoming, PduType.Response, response),
    };
  }

  private refuse(incoming: Incoming, reason: ReportReason, failure?: string): undefined {
    const { statistics, onAuthenticationFailure } = this.context;
    const { arrival, envelope, scoped } = incoming;
    const count = ++statistics[reason];
    if (failure) onAuthenticationFailure(arrival.sender, failure);
    // The flag counts only where the PDU's type cannot be seen (RFC 3412, section 6.4).
    if (scoped ? UNCONFIRMED.includes(scoped.pdu.tag) : !envelope.isReportable) return undefined;
    const requestId = (scoped && unlessMalformed(() => new BerReader(scoped.pdu.contents).integer32())) ?? 0;
    const encodedVarbinds = encodeVarbinds([{ oid: oid(REPORT_OIDS[reason]), value: counter32.encode(count) }]);
    arrival.reply(this.wrap(incoming, PduType.Report, { requestId, status: 0, errorIndex: 0, encodedVarbinds }));
    return undefined;
  }

  private wrap({ envelope, parameters, keys }: Incoming, type: PduType, pdu: ResponsePdu): Uint8Array {
    const engine = this.context.engine.now();
    return v3Message(
      { id: envelope.id, isReportable: false, engine, userName: parameters.userName, keys, contextEngineId: engine.id },
      (writer) => writePdu(writer, type, pdu),
    );
  }
}
