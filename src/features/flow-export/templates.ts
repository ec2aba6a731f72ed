// What a collector must have before it can read records: their templates, and the names of their application IDs.
//
// A template record:  | ID 2 | elements 2 | element ID 2 | size 2 | enterprise number 4, for a vendor's in IPFIX | ...
import type { FlowLabels } from "../flows/flow-record.ts";
import {
  APPLICATIONS_ID,
  APPLICATIONS_TEMPLATE,
  applicationId,
  OPTIONS_SET_ID,
  writeApplication,
} from "./application-ids.ts";
import { type Element, Enterprise } from "./elements.ts";
import type { Format, Message } from "./formats.ts";
import { Detail, detailOf, labelParts } from "./label-parts.ts";
import { PLAIN_SHAPES, partsOf, type RecordPart, SHAPE_BITS } from "./record-parts.ts";
import { SetWriter } from "./set-writer.ts";
import { Uptime } from "./uptime.ts";

const FIRST_ID = 256;
/** Cisco's routers set this bit in NetFlow 9 too, where it is simply part of the element's ID. */
const ENTERPRISE_BIT = 0x8000;

export interface Template {
  /** It follows from the parts, so a collector that outlives the probe never reads a record by the wrong template. */
  readonly id: number;
  readonly parts: readonly RecordPart[];
}

/** The templates and the applications of one format that have been needed so far. */
export class Templates {
  readonly uptime = new Uptime();
  private readonly byId = new Map<number, Template>();
  private readonly applicationIds = new Map<string, number>();
  /** In the order of their first use. A string is an application. */
  private readonly definitions: (Template | string)[] = [];

  constructor(readonly format: Format) {
    for (const shape of PLAIN_SHAPES) this.find(shape, Detail.None);
  }

  get count(): number {
    return this.definitions.length;
  }

  of(shape: number, labels: FlowLabels): Template {
    return this.find(shape, detailOf(labels, this.format.hasVariableSizes));
  }

  /** The messages with all but the first `known` definitions. */
  messages(known: number): Message[] {
    const { format } = this;
    const messages: Message[] = [];
    const writer = new SetWriter(format, this.uptime, (message) => messages.push(message));
    const addTemplate = (setId: number, halfWords: readonly number[]): void => {
      for (const [i, value] of halfWords.entries()) writer.record.setUint16(2 * i, value);
      writer.add(setId, 2 * halfWords.length, "templates");
    };
    const applications: string[] = [];
    for (const definition of this.definitions.slice(known)) {
      if (typeof definition === "string") applications.push(definition);
      else {
        const elements = definition.parts.flatMap((part) => part.elements);
        addTemplate(format.templateSetId, [definition.id, elements.length, ...this.specifiers(elements)]);
      }
    }
    if (applications.length > 0) addTemplate(OPTIONS_SET_ID, APPLICATIONS_TEMPLATE);
    for (const name of applications) writer.add(APPLICATIONS_ID, writeApplication(writer.record, name), "options");
    writer.flush();
    return messages;
  }

  private find(shape: number, detail: Detail): Template {
    const id = FIRST_ID + shape + (detail << SHAPE_BITS);
    return this.byId.get(id) ?? this.add(id, shape, detail);
  }

  private add(id: number, shape: number, detail: Detail): Template {
    const { format } = this;
    const parts = [
      ...partsOf(shape, format.hasUptimes ? this.uptime : undefined),
      ...labelParts(detail, format, (name) => this.applicationIds.get(name) ?? this.addApplication(name)),
    ];
    const template = { id, parts };
    this.byId.set(id, template);
    this.definitions.push(template);
    return template;
  }

  private addApplication(name: string): number {
    const id = applicationId(name);
    this.applicationIds.set(name, id);
    this.definitions.push(name);
    return id;
  }

  /** In half words. */
  private specifiers(elements: readonly Element[]): number[] {
    return elements.flatMap(({ id, size, enterprise }) => {
      if (enterprise === Enterprise.None) return [id, size];
      return [id | ENTERPRISE_BIT, size, ...(this.format.hasEnterpriseNumbers ? [0, enterprise] : [])];
    });
  }
}
