import { BerError, BerReader, type Element } from "./ber-reader.ts";
import { BerWriter } from "./ber-writer.ts";
import type { ErrorStatus } from "./error-status.ts";
import type { Oid } from "./oid.ts";
import { Tag, type Varbind } from "./value.ts";

/** The smallest message that every SNMP entity must take (RFC 3417). */
export const MIN_MESSAGE_SIZE = 484;
/** The most that a UDP datagram over IPv4 holds. */
export const MAX_MESSAGE_SIZE = 65_507;

export enum PduType {
  Get = 0xa0,
  GetNext = 0xa1,
  Response = 0xa2,
  Set = 0xa3,
  TrapV1 = 0xa4,
  GetBulk = 0xa5,
  Inform = 0xa6,
  Trap = 0xa7,
  Report = 0xa8,
}

/** A varbind as it arrived. Its value is decoded only by a SET, which has statuses for what is wrong with it. */
export interface RawVarbind {
  readonly oid: Oid;
  readonly element: Element;
}

export interface RequestPdu {
  readonly type: PduType.Get | PduType.GetNext | PduType.Set | PduType.GetBulk;
  readonly requestId: number;
  /** These two mean something in a GETBULK only. */
  readonly nonRepeaters: number;
  readonly maxRepetitions: number;
  readonly varbinds: readonly RawVarbind[];
  /** The contents of the varbind list, which errors and answers to a SET repeat. */
  readonly encodedVarbinds: Uint8Array;
}

export interface ResponsePdu {
  readonly requestId: number;
  readonly status: ErrorStatus;
  readonly errorIndex: number;
  readonly encodedVarbinds: Uint8Array;
}

/** The most that a response PDU adds to its varbinds: two headers and three integers. */
export const RESPONSE_OVERHEAD = 4 + 6 + 3 + 4 + 4;

/** Returns undefined for a PDU that is meant for a manager, not for an agent. */
export function decodeRequest({ tag, contents }: Element): RequestPdu | undefined {
  if (tag < PduType.Get || tag > PduType.Report) throw new BerError(`unknown PDU type ${tag}`);
  if (tag !== PduType.Get && tag !== PduType.GetNext && tag !== PduType.Set && tag !== PduType.GetBulk) {
    return undefined;
  }
  const pdu = new BerReader(contents);
  const requestId = pdu.integer32();
  const nonRepeaters = pdu.integer32();
  const maxRepetitions = pdu.integer32();
  const encodedVarbinds = pdu.contentsOf(Tag.Sequence);
  pdu.expectEnd();

  const varbinds: RawVarbind[] = [];
  for (const list = new BerReader(encodedVarbinds); !list.atEnd; ) {
    const varbind = list.sequence();
    varbinds.push({ oid: varbind.oid(), element: varbind.element() });
    varbind.expectEnd();
  }
  return { type: tag, requestId, nonRepeaters, maxRepetitions, varbinds, encodedVarbinds };
}

/** Responses, traps and informs have the same fields. */
export function writePdu(writer: BerWriter, type: PduType, response: ResponsePdu): void {
  const start = writer.begin(type);
  writer.integer(response.requestId);
  writer.integer(response.status);
  writer.integer(response.errorIndex);
  writer.element(Tag.Sequence, response.encodedVarbinds);
  writer.end(start);
}

export function encodeVarbinds(varbinds: readonly Varbind[]): Uint8Array {
  const writer = new BerWriter();
  for (const varbind of varbinds) writer.varbind(varbind);
  return writer.bytes;
}
