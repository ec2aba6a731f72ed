// Names and leases in DHCPv6 (RFC 8415 and 4704).
import { type Binding, BindingKind, type BindingListener, FIRST_OTHER_HOLDER, macAt, NO_HOLDER } from "./binding.ts";

enum Message {
  Solicit = 1,
  Request = 3,
  Renew = 5,
  Rebind = 6,
  Reply = 7,
  RelayForward = 12,
  RelayReply = 13,
}

enum Option {
  ClientId = 1,
  Addresses = 3,
  Address = 5,
  RelayMessage = 9,
  ClientFqdn = 39,
}

enum Size {
  Header = 4,
  RelayHeader = 34,
  OptionHeader = 4,
  /** Of an IA_NA, before its own options. */
  AddressesHeader = 12,
  /** An address and its two lifetimes. */
  Address = 24,
}

const VALID_LIFETIME = 20;
/** The type of a DUID and its hardware type, Ethernet. */
const DUID_WITH_TIME = 0x0001_0001;
const DUID_WITHOUT_TIME = 0x0003_0001;
const MOST_RELAYS = 8;

function holderOf(bytes: DataView, start: number, end: number): number {
  if (end - start === 14 && bytes.getUint32(start) === DUID_WITH_TIME) return macAt(bytes, start + 8);
  if (end - start === 10 && bytes.getUint32(start) === DUID_WITHOUT_TIME) return macAt(bytes, start + 4);
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes.getUint8(at), 0x0100_0193);
  return FIRST_OTHER_HOLDER + (hash >>> 0);
}

/** Where the option at `at` ends. That is beyond `end` if it is not whole. */
function optionEnd(bytes: DataView, at: number, end: number): number {
  return at + Size.OptionHeader + (at + Size.OptionHeader <= end ? bytes.getUint16(at + 2) : 0);
}

export class Dhcpv6Parser {
  constructor(
    private readonly binding: Binding,
    private readonly listener: BindingListener,
  ) {}

  /** Returns false for a message that is damaged or cut short. `relays` counts the relay messages around it. */
  read(bytes: DataView, start: number, end: number, relays = 0): boolean {
    if (start + Size.Header > end || relays > MOST_RELAYS) return false;
    const { binding } = this;
    const type = bytes.getUint8(start);
    const isRelayed = type === Message.RelayForward || type === Message.RelayReply;
    const isClaim =
      type === Message.Solicit || type === Message.Request || type === Message.Renew || type === Message.Rebind;
    if (!isRelayed && !isClaim && type !== Message.Reply) return true;
    binding.begin(isClaim ? BindingKind.Claim : BindingKind.Lease);
    for (let at = start + (isRelayed ? Size.RelayHeader : Size.Header); at < end; ) {
      const next = optionEnd(bytes, at, end);
      if (next > end) return false;
      const code = bytes.getUint16(at);
      const data = at + Size.OptionHeader;
      if (isRelayed) {
        if (code === Option.RelayMessage) return this.read(bytes, data, next, relays + 1);
      } else if (code === Option.ClientId) binding.holder = holderOf(bytes, data, next);
      else if (code === Option.ClientFqdn) binding.name.setLabels(bytes, data + 1, next);
      else if (code === Option.Addresses && !isClaim) this.readAddresses(bytes, data + Size.AddressesHeader, next);
      at = next;
    }
    const hasName = binding.name.clean();
    if (binding.holder !== NO_HOLDER && (isClaim ? hasName : binding.count > 0)) this.listener(binding);
    return true;
  }

  /** A valid lifetime of 0 takes an address away. */
  private readAddresses(bytes: DataView, start: number, end: number): void {
    for (let at = start; at < end; ) {
      const next = optionEnd(bytes, at, end);
      if (next > end) return;
      const data = at + Size.OptionHeader;
      const isAddress = bytes.getUint16(at) === Option.Address && next - data >= Size.Address;
      if (isAddress && bytes.getInt32(data + VALID_LIFETIME) !== 0) this.binding.addIPv6(bytes, data);
      at = next;
    }
  }
}
