// A record's application and names. A text of fixed size is padded with zeros. If it is too long for that size, the
// record takes another template, in which all texts have a variable size, or in NetFlow 9 a large one.
import type { FlowLabels } from "../flows/flow-record.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import { ELEMENTS, type Element } from "./elements.ts";
import type { Format } from "./formats.ts";
import type { RecordPart } from "./record-parts.ts";
import { isLonger, writePadded, writeText } from "./text-fields.ts";

/** How much of its labels a record has. */
export enum Detail {
  None,
  Application,
  Names,
  LongNames,
}

interface Text {
  readonly element: Element;
  readonly size: number;
  /** Whether it has that size in IPFIX too. nfacctd reads an element below 384 only at a size that it is told. */
  readonly isFixed: boolean;
  read(labels: FlowLabels): string | null;
}

/** In octets. It holds any DNS name, and its length takes one octet in IPFIX. */
const LONGEST_TEXT = 254;
const [INITIATOR, REVERSE_INITIATOR] = [1, 2];

// biome-ignore format: a text a line
const TEXTS: readonly Text[] = [
  { element: ELEMENTS.applicationName, size: 16, isFixed: true, read: ({ application }) => application?.name ?? null },
  { element: ELEMENTS.httpRequestHost, size: 48, isFixed: false, read: ({ serverName }) => serverName },
  { element: ELEMENTS.applicationGroupName, size: 32, isFixed: true, read: ({ service }) => service },
  { element: ELEMENTS.clientHostname, size: 24, isFixed: false, read: ({ clientName }) => clientName },
];

export function detailOf(labels: FlowLabels, hasVariableSizes: boolean): Detail {
  for (const { read, size, isFixed } of TEXTS) {
    if ((isFixed || !hasVariableSizes) && isLonger(read(labels) ?? "", size)) return Detail.LongNames;
  }
  if (labels.serverName !== null || labels.clientName !== null) return Detail.Names;
  return labels.application === null ? Detail.None : Detail.Application;
}

function variableText({ element, read }: Text): RecordPart {
  return {
    elements: [element],
    write(out, at, { labels }) {
      const size = writeText(out, at + 1, read(labels) ?? "", LONGEST_TEXT);
      out.setUint8(at, size);
      return at + 1 + size;
    },
  };
}

function fixedText({ element, read }: Text, size: number): RecordPart {
  return {
    elements: [{ ...element, size }],
    write: (out, at, { labels }) => writePadded(out, at, read(labels) ?? "", size),
  };
}

/** It tells a collector whether the client, whose name the record has, is the source or the destination. */
const direction: RecordPart = {
  elements: [ELEMENTS.biflowDirection],
  write(out, at, _, side) {
    out.setUint8(at, side === Side.Client ? INITIATOR : REVERSE_INITIATOR);
    return at + 1;
  },
};

export function labelParts(detail: Detail, format: Format, idOf: (name: string) => number): RecordPart[] {
  if (detail === Detail.None) return [];
  const id: RecordPart = {
    elements: [ELEMENTS.applicationId],
    write(out, at, { labels: { application } }) {
      out.setUint32(at, application === null ? 0 : idOf(application.name));
      return at + 4;
    },
  };
  const [name, ...names] = TEXTS.map((text) => {
    if (detail === Detail.LongNames)
      return format.hasVariableSizes ? variableText(text) : fixedText(text, LONGEST_TEXT);
    return format.hasVariableSizes && !text.isFixed ? variableText(text) : fixedText(text, text.size);
  });
  const application = format.hasApplicationIds ? [id, name] : [name];
  return detail === Detail.Application ? application : [...application, direction, ...names];
}
