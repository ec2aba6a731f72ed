// The information elements of a data record, which describes one direction of a flow.
//
// Neither format has a value for "not known". So a record is made of parts, a part is left out if its values are not
// known, and each combination of parts has a template of its own.

import type { FlowRecord } from "../flows/flow-record.ts";
import { EndReason, Side } from "../flows/worker/flow-layout.ts";

export interface Element {
  readonly id: number;
  /** In octets. */
  readonly size: number;
  /** Whether it is one of Cisco's, and not one of IANA's. */
  readonly isCisco: boolean;
}

export interface RecordPart {
  readonly elements: readonly Element[];
  isIn(record: FlowRecord, side: Side): boolean;
  /** Writes the values of `elements`, and returns where they end. */
  write(out: DataView, at: number, record: FlowRecord, side: Side): number;
}

const iana = (id: number, size: number): Element => ({ id, size, isCisco: false });
const cisco = (id: number): Element => ({ id, size: 4, isCisco: true });

// biome-ignore format: an element a line
const ELEMENTS = {
  octetDeltaCount: iana(1, 8),
  packetDeltaCount: iana(2, 8),
  protocolIdentifier: iana(4, 1),
  ipClassOfService: iana(5, 1),
  // One octet says that the flags above the low eight were not observed.
  tcpControlBits: iana(6, 1),
  sourceTransportPort: iana(7, 2),
  sourceIPv4Address: iana(8, 4),
  ingressInterface: iana(10, 4),
  destinationTransportPort: iana(11, 2),
  destinationIPv4Address: iana(12, 4),
  sourceIPv6Address: iana(27, 16),
  destinationIPv6Address: iana(28, 16),
  sourceMacAddress: iana(56, 6),
  vlanId: iana(58, 2),
  destinationMacAddress: iana(80, 6),
  flowEndReason: iana(136, 1),
  flowStartMilliseconds: iana(152, 8),
  flowEndMilliseconds: iana(153, 8),
  ipDiffServCodePoint: iana(195, 1),
  newConnectionDeltaCount: iana(278, 4),
  clientRetransPackets: cisco(9268),
  serverRetransPackets: cisco(9270),
  numRespsCountDelta: cisco(9292),
  sumRespTime: cisco(9303),
  maxRespTime: cisco(9304),
  sumNwkTime: cisco(9313),
  sumClientNwkTime: cisco(9316),
  sumServerNwkTime: cisco(9319),
};

/** IANA's values of flowEndReason. */
enum Ending {
  IdleTimeout = 1,
  ActiveTimeout,
  EndDetected,
  Forced,
  LackOfResources,
}

const ENDINGS: Readonly<Record<EndReason, Ending>> = {
  [EndReason.Fin]: Ending.EndDetected,
  [EndReason.Reset]: Ending.EndDetected,
  [EndReason.Refused]: Ending.EndDetected,
  [EndReason.Unanswered]: Ending.IdleTimeout,
  [EndReason.Idle]: Ending.IdleTimeout,
  [EndReason.Active]: Ending.ActiveTimeout,
  [EndReason.Evicted]: Ending.LackOfResources,
  [EndReason.End]: Ending.Forced,
};

function write32(out: DataView, at: number, value: number): number {
  out.setUint32(at, Math.min(value, 0xffff_ffff));
  return at + 4;
}

function write64(out: DataView, at: number, value: number): number {
  out.setUint32(at, Math.floor(value / 2 ** 32));
  out.setUint32(at + 4, value >>> 0);
  return at + 8;
}

/** Cisco's delays are in milliseconds. */
function writeDelay(out: DataView, at: number, microseconds: number | null): number {
  return write32(out, at, Math.round((microseconds ?? 0) / 1000));
}

/** Whether this direction has the values that belong to the connection as a whole, which a collector must get once. */
function hasHandshake(record: FlowRecord, side: Side): boolean {
  return side === Side.Client || record.packets(Side.Client) === 0;
}

const counts: RecordPart = {
  elements: [
    ELEMENTS.octetDeltaCount,
    ELEMENTS.packetDeltaCount,
    ELEMENTS.ingressInterface,
    ELEMENTS.sourceTransportPort,
    ELEMENTS.destinationTransportPort,
    ELEMENTS.vlanId,
    ELEMENTS.tcpControlBits,
    ELEMENTS.ipClassOfService,
    ELEMENTS.ipDiffServCodePoint,
    ELEMENTS.flowEndReason,
  ],
  isIn: () => true,
  write(out, at, record, side) {
    const dscp = record.dscp(side) ?? 0;
    write64(out, at, record.octets(side));
    write64(out, at + 8, record.packets(side));
    out.setUint32(at + 16, record.source);
    out.setUint16(at + 20, record.port(side));
    out.setUint16(at + 22, record.port(side ^ 1));
    out.setUint16(at + 24, record.vlan(side) ?? 0);
    out.setUint8(at + 26, record.tcpFlags(side));
    out.setUint8(at + 27, dscp << 2);
    out.setUint8(at + 28, dscp);
    out.setUint8(at + 29, ENDINGS[record.endReason]);
    return at + 30;
  },
};

const ipv4: RecordPart = {
  elements: [ELEMENTS.sourceIPv4Address, ELEMENTS.destinationIPv4Address],
  isIn: (record) => record.ipVersion === 4,
  write(out, at, record, side) {
    out.setInt32(at, record.addressWord(side, 3));
    out.setInt32(at + 4, record.addressWord(side ^ 1, 3));
    return at + 8;
  },
};

const ipv6: RecordPart = {
  elements: [ELEMENTS.sourceIPv6Address, ELEMENTS.destinationIPv6Address],
  isIn: (record) => record.ipVersion === 6,
  write(out, at, record, side) {
    for (let word = 0; word < 4; word++) {
      out.setInt32(at + 4 * word, record.addressWord(side, word));
      out.setInt32(at + 16 + 4 * word, record.addressWord(side ^ 1, word));
    }
    return at + 32;
  },
};

const protocol: RecordPart = {
  elements: [ELEMENTS.protocolIdentifier],
  isIn: (record) => record.protocol !== null,
  write(out, at, record) {
    out.setUint8(at, record.protocol ?? 0);
    return at + 1;
  },
};

/** NetFlow 9's own times count from the exporter's start, so they cannot express the times of a capture file. */
const times: RecordPart = {
  elements: [ELEMENTS.flowStartMilliseconds, ELEMENTS.flowEndMilliseconds],
  isIn: (record) => (record.start ?? -1) >= 0,
  write(out, at, record) {
    write64(out, at, Math.floor((record.start ?? 0) / 1000));
    return write64(out, at + 8, Math.floor((record.end ?? 0) / 1000));
  },
};

const macs: RecordPart = {
  elements: [ELEMENTS.destinationMacAddress, ELEMENTS.sourceMacAddress],
  isIn: (record, side) => record.macsAt(side) !== null,
  write(out, at, record, side) {
    const from = record.macsAt(side) ?? 0;
    for (let word = 0; word < 3; word++) out.setInt32(at + 4 * word, record.words[from + word]);
    return at + 12;
  },
};

function retransmissions(element: Element, sender: Side): RecordPart {
  return {
    elements: [element],
    isIn: (record, side) => side === sender && record.retransmissions(side) !== null,
    write: (out, at, record) => write32(out, at, record.retransmissions(sender) ?? 0),
  };
}

/** Collectors divide the sums of round trips by this count. */
const newConnection: RecordPart = {
  elements: [ELEMENTS.newConnectionDeltaCount],
  isIn: (record, side) => record.opensConnection && hasHandshake(record, side),
  write: (out, at) => write32(out, at, 1),
};

function roundTrip(element: Element, read: (record: FlowRecord) => number | null): RecordPart {
  return {
    elements: [element],
    isIn: (record, side) => record.reportsRoundTrips && hasHandshake(record, side) && read(record) !== null,
    write: (out, at, record) => writeDelay(out, at, read(record)),
  };
}

/** Cisco's "response time" includes the round trip to the server, as ours does. Its "server response time" does not. */
const responses: RecordPart = {
  elements: [ELEMENTS.numRespsCountDelta, ELEMENTS.sumRespTime, ELEMENTS.maxRespTime],
  isIn: (record, side) => side === Side.Server && (record.responses ?? 0) > 0,
  write(out, at, record) {
    write32(out, at, record.responses ?? 0);
    writeDelay(out, at + 4, record.responseTimeUs);
    return writeDelay(out, at + 8, record.maxResponseTimeUs);
  },
};

/** A part's position is its bit in a template's ID, which has room for 15. Add a new part at the end. */
export const RECORD_PARTS: readonly RecordPart[] = [
  counts,
  ipv4,
  ipv6,
  protocol,
  times,
  macs,
  retransmissions(ELEMENTS.clientRetransPackets, Side.Client),
  retransmissions(ELEMENTS.serverRetransPackets, Side.Server),
  newConnection,
  roundTrip(ELEMENTS.sumNwkTime, (record) => record.rttUs),
  roundTrip(ELEMENTS.sumClientNwkTime, (record) => record.clientRttUs),
  roundTrip(ELEMENTS.sumServerNwkTime, (record) => record.serverRttUs),
  responses,
];

/** The parts of a direction's record, as a bit for each. */
export function shapeOf(record: FlowRecord, side: Side): number {
  let shape = 0;
  for (let bit = 0; bit < RECORD_PARTS.length; bit++) if (RECORD_PARTS[bit].isIn(record, side)) shape |= 1 << bit;
  return shape;
}

/** The shapes of plain UDP over Ethernet, whose templates a collector gets before there is any record. */
export const PLAIN_SHAPES = [ipv4, ipv6].map((addresses) =>
  [counts, addresses, protocol, times, macs].reduce((shape, part) => shape | (1 << RECORD_PARTS.indexOf(part)), 0),
);
