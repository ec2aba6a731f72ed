// Names and leases in DHCP (RFC 2131, 2132 and 4702).
import { type Binding, BindingKind, type BindingListener, macAt, NO_HOLDER } from "./binding.ts";

enum Bootp {
  HardwareLength = 2,
  ClientAddress = 12,
  YourAddress = 16,
  HardwareAddress = 28,
  ServerName = 44,
  File = 108,
  Cookie = 236,
  Options = 240,
}

enum Option {
  Pad = 0,
  HostName = 12,
  Overload = 52,
  MessageType = 53,
  ClientFqdn = 81,
  End = 255,
}

enum Message {
  Discover = 1,
  Request = 3,
  Ack = 5,
  Inform = 8,
}

const MAGIC_COOKIE = 0x6382_5363;
const MAC_SIZE = 6;
/** Flags and two result codes come before the name in option 81. */
const FQDN_HEADER_SIZE = 3;
const FQDN_HAS_LABELS = 4;
const OVERLOADS_FILE = 1;
const OVERLOADS_SERVER_NAME = 2;
const NONE = -1;

export class DhcpParser {
  private type = 0;
  private overload = 0;
  /** Where the length octets of these two options are. */
  private hostName = NONE;
  private fqdn = NONE;

  constructor(
    private readonly binding: Binding,
    private readonly listener: BindingListener,
  ) {}

  /** `sender` is the datagram's IPv4 source. Returns false for a message that is damaged or cut short. */
  read(bytes: DataView, start: number, end: number, sender: number): boolean {
    if (start + Bootp.Options > end) return false;
    if (bytes.getUint32(start + Bootp.Cookie) !== MAGIC_COOKIE) return true;
    this.type = this.overload = 0;
    this.hostName = this.fqdn = NONE;
    const isWhole = this.findOptions(bytes, start + Bootp.Options, end);
    const { overload } = this;
    if (overload & OVERLOADS_FILE) this.findOptions(bytes, start + Bootp.File, start + Bootp.Cookie);
    if (overload & OVERLOADS_SERVER_NAME) this.findOptions(bytes, start + Bootp.ServerName, start + Bootp.File);

    const { binding, type } = this;
    // InfiniBand and PPP clients may leave the hardware address empty.
    const hasMac = bytes.getUint8(start + Bootp.HardwareLength) === MAC_SIZE;
    const holder = hasMac ? macAt(bytes, start + Bootp.HardwareAddress) : NO_HOLDER;
    if (holder === NO_HOLDER) return isWhole;
    const own = bytes.getInt32(start + Bootp.ClientAddress);
    if (type === Message.Ack) {
      binding.begin(BindingKind.Lease);
      this.readName(bytes);
      binding.addIPv4(bytes.getInt32(start + Bootp.YourAddress) || own);
    } else if (type === Message.Discover || type === Message.Request || type === Message.Inform) {
      binding.begin(BindingKind.Claim);
      binding.holder = holder;
      if (this.readName(bytes)) this.listener(binding);
      // A client that sends from its address has it, whether or not the mirror shows the ACK.
      binding.begin(BindingKind.Lease);
      if (own === sender) binding.addIPv4(own);
    } else return isWhole;
    binding.holder = holder;
    if (binding.count > 0) this.listener(binding);
    return isWhole;
  }

  private findOptions(bytes: DataView, start: number, end: number): boolean {
    for (let at = start; at < end; ) {
      const code = bytes.getUint8(at++);
      if (code === Option.End) break;
      if (code === Option.Pad) continue;
      if (at === end || at + bytes.getUint8(at) >= end) return false;
      const size = bytes.getUint8(at);
      if (code === Option.MessageType && size === 1) this.type = bytes.getUint8(at + 1);
      else if (code === Option.Overload && size === 1) this.overload = bytes.getUint8(at + 1);
      else if (code === Option.HostName && this.hostName === NONE) this.hostName = at;
      else if (code === Option.ClientFqdn && this.fqdn === NONE && size > FQDN_HEADER_SIZE) this.fqdn = at;
      at += 1 + size;
    }
    return true;
  }

  /** The host name is preferred, as the shorter of the two. */
  private readName(bytes: DataView): boolean {
    const { hostName, fqdn } = this;
    const { name } = this.binding;
    if (hostName !== NONE) name.setText(bytes, hostName + 1, hostName + 1 + bytes.getUint8(hostName));
    if (name.clean()) return true;
    if (fqdn === NONE) return false;
    const start = fqdn + 1 + FQDN_HEADER_SIZE;
    const end = fqdn + 1 + bytes.getUint8(fqdn);
    if (bytes.getUint8(fqdn + 1) & FQDN_HAS_LABELS) name.setLabels(bytes, start, end);
    else name.setText(bytes, start, end);
    return name.clean();
  }
}
