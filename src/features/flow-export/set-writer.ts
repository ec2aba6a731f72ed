// A set, which NetFlow calls a FlowSet:  | ID 2 | length 2 | record ... | zeros up to a multiple of four octets |
import type { Format, Message } from "./formats.ts";

/** The UDP payload. With IPv6 and a tunnel around it, it still fits an MTU of 1,500. */
const DATAGRAM_SIZE = 1400;
const SET_HEADER_SIZE = 4;
const NO_SET = -1;

/** Packs records into sets, and sets into messages that fit a datagram. One writer takes either templates or data. */
export class SetWriter {
  readonly view: DataView;
  private readonly octets: Uint8Array;
  private length = 0;
  private records = 0;
  private setId = NO_SET;
  private setAt = 0;

  constructor(
    private readonly format: Format,
    private readonly onMessage: (message: Message) => void,
  ) {
    this.octets = new Uint8Array(DATAGRAM_SIZE - format.headerSize);
    this.view = new DataView(this.octets.buffer);
  }

  /** Makes room for a record, and returns where in `view` the caller is to write it. A set's records may differ in size. */
  add(setId: number, size: number): number {
    if (setId !== this.setId) this.endSet();
    if (this.length + (this.setId === NO_SET ? SET_HEADER_SIZE : 0) + size > this.octets.length) this.flush();
    if (this.setId === NO_SET) {
      this.setId = setId;
      this.setAt = this.length;
      this.length += SET_HEADER_SIZE;
    }
    this.records++;
    this.length += size;
    return this.length - size;
  }

  flush(): void {
    const { records, view } = this;
    if (records === 0) return;
    this.endSet();
    const sets = Buffer.from(this.octets.subarray(0, this.length));
    const templateRecords = view.getUint16(0) === this.format.templateSetId ? records : 0;
    this.length = this.records = 0;
    this.onMessage({ sets, dataRecords: records - templateRecords, templateRecords });
  }

  private endSet(): void {
    if (this.setId === NO_SET) return;
    while (this.length % 4 !== 0) this.octets[this.length++] = 0;
    this.view.setUint16(this.setAt, this.setId);
    this.view.setUint16(this.setAt + 2, this.length - this.setAt);
    this.setId = NO_SET;
  }
}
