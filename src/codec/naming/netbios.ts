// Names of machines in the NetBIOS name service (RFC 1002, 4.2).
import { type Binding, BindingKind, type BindingListener } from "./binding.ts";
import { BAD_NAME, DnsMessage, RecordType } from "./dns-message.ts";

enum Opcode {
  Registration = 5,
  Refresh = 8,
  /** The RFC gives both numbers, and both are in use. */
  OtherRefresh = 9,
  MultihomedRegistration = 15,
}

/** The last of a name's 16 octets says what it names. Others are users, domains and browsers. */
enum Suffix {
  Workstation = 0x00,
  FileServer = 0x20,
}

const NAME_SIZE = 16;
const GROUP = 0x8000;
/** Flags and an address. */
const ADDRESS_ENTRY_SIZE = 6;
/** A name and flags. */
const STATUS_ENTRY_SIZE = NAME_SIZE + 2;
const UPPER_A = 0x41;

function isRegistration(opcode: number): boolean {
  return (
    opcode === Opcode.Registration ||
    opcode === Opcode.Refresh ||
    opcode === Opcode.OtherRefresh ||
    opcode === Opcode.MultihomedRegistration
  );
}

export class NetbiosParser {
  private readonly message = new DnsMessage();
  private readonly decoded = new DataView(new ArrayBuffer(NAME_SIZE));

  constructor(
    private readonly binding: Binding,
    private readonly listener: BindingListener,
  ) {}

  /** `sender` is the datagram's IPv4 source. Returns false for a message that is damaged or cut short. */
  read(bytes: DataView, start: number, end: number, sender: number): boolean {
    const { message, binding } = this;
    if (!message.open(bytes, start, end)) return false;
    if (message.isResponse ? !message.isGoodAnswer : !isRegistration(message.opcode)) return true;
    if (!message.findRecords(Math.min(message.recordTotal, 1))) return false;
    if (message.count === 0) return true;
    binding.begin(BindingKind.Netbios);
    const data = message.dataOf(0);
    const dataEnd = data + message.lengthOf(0);
    if (message.typeOf(0) === RecordType.NodeStatus) this.readStatus(data, dataEnd, sender);
    else if (message.typeOf(0) === RecordType.Netbios) {
      if (!this.decodeName(message.ownerOf(0))) return false;
      if (this.takeName(this.decoded, 0)) this.readAddresses(data, dataEnd);
    }
    if (binding.count > 0) this.listener(binding);
    return true;
  }

  private readAddresses(start: number, end: number): void {
    const { bytes } = this.message;
    for (let at = start; at + ADDRESS_ENTRY_SIZE <= end; at += ADDRESS_ENTRY_SIZE) {
      if (!(bytes.getUint16(at) & GROUP)) this.binding.addIPv4(bytes.getInt32(at + 2));
    }
  }

  /** A node lists all its names, after their number. */
  private readStatus(start: number, dataEnd: number, sender: number): void {
    if (start === dataEnd) return;
    const { bytes } = this.message;
    const end = Math.min(dataEnd, start + 1 + bytes.getUint8(start) * STATUS_ENTRY_SIZE);
    for (let at = start + 1; at + STATUS_ENTRY_SIZE <= end; at += STATUS_ENTRY_SIZE) {
      if (bytes.getUint16(at + NAME_SIZE) & GROUP || !this.takeName(bytes, at)) continue;
      this.binding.addIPv4(sender);
      return;
    }
  }

  /** Each half of an octet is a letter from A to P (RFC 1001, 14.1). */
  private decodeName(first: number): boolean {
    const { bytes } = this.message;
    const at = this.message.labelAt(first);
    if (at === BAD_NAME || bytes.getUint8(at) !== 2 * NAME_SIZE) return false;
    for (let i = 0; i < NAME_SIZE; i++) {
      const high = bytes.getUint8(at + 1 + 2 * i) - UPPER_A;
      const low = bytes.getUint8(at + 2 + 2 * i) - UPPER_A;
      if ((high | low) & ~0xf) return false;
      this.decoded.setUint8(i, (high << 4) | low);
    }
    return true;
  }

  private takeName(bytes: DataView, at: number): boolean {
    const suffix = bytes.getUint8(at + NAME_SIZE - 1);
    if (suffix !== Suffix.Workstation && suffix !== Suffix.FileServer) return false;
    this.binding.name.setText(bytes, at, at + NAME_SIZE - 1);
    return this.binding.name.clean();
  }
}
