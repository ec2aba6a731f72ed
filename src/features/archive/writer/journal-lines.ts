// Rows as lines of the journal: the columns of store/tables.ts with tabs between them. Null is empty, and a time is
// microseconds since 1970.
import { printable } from "../../../log.ts";
import type { TextBuffer } from "../../../text/text-buffer.ts";
import { LINE_OCTETS, writeCounts } from "../../flows/flow-cells.ts";
import { END_REASONS } from "../../flows/flow-fields.ts";
import type { FlowRecord } from "../../flows/flow-record.ts";
import { END_OF_TIME } from "../store/tables.ts";
import { type FlowMarks, isFirstRecord } from "./long-flows.ts";

const [TAB, NEWLINE] = [..."\t\n"].map((character) => character.charCodeAt(0));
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

export function writeRecordLine(
  out: TextBuffer,
  record: FlowRecord,
  startUs: number,
  endUs: number,
  marks: FlowMarks,
): void {
  const { labels } = record;
  out.reserve(LINE_OCTETS);
  numberCell(out, startUs);
  numberCell(out, endUs);
  writeCounts(out, record, marks.vlan, marks.dscp, TAB);
  textCell(out, marks.application?.name);
  textCell(out, marks.application?.source);
  textCell(out, labels.serverName);
  textCell(out, labels.service);
  textCell(out, labels.clientName);
  out.ascii(END_REASONS[record.endReason]);
  out.ascii(isFirstRecord(record) ? "\t1\n" : "\t0\n");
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
