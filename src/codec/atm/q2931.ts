// Signalling messages (ITU-T Q.2931 and Q.2971; ATM Forum UNI 3.1 and 4.0), as far as counting needs them.
//
//   message:  | 9 | 3 | flag, call reference (3) | type | action | length (2) | elements |
//   element:  | identifier | coding | length (2) | contents |
import { circuitOf } from "./cell.ts";

export enum MessageType {
  CallProceeding = 0x02,
  Setup = 0x05,
  Connect = 0x07,
  ConnectAcknowledge = 0x0f,
  Restart = 0x46,
  Release = 0x4d,
  ReleaseComplete = 0x5a,
  AddParty = 0x80,
  AddPartyAcknowledge = 0x81,
  AddPartyReject = 0x82,
  DropParty = 0x83,
  DropPartyAcknowledge = 0x84,
}

export enum Element {
  Cause = 0x08,
  EndpointReference = 0x54,
  TrafficDescriptor = 0x59,
  ConnectionIdentifier = 0x5a,
  QualityOfService = 0x5c,
  BearerCapability = 0x5e,
  CallingParty = 0x6c,
  CalledParty = 0x70,
  RestartIndicator = 0x79,
  AbrSetupParameters = 0x84,
}

export enum RestartClass {
  Circuit,
  Path,
  All,
}

/** Subfields of the traffic descriptor. All but the last two have three octets of value. */
export enum Subfield {
  ForwardPeakRate = 0x84,
  BackwardPeakRate = 0x85,
  ForwardAbrMinimumRate = 0x92,
  BackwardAbrMinimumRate = 0x93,
  BestEffort = 0xbe,
  TrafficOptions = 0xbf,
}

export const DISCRIMINATOR = 9;
export const ADDRESS_SIZE = 20;
const HEADER_SIZE = 9;
const LAST_OCTET = 0x80;
const E164_PLAN = 1;
const ABR_CAPABILITY = 0x0c;
const NO_VCI = 4;

export interface SignallingMessage {
  readonly type: number;
  readonly reference: number;
  /** Whether it goes to the side that chose the call reference, not from it. */
  readonly isReply: boolean;
  readonly calling?: Uint8Array;
  readonly called?: Uint8Array;
  readonly circuit?: number;
  readonly isBestEffortOrAbr: boolean;
  /** The party of a point-to-multipoint call. */
  readonly endpoint?: number;
  readonly restartClass?: RestartClass;
}

/** A native E.164 number goes into the 20-octet form that the UNI has for it: 45, then fifteen digits and an F. */
function parseAddress(contents: Buffer | undefined): Uint8Array | undefined {
  const start = (contents?.findIndex((octet) => (octet & LAST_OCTET) !== 0) ?? -1) + 1;
  if (!contents || start === 0) return undefined;
  const address = contents.subarray(start);
  if ((contents[0] & 0x0f) !== E164_PLAN) return address.length === ADDRESS_SIZE ? Uint8Array.from(address) : undefined;
  const digits = address.toString("latin1");
  if (!/^\d{1,15}$/.test(digits)) return undefined;
  return Uint8Array.from(Buffer.from(`45${digits.padStart(15, "0")}f`.padEnd(2 * ADDRESS_SIZE, "0"), "hex"));
}

function parseCircuit(contents: Buffer | undefined, signallingVpi: number): number | undefined {
  if (!contents || contents.length < 5) return undefined;
  const isOnSignallingPath = (contents[0] & 0x18) === 0;
  const vci = (contents[0] & 0x07) === NO_VCI ? 0 : contents.readUInt16BE(3);
  return circuitOf(isOnSignallingPath ? signallingVpi : contents.readUInt16BE(1) & 0xfff, vci);
}

function asksForBestEffortOrAbr(elements: ReadonlyMap<number, Buffer>): boolean {
  const traffic = elements.get(Element.TrafficDescriptor) ?? Buffer.of();
  for (let at = 0; at < traffic.length; at += traffic[at] === Subfield.TrafficOptions ? 2 : 4) {
    const id = traffic[at];
    if (id === Subfield.BestEffort || id === Subfield.ForwardAbrMinimumRate || id === Subfield.BackwardAbrMinimumRate) {
      return true;
    }
  }
  const [bearerClass = LAST_OCTET, capability = 0] = elements.get(Element.BearerCapability) ?? Buffer.of();
  const isAbrBearer = !(bearerClass & LAST_OCTET) && (capability & ~LAST_OCTET) === ABR_CAPABILITY;
  return isAbrBearer || elements.has(Element.AbrSetupParameters);
}

/** Undefined for a message that is damaged, or is not Q.2931. `signallingVpi` is the path that it came on. */
export function parseSignalling(message: Buffer, signallingVpi: number): SignallingMessage | undefined {
  if (message.length < HEADER_SIZE || message[0] !== DISCRIMINATOR || message[1] !== 3) return undefined;
  const end = HEADER_SIZE + message.readUInt16BE(7);
  if (end > message.length) return undefined;
  const elements = new Map<number, Buffer>();
  for (let at = HEADER_SIZE; at < end; ) {
    const next = at + 4 <= end ? at + 4 + message.readUInt16BE(at + 2) : end + 1;
    if (next > end) return undefined;
    if (!elements.has(message[at])) elements.set(message[at], message.subarray(at + 4, next));
    at = next;
  }
  const endpoint = elements.get(Element.EndpointReference);
  const restart = elements.get(Element.RestartIndicator)?.at(0);
  return {
    type: message[5],
    reference: message.readUIntBE(2, 3) & 0x7f_ffff,
    isReply: (message[2] & 0x80) !== 0,
    calling: parseAddress(elements.get(Element.CallingParty)),
    called: parseAddress(elements.get(Element.CalledParty)),
    circuit: parseCircuit(elements.get(Element.ConnectionIdentifier), signallingVpi),
    isBestEffortOrAbr: asksForBestEffortOrAbr(elements),
    endpoint: endpoint && endpoint.length >= 3 ? endpoint.readUInt16BE(1) & 0x7fff : undefined,
    restartClass: restart === undefined ? undefined : restart & 0x07,
  };
}
