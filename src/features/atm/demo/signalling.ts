// Builds Q.2931 messages, and carries them in SSCOP and AAL5.
import { circuitOf, Vci, vciOf, vpiOf } from "../../../codec/atm/cell.ts";
import { DISCRIMINATOR, Element, MessageType, type SignallingMessage, Subfield } from "../../../codec/atm/q2931.ts";
import { SscopType } from "../../../codec/atm/sscop.ts";
import { halfWords } from "../../../codec/frame-builder.ts";
import { aal5Cells } from "./cells.ts";

export type MessageFields = Pick<SignallingMessage, "type" | "reference"> & Partial<SignallingMessage>;

const NSAP_PLAN = 0x82;
const NORMAL_CLEARING = [0x80, 0x90];
const CLEARING = [MessageType.Release, MessageType.AddPartyReject, MessageType.DropParty];

function element(id: Element, contents: Iterable<number>): Buffer {
  const bytes = Buffer.from([...contents]);
  return Buffer.concat([Buffer.of(id, 0x80), halfWords(bytes.length), bytes]);
}

function setupElements({ isBestEffortOrAbr, endpoint }: MessageFields): Buffer[] {
  const rates = [Subfield.ForwardPeakRate, 0, 0x2e, 0xe0, Subfield.BackwardPeakRate, 0, 0, 0];
  return [
    element(Element.TrafficDescriptor, isBestEffortOrAbr ? [...rates, Subfield.BestEffort] : rates),
    // Bearer class X; then point-to-point or point-to-multipoint.
    element(Element.BearerCapability, [0x90, endpoint === undefined ? 0x80 : 0x81]),
    element(Element.QualityOfService, [0, 0]),
  ];
}

export function signallingMessage(fields: MessageFields): Buffer {
  const { type, reference, isReply, calling, called, circuit, endpoint, restartClass } = fields;
  const flag = isReply ? 0x8000 : 0;
  const elements = type === MessageType.Setup ? setupElements(fields) : [];
  if (CLEARING.includes(type)) elements.push(element(Element.Cause, NORMAL_CLEARING));
  if (called) elements.push(element(Element.CalledParty, [NSAP_PLAN, ...called]));
  if (calling) elements.push(element(Element.CallingParty, [NSAP_PLAN, ...calling]));
  if (circuit !== undefined) {
    elements.push(element(Element.ConnectionIdentifier, [0x88, ...halfWords(vpiOf(circuit), vciOf(circuit))]));
  }
  if (endpoint !== undefined) elements.push(element(Element.EndpointReference, [0, ...halfWords(flag | endpoint)]));
  if (restartClass !== undefined) elements.push(element(Element.RestartIndicator, [0x80 | restartClass]));
  const body = Buffer.concat(elements);
  const header = Buffer.of(DISCRIMINATOR, 3, (flag >> 8) | (reference >> 16), reference >> 8, reference, type, 0x80);
  return Buffer.concat([header, halfWords(body.length), body]);
}

/** Both directions of the signalling channel on path 0. */
export class SignallingChannel {
  private readonly sequences = [0, 0];

  /** The cells of the next sequenced PDU. Sending them twice is a retransmission. */
  cells(direction: number, fields: MessageFields): Buffer[] {
    const message = signallingMessage(fields);
    const padding = -message.length & 3;
    const trailer = Buffer.of((padding << 6) | SscopType.SequencedData, 0, 0, 0);
    trailer.writeUIntBE(this.sequences[direction]++ & 0xff_ffff, 1, 3);
    return aal5Cells(circuitOf(0, Vci.Signalling), Buffer.concat([message, Buffer.alloc(padding), trailer]));
  }
}

/** An address in the ATM Forum's ICD form: a switch's prefix, an end system, and a selector. */
export function atmAddress(prefix: number, endSystem: number, selector = 0): Uint8Array {
  const head = [0x47, 0, 0x91, 0x81, 0, 0, 0, 0, 0, 0, 0, prefix >> 8, prefix];
  return Uint8Array.from([...head, 2, 0, 0, endSystem >> 16, endSystem >> 8, endSystem, selector]);
}
