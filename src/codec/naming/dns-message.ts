// The message format of RFC 1035, 4.1, which DNS, mDNS, LLMNR and the NetBIOS name service share.
import type { NameText } from "./name-text.ts";

export const BAD_NAME = -1;
export const MOST_RECORDS = 64;

export enum RecordType {
  A = 1,
  Cname = 5,
  Ptr = 12,
  Aaaa = 28,
  Netbios = 32,
  NodeStatus = 33,
}

export enum DnsHeader {
  Flags = 2,
  Questions = 4,
  Answers = 6,
  Authorities = 8,
  Additions = 10,
  Size = 12,
}

/** What follows a record's name. */
enum Field {
  Class = 2,
  TimeToLive = 4,
  Length = 8,
  Data = 10,
}

const QUESTION_FIELDS = 4;
const INTERNET = 1;
/** In mDNS the top bit of the class asks to flush caches. */
const CLASS_MASK = 0x7fff;
const POINTER = 0xc0;
const LONGEST_LABEL = 63;
const LONGEST_WIRE_NAME = 255;
/** Ends compression loops. A reverse name of IPv6, with 34 labels, can need most. */
const MOST_POINTERS = 40;

/** A view of one message at a time. Offsets are into `bytes`. */
export class DnsMessage {
  bytes: DataView = new DataView(new ArrayBuffer(0));
  /** How many whole records `findRecords` has found. */
  count = 0;
  private start = 0;
  private end = 0;
  private readonly owners = new Int32Array(MOST_RECORDS);
  private readonly fields = new Int32Array(MOST_RECORDS);

  /** Returns false if there is no whole header. */
  open(bytes: DataView, start: number, end: number): boolean {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    this.count = 0;
    return start + DnsHeader.Size <= end;
  }

  header(field: DnsHeader): number {
    return this.bytes.getUint16(this.start + field);
  }

  get isResponse(): boolean {
    return this.header(DnsHeader.Flags) >= 0x8000;
  }

  get opcode(): number {
    return (this.header(DnsHeader.Flags) >> 11) & 0xf;
  }

  /** Whether it answers a standard query without an error. */
  get isGoodAnswer(): boolean {
    return (this.header(DnsHeader.Flags) & 0xf80f) === 0x8000;
  }

  /** Where the name of the first question is. */
  get question(): number {
    return this.start + DnsHeader.Size;
  }

  /** In all three sections, by the header. */
  get recordTotal(): number {
    return this.header(DnsHeader.Answers) + this.header(DnsHeader.Authorities) + this.header(DnsHeader.Additions);
  }

  /** Finds the first `wanted` records, up to MOST_RECORDS. If the message ends sooner, this returns false. */
  findRecords(wanted: number): boolean {
    const { bytes, end } = this;
    let at = this.question;
    for (let left = this.header(DnsHeader.Questions); left > 0; left--) {
      at = this.skipName(at);
      if (at === BAD_NAME) return false;
      at += QUESTION_FIELDS;
    }
    for (this.count = 0; this.count < wanted && this.count < MOST_RECORDS; this.count++) {
      this.owners[this.count] = at;
      at = this.skipName(at);
      if (at === BAD_NAME || at + Field.Data > end) return false;
      this.fields[this.count] = at;
      at += Field.Data + bytes.getUint16(at + Field.Length);
      if (at > end) return false;
    }
    return true;
  }

  /** Where a record's own name is. */
  ownerOf(record: number): number {
    return this.owners[record];
  }

  /** 0 unless its class is Internet. */
  typeOf(record: number): number {
    const at = this.fields[record];
    return (this.bytes.getUint16(at + Field.Class) & CLASS_MASK) === INTERNET ? this.bytes.getUint16(at) : 0;
  }

  hasTimeToLive(record: number): boolean {
    return this.bytes.getInt32(this.fields[record] + Field.TimeToLive) !== 0;
  }

  dataOf(record: number): number {
    return this.fields[record] + Field.Data;
  }

  lengthOf(record: number): number {
    return this.bytes.getUint16(this.fields[record] + Field.Length);
  }

  /** Follows pointers to a label, or to the end of the name. What it returns is whole, or BAD_NAME. */
  labelAt(first: number): number {
    const { bytes, end } = this;
    for (let at = first, pointers = 0; at < end && pointers <= MOST_POINTERS; pointers++) {
      const size = bytes.getUint8(at);
      if (size <= LONGEST_LABEL) return at + size < end ? at : BAD_NAME;
      if (size < POINTER || at + 2 > end) break;
      at = this.start + (bytes.getUint16(at) & 0x3fff);
    }
    return BAD_NAME;
  }

  /** Returns false, and leaves `name` empty, if the name is damaged or too long. */
  readName(first: number, name: NameText): boolean {
    const { bytes } = this;
    name.length = 0;
    for (let at = this.labelAt(first); at !== BAD_NAME; ) {
      const size = bytes.getUint8(at);
      if (size === 0) return true;
      if (!name.addLabel(bytes, at + 1, size)) break;
      at = this.labelAt(at + 1 + size);
    }
    name.length = 0;
    return false;
  }

  /**
   * The same for names that differ only in case or compression; BAD_NAME for a damaged one. Within one message it can
   * stand for the name: a sender who makes two collide could as well have sent the same name.
   */
  hashName(first: number): number {
    const { bytes } = this;
    let hash = 0;
    for (let at = this.labelAt(first), length = 0; at !== BAD_NAME && length < LONGEST_WIRE_NAME; ) {
      const size = bytes.getUint8(at);
      if (size === 0) return hash >>> 2;
      for (let i = 0; i <= size; i++) hash = Math.imul(hash ^ (bytes.getUint8(at + i) | 0x20), 0x0100_0193);
      length += 1 + size;
      at = this.labelAt(at + 1 + size);
    }
    return BAD_NAME;
  }

  private skipName(first: number): number {
    const { bytes, end } = this;
    for (let at = first; at < end; ) {
      const size = bytes.getUint8(at);
      if (size === 0) return at + 1;
      if (size > LONGEST_LABEL) return size < POINTER ? BAD_NAME : at + 2;
      at += 1 + size;
    }
    return BAD_NAME;
  }
}
