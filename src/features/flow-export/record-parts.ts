// The parts of a data record, which describes one direction of a flow.
//
// Neither format has a value for "not known". So a record is made of parts, a part is left out if its values are not
// known, and each combination of parts has a template of its own.

import type { FlowRecord } from "../flows/flow-record.ts";
import { EndReason, Side } from "../flows/worker/flow-layout.ts";
import { ELEMENTS, type Element } from "./elements.ts";
import type { Uptime } from "./uptime.ts";

export interface RecordPart {
  readonly elements: readonly Element[];
  /** Writes the values of `elements`, and returns where they end. */
  write(out: DataView, at: number, record: FlowRecord, side: Side): number;
}

interface OptionalPart extends RecordPart {
  isIn(record: FlowRecord, side: Side): boolean;
}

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

const counts: OptionalPart = {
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

const ipv4: OptionalPart = {
  elements: [ELEMENTS.sourceIPv4Address, ELEMENTS.destinationIPv4Address],
  isIn: (record) => record.ipVersion === 4,
  write(out, at, record, side) {
    out.setInt32(at, record.addressWord(side, 3));
    out.setInt32(at + 4, record.addressWord(side ^ 1, 3));
    return at + 8;
  },
};

const ipv6: OptionalPart = {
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

const protocol: OptionalPart = {
  elements: [ELEMENTS.protocolIdentifier],
  isIn: (record) => record.protocol !== null,
  write(out, at, record) {
    out.setUint8(at, record.protocol ?? 0);
    return at + 1;
  },
};

const times: OptionalPart = {
  elements: [ELEMENTS.flowStartMilliseconds, ELEMENTS.flowEndMilliseconds],
  isIn: (record) => (record.start ?? -1) >= 0,
  write(out, at, record) {
    write64(out, at, Math.floor((record.start ?? 0) / 1000));
    return write64(out, at + 8, Math.floor((record.end ?? 0) / 1000));
  },
};

/** NetFlow 9's FIRST_SWITCHED and LAST_SWITCHED. `uptime` must cover the record's times. */
function uptimes(uptime: Uptime): RecordPart {
  return {
    elements: [ELEMENTS.flowStartSysUpTime, ELEMENTS.flowEndSysUpTime],
    write(out, at, record) {
      write32(out, at, uptime.at(Math.floor((record.start ?? 0) / 1000)));
      return write32(out, at + 4, uptime.at(Math.floor((record.end ?? 0) / 1000)));
    },
  };
}

const macs: OptionalPart = {
  elements: [ELEMENTS.destinationMacAddress, ELEMENTS.sourceMacAddress],
  isIn: (record, side) => record.macsAt(side) !== null,
  write(out, at, record, side) {
    const from = record.macsAt(side) ?? 0;
    for (let word = 0; word < 3; word++) out.setInt32(at + 4 * word, record.words[from + word]);
    return at + 12;
  },
};

function retransmissions(element: Element, sender: Side): OptionalPart {
  return {
    elements: [element],
    isIn: (record, side) => side === sender && record.retransmissions(side) !== null,
    write: (out, at, record) => write32(out, at, record.retransmissions(sender) ?? 0),
  };
}

/** Collectors divide the sums of round trips by this count. */
const newConnection: OptionalPart = {
  elements: [ELEMENTS.newConnectionDeltaCount],
  isIn: (record, side) => record.opensConnection && hasHandshake(record, side),
  write: (out, at) => write32(out, at, 1),
};

function roundTrip(element: Element, read: (record: FlowRecord) => number | null): OptionalPart {
  return {
    elements: [element],
    isIn: (record, side) => record.reportsRoundTrips && hasHandshake(record, side) && read(record) !== null,
    write: (out, at, record) => writeDelay(out, at, read(record)),
  };
}

/** Cisco's "response time" includes the round trip to the server, as ours does. Its "server response time" does not. */
const responses: OptionalPart = {
  elements: [ELEMENTS.numRespsCountDelta, ELEMENTS.sumRespTime, ELEMENTS.maxRespTime],
  isIn: (record, side) => side === Side.Server && (record.responses ?? 0) > 0,
  write(out, at, record) {
    write32(out, at, record.responses ?? 0);
    writeDelay(out, at + 4, record.responseTimeUs);
    return writeDelay(out, at + 8, record.maxResponseTimeUs);
  },
};

/** A part's position is its bit in a template's ID. The ID has 15 bits, of which the labels take the top two. */
const RECORD_PARTS: readonly OptionalPart[] = [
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

export const SHAPE_BITS = RECORD_PARTS.length;

/** With `uptime`, the times are given in both ways. */
export function partsOf(shape: number, uptime: Uptime | undefined): RecordPart[] {
  const parts = RECORD_PARTS.filter((_, bit) => shape & (1 << bit));
  return uptime && parts.includes(times) ? [...parts, uptimes(uptime)] : parts;
}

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
