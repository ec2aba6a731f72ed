// The protocol operations of RFC 3416, section 4.2, whatever message they arrive in.
import type { Clock } from "../../clock/clock.ts";
import type { View } from "../access/view.ts";
import type { ManagedObject, ObjectTree } from "../tree/object-tree.ts";
import { NotYet, type Query } from "../tree/query.ts";
import type { Transaction, Transactions } from "../tree/transaction.ts";
import { BerError, BerReader, decodeValue, type Element } from "../wire/ber-reader.ts";
import { BerWriter } from "../wire/ber-writer.ts";
import { blaming, ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { PduType, type RawVarbind, type RequestPdu, type ResponsePdu } from "../wire/pdu.ts";
import { isException, Tag, type Value } from "../wire/value.ts";
import type { SetRuleChecks } from "./set-rule-checks.ts";

/** A request whose sender is known, with what its message allows. */
export interface Request extends Query {
  readonly pdu: RequestPdu;
  /** Missing if the sender may only read. */
  readonly writeView?: View;
  /** SNMPv1 has no exception values: it gets noSuchName instead. */
  readonly isV1: boolean;
  /** Octets that the varbinds of a reply may take, and that those of a reply to GETBULK should. */
  readonly room: number;
  readonly bulkRoom: number;
}

export interface Answer extends ResponsePdu {
  /** Why the request was refused, for the log. */
  readonly reason?: string;
}

/** Each varbind may have to step over a long log, and a datagram holds thousands. A read is cut off after this. */
const MAX_WORK_MS = 250;

const NO_VARBINDS = new Uint8Array(0);

function tooBig(): Refusal {
  return new Refusal(ErrorStatus.TooBig, "the reply would not fit in a message");
}

export class Responder {
  private readonly writer = new BerWriter();

  constructor(
    private readonly tree: ObjectTree,
    private readonly transactions: Transactions,
    private readonly setRules: SetRuleChecks,
    private readonly clock: Clock,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /**
   * Most reads are answered at once, with varbinds that are borrowed until the next call. Only a SET, or a read that
   * needs long work, returns a promise.
   */
  respond(request: Request): Answer | Promise<Answer> {
    if (request.pdu.type === PduType.Set) return this.set(request);
    try {
      this.writer.length = 0;
      if (request.pdu.type === PduType.GetBulk) this.getBulk(request);
      else this.getEach(request);
      return success(request, this.writer.bytes);
    } catch (error) {
      if (!(error instanceof NotYet)) return this.failure(request, error);
      return error.done.then(
        () => this.respondLate(request),
        (fault) => this.failure(request, fault),
      );
    }
  }

  /** Copies the varbinds, since other requests may reuse the writer before the promise's continuation runs. */
  private respondLate(request: Request): Answer | Promise<Answer> {
    const answer = this.respond(request);
    return answer instanceof Promise ? answer : { ...answer, encodedVarbinds: Buffer.from(answer.encodedVarbinds) };
  }

  private getEach(request: Request): void {
    const { tree, writer } = this;
    const isNext = request.pdu.type === PduType.GetNext;
    const deadline = this.clock.now() + MAX_WORK_MS;
    for (const [i, { oid }] of request.pdu.varbinds.entries()) {
      if (isNext && i > 0 && this.clock.now() > deadline) throw tooBig();
      const varbind = isNext ? tree.next(oid, request) : { oid, value: tree.get(oid, request) };
      if (request.isV1 && isException(varbind.value)) {
        throw new Refusal(ErrorStatus.NoSuchName, "there is no such object", i + 1);
      }
      writer.varbind(varbind);
      if (writer.length > request.room) throw tooBig();
    }
  }

  /**
   * Some managers end a walk at tooBig and call it complete, so the reply is shortened instead. But not to nothing,
   * although RFC 3416 allows it: net-snmp would repeat its request for ever.
   */
  private getBulk(request: Request): void {
    if (this.fillBulk(request) === "full" && this.writer.length === 0) throw tooBig();
  }

  private fillBulk(request: Request): "full" | "ended" {
    const { varbinds, nonRepeaters, maxRepetitions } = request.pdu;
    const oids = varbinds.map(({ oid }) => oid);
    const firstRepeater = Math.min(Math.max(nonRepeaters, 0), oids.length);
    const { tree, writer, clock } = this;
    const deadline = clock.now() + MAX_WORK_MS;

    /** Adds the successors of some OIDs. Returns whether another round is worth it. */
    const addRound = (from: number, to: number): "full" | "ended" | "more" => {
      let outcome: "ended" | "more" = "ended";
      for (let i = from; i < to; i++) {
        const before = writer.length;
        if (before > 0 && clock.now() > deadline) return "full";
        const varbind = tree.next(oids[i], request);
        writer.varbind(varbind);
        if (!this.keepIfItFits(request, before)) return "full";
        if (varbind.value.tag !== Tag.EndOfMibView) outcome = "more";
        oids[i] = varbind.oid;
      }
      return outcome;
    };

    if (addRound(0, firstRepeater) === "full") return "full";
    const last = oids.length - 1;
    for (let left = maxRepetitions; left > 0; left--) {
      if (last === firstRepeater) {
        const walked = this.addWalk(request, oids[last], left);
        if (walked === "full") return "full";
        oids[last] = walked.oid;
        left -= walked.count;
      }
      const outcome = addRound(firstRepeater, oids.length);
      if (outcome !== "more") return outcome;
    }
    return "ended";
  }

  /**
   * The fast path of a walk: adds the successors of an OID as far as its object's `walk` goes, and returns the last OID
   * and their count.
   */
  private addWalk(request: Request, oid: Oid, most: number): "full" | { oid: Oid; count: number } {
    const { writer } = this;
    const object = this.tree.walkable(oid, request);
    let [count, lastAt, isFull] = [0, 0, false];
    object?.walk?.(oid.slice(object.oid.length), request, (index, value) => {
      const before = writer.length;
      isFull = count === most;
      if (isFull) return false;
      writer.instance(object.oid, index, value);
      isFull = !this.keepIfItFits(request, before);
      if (isFull) return false;
      lastAt = before;
      count++;
      return true;
    });
    if (isFull || count === most) return "full";
    return { oid: count === 0 ? oid : new BerReader(writer.bytes, lastAt).sequence().oid(), count };
  }

  /** Keeps the varbind just written at `start` only if it fits. The first varbind of a reply may exceed `bulkRoom`. */
  private keepIfItFits({ room, bulkRoom }: Request, start: number): boolean {
    const fits = this.writer.length <= (start === 0 ? room : bulkRoom);
    if (!fits) this.writer.length = start;
    return fits;
  }

  private async set(request: Request): Promise<Answer> {
    const { varbinds, encodedVarbinds } = request.pdu;
    try {
      if (encodedVarbinds.length > request.room) throw tooBig();
      await this.transactions.run(
        "manager",
        (transaction) => {
          for (const [i, varbind] of varbinds.entries()) {
            blaming(i + 1, () => this.stage(transaction, varbind, i + 1, request));
          }
        },
        request.view,
      );
      return success(request, encodedVarbinds);
    } catch (error) {
      return this.failure(request, error);
    }
  }

  private stage(transaction: Transaction, { oid, element }: RawVarbind, position: number, request: Request): void {
    const object = this.tree.find(oid);
    if (!request.writeView?.includes(oid)) {
      throw new Refusal(ErrorStatus.NoAccess, "the sender may not write this object");
    }
    if (!object?.stage) throw new Refusal(ErrorStatus.NotWritable, "there is no writable object at this OID");
    const [index, value] = [oid.slice(object.oid.length), valueFor(object, element)];
    // The sender's own view, so that the refusal reveals nothing about hidden rows.
    this.setRules.check(object.name, index, value, request);
    object.stage(transaction, index, value, position);
  }

  private failure(request: Request, error: unknown): Answer {
    if (error instanceof Refusal) return refusalOf(request, error);
    this.onFault(error);
    return refusalOf(request, new Refusal(ErrorStatus.GenErr, "a defect in the probe"));
  }
}

export function refusalOf({ pdu, isV1, room }: Pick<Request, "pdu" | "isV1" | "room">, refusal: Refusal): Answer {
  const { status, position, message: reason } = refusal;
  // Only SNMPv1 repeats the varbinds with tooBig (RFC 1157, section 4.1.2).
  const repeats = pdu.encodedVarbinds.length <= room && (isV1 || status !== ErrorStatus.TooBig);
  const encodedVarbinds = repeats ? pdu.encodedVarbinds : NO_VARBINDS;
  return { requestId: pdu.requestId, status, errorIndex: repeats ? position : 0, encodedVarbinds, reason };
}

function success({ pdu }: Request, encodedVarbinds: Uint8Array): ResponsePdu {
  return { requestId: pdu.requestId, status: ErrorStatus.NoError, errorIndex: 0, encodedVarbinds };
}

function valueFor(object: ManagedObject, element: Element): Value {
  if (element.tag !== object.tag) throw new Refusal(ErrorStatus.WrongType, `${object.name} has another type`);
  try {
    return decodeValue(element);
  } catch (error) {
    throw error instanceof BerError ? new Refusal(ErrorStatus.WrongEncoding, error.message) : error;
  }
}
