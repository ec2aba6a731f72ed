// Notifications in SNMPv3. For a trap the probe is the authoritative engine, and for an inform the receiver is.
import { randomInt } from "node:crypto";
import type { Clock } from "../../clock/clock.ts";
import type { User } from "../access/policy.ts";
import { EMPTY } from "../smi/conventions.ts";
import { INTEGER32_MAX } from "../smi/syntax.ts";
import { Level } from "../usm/algorithms.ts";
import type { Engine, EngineTime } from "../usm/engine.ts";
import type { LocalKeys } from "../usm/keys.ts";
import {
  decryptScopedPdu,
  isAuthentic,
  readEnvelope,
  readScopedPdu,
  readSecurityParameters,
  v3Message,
} from "../usm/message.ts";
import { REPORT_OIDS } from "../usm/reports.ts";
import { BerReader, unlessMalformed } from "../wire/ber-reader.ts";
import { Version } from "../wire/community-message.ts";
import { formatOid } from "../wire/oid.ts";
import { PduType, writePdu } from "../wire/pdu.ts";
import { type Inform, type Notification, type Progress, writeNotification } from "./messages.ts";

/** One to learn the receiver's engine, one to learn its time, and both again should it restart. */
const MAX_RESENDS = 4;

const COMPLAINTS = new Map([
  [REPORT_OIDS.unknownUserNames, "the receiver does not know the user"],
  [REPORT_OIDS.unsupportedSecLevels, "the receiver has another security level for the user"],
  [REPORT_OIDS.wrongDigests, "the receiver has another authPassword or algorithm"],
  [REPORT_OIDS.decryptionErrors, "the receiver has another privPassword or algorithm"],
]);

export function v3Trap(own: Engine, user: User, id: number, notification: Notification): Uint8Array {
  const keys = own.keysOf(user.keys);
  return v3Message(
    { id, isReportable: false, engine: own.now(), userName: user.name, keys, contextEngineId: own.id },
    (writer) => writeNotification(writer, PduType.Trap, id, notification),
  );
}

/** Discovers the receiver (RFC 3414, section 4), and then informs it. */
export class V3Inform implements Inform {
  complaint: string | undefined;
  private receiver: { readonly engine: EngineTime; readonly seenAt: number; readonly keys: LocalKeys } | undefined;
  private readonly messageIds: number[] = [];
  private resends = 0;

  constructor(
    private readonly clock: Clock,
    private readonly own: Engine,
    private readonly user: User,
    private readonly requestId: number,
    private readonly notification: Notification,
  ) {}

  message(): Uint8Array {
    const { receiver, requestId } = this;
    const header = { id: randomInt(INTEGER32_MAX), isReportable: true };
    this.messageIds.push(header.id);
    if (!receiver) {
      const engine = { id: EMPTY, boots: 0, time: 0 };
      return v3Message({ ...header, engine, userName: EMPTY, keys: {}, contextEngineId: EMPTY }, (writer) =>
        writePdu(writer, PduType.Get, { requestId, status: 0, errorIndex: 0, encodedVarbinds: EMPTY }),
      );
    }
    const time = receiver.engine.time + Math.floor((this.clock.now() - receiver.seenAt) / 1000);
    const engine = { ...receiver.engine, time };
    return v3Message(
      { ...header, engine, userName: this.user.name, keys: receiver.keys, contextEngineId: this.own.id },
      (writer) => writeNotification(writer, PduType.Inform, requestId, this.notification),
    );
  }

  hear(datagram: Uint8Array): Progress {
    return unlessMalformed(() => this.read(datagram));
  }

  private read(datagram: Uint8Array): Progress {
    const message = new BerReader(datagram).sequence();
    if (message.integer32() !== Version.V3) return undefined;
    const envelope = readEnvelope(message);
    const { level } = envelope;
    if (!this.messageIds.includes(envelope.id) || level === undefined) return undefined;
    const parameters = readSecurityParameters(envelope);
    const { signer, cipher } = this.receiver?.keys ?? {};
    const isSigned = level !== Level.NoAuthNoPriv;
    if (isSigned && !(signer && isAuthentic(datagram, parameters, signer))) return undefined;
    const { pdu } =
      level === Level.AuthPriv && cipher
        ? decryptScopedPdu(envelope, parameters, cipher)
        : readScopedPdu(envelope.data);

    const fields = new BerReader(pdu.contents);
    const [requestId] = [fields.integer32(), fields.integer32(), fields.integer32()];
    if (pdu.tag === PduType.Response) {
      return this.receiver && level === this.user.keys.level && requestId === this.requestId ? "done" : undefined;
    }
    if (pdu.tag !== PduType.Report) return undefined;
    const counter = formatOid(fields.sequence().sequence().oid());
    if (counter === REPORT_OIDS.unknownEngineIds || (counter === REPORT_OIDS.notInTimeWindows && isSigned)) {
      return this.learn(parameters.engine);
    }
    // The report may be unauthenticated, so it does not end the retries.
    this.complaint = COMPLAINTS.get(counter);
    return undefined;
  }

  private learn(engine: EngineTime): Progress {
    if (++this.resends > MAX_RESENDS) return undefined;
    this.receiver = { engine, seenAt: this.clock.now(), keys: this.user.keys.at(engine.id) };
    return "again";
  }
}
