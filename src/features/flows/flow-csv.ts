// A record as a line of CSV, with the fields of `flowFields`.
import { printable } from "../../log.ts";
import { csvText } from "../../text/escapes.ts";
import type { TextBuffer } from "../../text/text-buffer.ts";
import { writeTime } from "../../text/times.ts";
import { LINE_OCTETS, writeCounts } from "./flow-cells.ts";
import { END_REASONS } from "./flow-fields.ts";
import type { FlowRecord } from "./flow-record.ts";

export const CSV_HEADER =
  "start,end,source,vlan,dscp,protocol,client,clientPort,server,serverPort,clientPackets,clientOctets,serverPackets," +
  "serverOctets,rttUs,clientRttUs,serverRttUs,clientRetransmissions,serverRetransmissions,outOfOrder,duplicates," +
  "zeroWindows,responses,responseTimeUs,maxResponseTimeUs,application,applicationSource,serverName,service," +
  "clientName,endReason\n";

const [COMMA, NEWLINE] = [...",\n"].map((character) => character.charCodeAt(0));
/** 1 for each character that needs no escape within a name. Nearly every name has only these. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w. -]/.test(String.fromCharCode(code))));
/** A spreadsheet takes a cell that starts with a minus for a formula. Blanks and dots are below the digits too. */
const LOWEST_FIRST = "0".charCodeAt(0);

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

export function writeCsvLine(out: TextBuffer, record: FlowRecord): void {
  const { leadingSide, labels } = record;
  out.reserve(LINE_OCTETS);
  timeCell(out, record.start);
  timeCell(out, record.end);
  writeCounts(out, record, record.vlan(leadingSide), record.dscp(leadingSide), COMMA);
  nameCell(out, labels.application?.name);
  nameCell(out, labels.application?.source);
  nameCell(out, labels.serverName);
  nameCell(out, labels.service);
  nameCell(out, labels.clientName);
  out.ascii(END_REASONS[record.endReason]);
  out.character(NEWLINE);
}
