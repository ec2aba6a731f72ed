// A set, which NetFlow calls a FlowSet:  | ID 2 | length 2 | record ... | zeros up to a multiple of four octets |
import type { Format, Message, RecordCounts } from "./formats.ts";
import type { Period } from "./uptime.ts";

/** The UDP payload. With IPv6 and a tunnel around it, it still fits an MTU of 1,500. */
const DATAGRAM_SIZE = 1400;
const SET_HEADER_SIZE = 4;
const NO_SET = -1;

/** Packs records into sets, and sets into messages that fit a datagram. */
export class SetWriter {
  /** Where the caller writes the next record, from the start. */
  readonly record = new DataView(new ArrayBuffer(DATAGRAM_SIZE));
  private readonly recordOctets = new Uint8Array(this.record.buffer);
  private readonly octets: Buffer;
  private length = 0;
  private records: RecordCounts = { templates: 0, options: 0, flows: 0 };
  private setId = NO_SET;
  private setAt = 0;

  constructor(
    format: Format,
    private readonly period: Period,
    private readonly onMessage: (message: Message) => void,
  ) {
    this.octets = Buffer.alloc(DATAGRAM_SIZE - format.headerSize);
  }

  /** Takes the first `size` octets of `record`. A set's records may differ in size. */
  add(setId: number, size: number, kind: keyof RecordCounts): void {
    const { octets, recordOctets } = this;
    if (setId !== this.setId) this.endSet();
    if (this.length + (this.setId === NO_SET ? SET_HEADER_SIZE : 0) + size > octets.length) this.flush();
    if (this.setId === NO_SET) {
      this.setId = setId;
      this.setAt = this.length;
      this.length += SET_HEADER_SIZE;
    }
    const at = this.length;
    for (let i = 0; i < size; i++) octets[at + i] = recordOctets[i];
    this.length += size;
    this.records[kind]++;
  }

  flush(): void {
    if (this.length === 0) return;
    this.endSet();
    const { records, period } = this;
    const sets = Buffer.from(this.octets.subarray(0, this.length));
    this.length = 0;
    this.records = { templates: 0, options: 0, flows: 0 };
    this.onMessage({ sets, records, boot: period.boot, latest: period.latest });
  }

  private endSet(): void {
    if (this.setId === NO_SET) return;
    while (this.length % 4 !== 0) this.octets[this.length++] = 0;
    this.octets.writeUint16BE(this.setId, this.setAt);
    this.octets.writeUint16BE(this.length - this.setAt, this.setAt + 2);
    this.setId = NO_SET;
  }
}
