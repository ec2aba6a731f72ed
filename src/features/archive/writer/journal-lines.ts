// Rows as lines of the journal: the columns of store/tables.ts with tabs between them. Null is empty, and a time is
// microseconds since 1970. A record is written octet by octet, since this is the main thread's work for each.
import { printable } from "../../../log.ts";
import type { TextBuffer } from "../../../text/text-buffer.ts";
import { END_REASONS } from "../../flows/flow-fields.ts";
import type { FlowRecord } from "../../flows/flow-record.ts";
import { Side } from "../../flows/worker/flow-layout.ts";
import { END_OF_TIME } from "../store/tables.ts";

const [TAB, DOT, NEWLINE] = [..."\t.\n"].map((character) => character.charCodeAt(0));
/** More than all cells of a record take, apart from the names. */
const LINE_OCTETS = 600;
const LONGEST_TEXT = 1024;
const PLAIN_TEXT = /^[ -~]*$/;

/** The nearest time that the archive can hold. */
export function storedTime(microseconds: number): number {
  return Math.min(Math.max(Math.floor(microseconds) || 0, 0), END_OF_TIME - 1);
}

function numberCell(out: TextBuffer, value: number | null): void {
  if (value !== null) out.number(value);
  out.character(TAB);
}

function textCell(out: TextBuffer, text: string | null | undefined): void {
  if (text && text.length <= LONGEST_TEXT && PLAIN_TEXT.test(text)) {
    out.reserve(text.length);
    out.ascii(text);
  } else if (text) out.text(printable(text).slice(0, LONGEST_TEXT));
  out.reserve(LINE_OCTETS);
  out.character(TAB);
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
  out.character(TAB);
  numberCell(out, record.port(side));
}

export function writeRecordLine(out: TextBuffer, record: FlowRecord, startUs: number, endUs: number): void {
  const { reportsRoundTrips, leadingSide, labels } = record;
  out.reserve(LINE_OCTETS);
  numberCell(out, startUs);
  numberCell(out, endUs);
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
  textCell(out, labels.application?.name);
  textCell(out, labels.application?.source);
  textCell(out, labels.serverName);
  textCell(out, labels.service);
  textCell(out, labels.clientName);
  out.ascii(END_REASONS[record.endReason]);
  // Every earlier record of a flow has packets.
  out.ascii(record.wholePackets === record.packets(Side.Client) + record.packets(Side.Server) ? "\t1\n" : "\t0\n");
}

/** Numbers are whole, and not negative. */
export function writeLine(out: TextBuffer, cells: readonly (string | number | null)[]): void {
  for (const cell of cells) {
    out.reserve(LINE_OCTETS);
    if (typeof cell === "string") textCell(out, cell);
    else numberCell(out, cell);
  }
  out.length--;
  out.character(NEWLINE);
}
