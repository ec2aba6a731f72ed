// A record as a line of CSV, with the fields of `flowFields`. It is written octet by octet, since making and joining
// strings would take about as long as following the flows.
import { printable } from "../../log.ts";
import { csvText } from "../../text/escapes.ts";
import type { TextBuffer } from "../../text/text-buffer.ts";
import { writeTime } from "../../text/times.ts";
import { writeIPv4, writeIPv6 } from "../../text/write-address.ts";
import { END_REASONS } from "./flow-fields.ts";
import type { FlowRecord } from "./flow-record.ts";
import { Side } from "./worker/flow-layout.ts";

export const CSV_HEADER =
  "start,end,source,vlan,dscp,protocol,client,clientPort,server,serverPort,clientPackets,clientOctets,serverPackets," +
  "serverOctets,rttUs,clientRttUs,serverRttUs,clientRetransmissions,serverRetransmissions,outOfOrder,duplicates," +
  "zeroWindows,responses,responseTimeUs,maxResponseTimeUs,application,applicationSource,serverName,service," +
  "clientName,endReason\n";

const [COMMA, NEWLINE] = [...",\n"].map((character) => character.charCodeAt(0));
/** More than all fields take, apart from the names. */
const LINE_OCTETS = 600;
/** 1 for each character that needs no escape within a name. Nearly every name has only these. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w. -]/.test(String.fromCharCode(code))));
/** A spreadsheet takes a cell that starts with a minus for a formula. Blanks and dots are below the digits too. */
const LOWEST_FIRST = "0".charCodeAt(0);

const ipv6 = new Int32Array(4);

function numberCell(out: TextBuffer, value: number | null): void {
  if (value !== null) out.number(value);
  out.character(COMMA);
}

function timeCell(out: TextBuffer, time: number | null): void {
  if (time !== null) writeTime(out, time);
  out.character(COMMA);
}

function nameCell(out: TextBuffer, name: string | null | undefined): void {
  if (name) {
    out.reserve(name.length);
    if (name.charCodeAt(0) < LOWEST_FIRST || !out.asciiIf(name, IS_PLAIN)) out.text(csvText(printable(name)));
    out.reserve(LINE_OCTETS);
  }
  out.character(COMMA);
}

function endCells(out: TextBuffer, record: FlowRecord, side: Side): void {
  if (record.ipVersion === 4) writeIPv4(out, record.addressWord(side, 3));
  else {
    for (let i = 0; i < ipv6.length; i++) ipv6[i] = record.addressWord(side, i);
    writeIPv6(out, ipv6);
  }
  out.character(COMMA);
  numberCell(out, record.port(side));
}

export function writeCsvLine(out: TextBuffer, record: FlowRecord): void {
  const { reportsRoundTrips, leadingSide, labels } = record;
  out.reserve(LINE_OCTETS);
  timeCell(out, record.start);
  timeCell(out, record.end);
  numberCell(out, record.source);
  numberCell(out, record.vlan(leadingSide));
  numberCell(out, record.dscp(leadingSide));
  numberCell(out, record.protocol);
  endCells(out, record, Side.Client);
  endCells(out, record, Side.Server);
  for (let side: Side = Side.Client; side <= Side.Server; side++) {
    numberCell(out, record.packets(side));
    numberCell(out, record.octets(side));
  }
  numberCell(out, reportsRoundTrips ? record.rttUs : null);
  numberCell(out, reportsRoundTrips ? record.clientRttUs : null);
  numberCell(out, reportsRoundTrips ? record.serverRttUs : null);
  numberCell(out, record.retransmissions(Side.Client));
  numberCell(out, record.retransmissions(Side.Server));
  numberCell(out, record.outOfOrder);
  numberCell(out, record.duplicates);
  numberCell(out, record.zeroWindows);
  numberCell(out, record.responses);
  numberCell(out, record.responseTimeUs);
  numberCell(out, record.maxResponseTimeUs);
  nameCell(out, labels.application?.name);
  nameCell(out, labels.application?.source);
  nameCell(out, labels.serverName);
  nameCell(out, labels.service);
  nameCell(out, labels.clientName);
  out.ascii(END_REASONS[record.endReason]);
  out.character(NEWLINE);
}
