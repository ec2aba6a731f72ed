// Names in the answers of DNS (RFC 1035), LLMNR (RFC 4795) and mDNS (RFC 6762).
import { type Binding, BindingKind, type BindingListener } from "./binding.ts";
import { BAD_NAME, DnsHeader, DnsMessage, MOST_RECORDS, RecordType } from "./dns-message.ts";
import { addReversedAddress } from "./reverse-name.ts";

const LONGEST_CHAIN = 16;

/** Each `read` returns false for a message that is damaged or cut short, after it has reported what was whole. */
export class DnsParser {
  private readonly message = new DnsMessage();
  private readonly ownerHashes = new Int32Array(MOST_RECORDS);

  constructor(
    private readonly binding: Binding,
    private readonly listener: BindingListener,
  ) {}

  /** Only records that answer the question count, directly or through a chain of aliases. */
  readAnswer(bytes: DataView, start: number, end: number, kind: BindingKind.Lookup | BindingKind.Llmnr): boolean {
    const { message, binding } = this;
    if (!message.open(bytes, start, end)) return false;
    if (!message.isGoodAnswer || message.header(DnsHeader.Questions) !== 1) return true;
    const isWhole = message.findRecords(message.header(DnsHeader.Answers));
    if (message.count === 0) return isWhole;
    binding.begin(kind);
    if (!message.readName(message.question, binding.name)) return false;
    if (!binding.name.finish()) return isWhole;
    const target = this.followAliases();
    if (target === BAD_NAME) return false;
    if (addReversedAddress(binding)) {
      if (kind === BindingKind.Lookup) binding.kind = BindingKind.ReverseLookup;
      const record = this.find(RecordType.Ptr, target);
      if (record < 0) return isWhole;
      if (!message.readName(message.dataOf(record), binding.name)) return false;
      if (!binding.name.finish()) return isWhole;
    } else {
      for (let i = 0; i < message.count; i++) if (this.ownerHashes[i] === target) this.addAddress(i);
    }
    if (binding.count > 0) this.listener(binding);
    return isWhole;
  }

  /** A response need have no question, and its addresses are often additional records. A TTL of 0 is a goodbye. */
  readMulticast(bytes: DataView, start: number, end: number): boolean {
    const { message, binding } = this;
    const { name } = binding;
    if (!message.open(bytes, start, end)) return false;
    if (!message.isGoodAnswer) return true;
    const isWhole = message.findRecords(message.recordTotal);
    for (let i = 0; i < message.count; i++) {
      if (!message.hasTimeToLive(i)) continue;
      binding.begin(BindingKind.Mdns);
      let nameAt = message.ownerOf(i);
      if (message.typeOf(i) === RecordType.Ptr) {
        if (!message.readName(nameAt, name)) return false;
        if (name.finish()) addReversedAddress(binding);
        nameAt = message.dataOf(i);
      } else this.addAddress(i);
      if (binding.count === 0) continue;
      if (!message.readName(nameAt, name)) return false;
      // A name that is all in another script leaves only its suffix.
      if (name.clean() && name.endsWith(".local")) this.listener(binding);
    }
    return isWhole;
  }

  /** Fills `ownerHashes`, and returns the hash of the name at which the question's chain ends, or BAD_NAME. */
  private followAliases(): number {
    const { message, ownerHashes } = this;
    let label = message.question;
    let hash = message.hashName(label);
    let target = hash;
    for (let i = 0; i < message.count; i++) {
      // Most records point to the same name as the one before.
      const owner = message.labelAt(message.ownerOf(i));
      if (owner === BAD_NAME) return BAD_NAME;
      if (owner !== label) hash = message.hashName(owner);
      if (hash === BAD_NAME) return BAD_NAME;
      label = owner;
      ownerHashes[i] = hash;
    }
    for (let aliases = 0; aliases <= LONGEST_CHAIN; aliases++) {
      const record = this.find(RecordType.Cname, target);
      if (record < 0) return target;
      target = message.hashName(message.dataOf(record));
    }
    return BAD_NAME;
  }

  private find(type: RecordType, ownerHash: number): number {
    const { message, ownerHashes } = this;
    for (let i = 0; i < message.count; i++) if (ownerHashes[i] === ownerHash && message.typeOf(i) === type) return i;
    return -1;
  }

  private addAddress(record: number): void {
    const { message, binding } = this;
    const type = message.typeOf(record);
    const length = message.lengthOf(record);
    if (type === RecordType.A && length === 4) binding.addIPv4(message.bytes.getInt32(message.dataOf(record)));
    else if (type === RecordType.Aaaa && length === 16) binding.addIPv6(message.bytes, message.dataOf(record));
  }
}
