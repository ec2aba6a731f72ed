// A template record:  | ID 2 | elements 2 | element ID 2 | size 2 | enterprise number 4, for a vendor's in IPFIX | ...
import type { Format, Message } from "./formats.ts";
import { type Element, PLAIN_SHAPES, RECORD_PARTS, type RecordPart } from "./record-parts.ts";
import { SetWriter } from "./set-writer.ts";

const FIRST_ID = 256;
/** Cisco's routers set this bit in NetFlow 9 too, where it is simply part of the element's ID. */
const ENTERPRISE_BIT = 0x8000;
const CISCO = 9;

export interface Template {
  /** It follows from the parts, so a collector that outlives the probe never reads a record by the wrong template. */
  readonly id: number;
  readonly parts: readonly RecordPart[];
  readonly elements: readonly Element[];
  /** Of a data record, in octets. */
  readonly size: number;
}

/** The templates that have been needed so far, in that order. */
export class Templates {
  private readonly byShape = new Map<number, Template>();

  constructor() {
    for (const shape of PLAIN_SHAPES) this.of(shape);
  }

  get count(): number {
    return this.byShape.size;
  }

  of(shape: number): Template {
    return this.byShape.get(shape) ?? this.add(shape);
  }

  /** The messages that define all but the first `known` templates. */
  messages(format: Format, known: number): Message[] {
    const messages: Message[] = [];
    const writer = new SetWriter(format, (message) => messages.push(message));
    for (const { id, elements } of [...this.byShape.values()].slice(known)) {
      const halfWords = [id, elements.length, ...elements.flatMap((element) => specifier(format, element))];
      const at = writer.add(format.templateSetId, 2 * halfWords.length);
      for (const [i, value] of halfWords.entries()) writer.view.setUint16(at + 2 * i, value);
    }
    writer.flush();
    return messages;
  }

  private add(shape: number): Template {
    const parts = RECORD_PARTS.filter((_, bit) => shape & (1 << bit));
    const elements = parts.flatMap((part) => part.elements);
    const template = { id: FIRST_ID + shape, parts, elements, size: elements.reduce((sum, { size }) => sum + size, 0) };
    this.byShape.set(shape, template);
    return template;
  }
}

/** In half words. */
function specifier(format: Format, { id, size, isCisco }: Element): number[] {
  if (!isCisco) return [id, size];
  return format.hasEnterpriseNumbers ? [id | ENTERPRISE_BIT, size, 0, CISCO] : [id | ENTERPRISE_BIT, size];
}
