// A record as a line of CSV, with the fields of `flowFields`. It is written octet by octet, since making and joining
// strings would take about as long as following the flows.
import { printable } from "../../log.ts";
import { csvText } from "../../text/escapes.ts";
import type { TextBuffer } from "../../text/text-buffer.ts";
import { writeTime } from "../../text/times.ts";
import { END_REASONS } from "./flow-fields.ts";
import type { FlowRecord } from "./flow-record.ts";
import { Side } from "./worker/flow-layout.ts";

export const CSV_HEADER =
  "start,end,source,vlan,dscp,protocol,client,clientPort,server,serverPort,clientPackets,clientOctets,serverPackets," +
  "serverOctets,rttUs,clientRttUs,serverRttUs,clientRetransmissions,serverRetransmissions,outOfOrder,duplicates," +
  "zeroWindows,responses,responseTimeUs,maxResponseTimeUs,application,applicationSource,serverName,service," +
  "clientName,endReason\n";

const [COMMA, DOT, NEWLINE] = [...",.\n"].map((character) => character.charCodeAt(0));
/** More than all fields take, apart from the names. */
const LINE_OCTETS = 600;
/** Nearly every name is this plain, and so needs no escapes. */
const PLAIN_NAME = /^\w[\w. -]*$/;

function numberCell(out: TextBuffer, value: number | null): void {
  if (value !== null) out.number(value);
  out.character(COMMA);
}

function timeCell(out: TextBuffer, time: number | null): void {
  if (time !== null) writeTime(out, time);
  out.character(COMMA);
}

function nameCell(out: TextBuffer, name: string | null | undefined): void {
  if (name && !PLAIN_NAME.test(name)) out.text(csvText(printable(name)));
  else if (name) {
    out.reserve(name.length);
    out.ascii(name);
  }
  out.reserve(LINE_OCTETS);
  out.character(COMMA);
}

function endCells(out: TextBuffer, record: FlowRecord, side: Side): void {
  if (record.ipVersion === 6) out.ascii(record.address(side));
  else {
    const address = record.addressWord(side, 3);
    for (let shift = 24; shift >= 0; shift -= 8) {
      out.number((address >>> shift) & 0xff);
      if (shift > 0) out.character(DOT);
    }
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
