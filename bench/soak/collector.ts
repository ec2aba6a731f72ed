// Reads the probe's IPFIX (RFC 7011), with none of the probe's code.
import { createSocket } from "node:dgram";

export const IPFIX_PORT = 4739;

const [MESSAGE_HEADER, SET_HEADER] = [16, 4];
const [TEMPLATE_SET, VARIABLE_LENGTH, ENTERPRISE_BIT] = [2, 0xffff, 0x8000];
/** The two directions of a flow record are exported together, so fewer records than this lie between them. */
const PAIRING_WINDOW = 1000;

enum Element {
  Packets = 2,
  Protocol = 4,
  SourcePort = 7,
  SourceIpv4 = 8,
  DestinationPort = 11,
  DestinationIpv4 = 12,
  SourceIpv6 = 27,
  DestinationIpv6 = 28,
  Start = 152,
  End = 153,
}

type Template = readonly { readonly id: number; readonly length: number }[];

export class Collector {
  /** One for each direction of a flow record that has packets. */
  records = 0;
  flowRecords = 0;
  packets = 0;
  private readonly templates = new Map<number, Template>();
  /** The opposite directions of the latest records. */
  private awaited = [new Set<string>(), new Set<string>()];

  constructor() {
    const socket = createSocket({ type: "udp4", recvBufferSize: 1 << 24 });
    socket.on("message", (message) => this.readMessage(message));
    socket.bind(IPFIX_PORT, "127.0.0.1").unref();
  }

  private readMessage(message: Buffer): void {
    for (let at = MESSAGE_HEADER; at < message.length; at += message.readUInt16BE(at + 2)) {
      const [id, set] = [
        message.readUInt16BE(at),
        message.subarray(at + SET_HEADER, at + message.readUInt16BE(at + 2)),
      ];
      const template = this.templates.get(id);
      if (id === TEMPLATE_SET) this.readTemplates(set);
      else if (template) this.readRecords(set, template);
    }
  }

  private readTemplates(set: Buffer): void {
    for (let at = 0; at + 4 <= set.length; ) {
      const [templateId, count] = [set.readUInt16BE(at), set.readUInt16BE(at + 2)];
      at += 4;
      const fields = Array.from({ length: count }, () => {
        const field = { id: set.readUInt16BE(at), length: set.readUInt16BE(at + 2) };
        at += field.id & ENTERPRISE_BIT ? 8 : 4;
        return field;
      });
      this.templates.set(templateId, fields);
    }
  }

  private readRecords(set: Buffer, template: Template): void {
    // What is left at the end is padding.
    for (let at = 0; at + template.length <= set.length; ) {
      const values = new Map<number, string>();
      for (const field of template) {
        const length = field.length === VARIABLE_LENGTH ? set[at++] : field.length;
        values.set(field.id, set.toString("hex", at, at + length));
        at += length;
      }
      this.count(values);
    }
  }

  private count(values: ReadonlyMap<number, string>): void {
    const text = (...ids: Element[]): string => ids.map((id) => values.get(id)).join();
    const from = text(Element.SourceIpv4, Element.SourceIpv6, Element.SourcePort);
    const to = text(Element.DestinationIpv4, Element.DestinationIpv6, Element.DestinationPort);
    const shared = text(Element.Protocol, Element.Start, Element.End);
    this.records++;
    this.packets += Number.parseInt(text(Element.Packets), 16);
    if (this.awaited.some((keys) => keys.delete(shared + from + to))) return;
    this.flowRecords++;
    if (this.awaited[0].add(shared + to + from).size === PAIRING_WINDOW) this.awaited = [new Set(), this.awaited[0]];
  }
}
