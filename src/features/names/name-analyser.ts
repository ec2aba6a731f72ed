// Picks out the datagrams that name hosts, and sends what they say to the main thread.
import { type Frame, FrameFlag, NO_TIME } from "../../capture/frame.ts";
import { Ethernet } from "../../codec/ethernet.ts";
import { ABSENT, IpProtocol, Ipv4, Ipv6 } from "../../codec/layers.ts";
import { ADDRESS_WORDS, Binding, BindingKind, macAt, setIPv4 } from "../../codec/naming/binding.ts";
import { DhcpParser } from "../../codec/naming/dhcp.ts";
import { Dhcpv6Parser } from "../../codec/naming/dhcpv6.ts";
import { DnsParser } from "../../codec/naming/dns.ts";
import { NetbiosParser } from "../../codec/naming/netbios.ts";
import type { AnalyserKind, FrameAnalyser, FrameContext } from "../../engine/analyser.ts";
import { RecordFlag } from "../../engine/records.ts";
import { NO_ROOM } from "../../memory/ring.ts";
import { EventWord, type NameConfig, NameCounter } from "./name-event.ts";

/** All that names a host is sent from one of these. */
enum Port {
  Dns = 53,
  DhcpServer = 67,
  DhcpClient = 68,
  Netbios = 137,
  Dhcpv6Client = 546,
  Dhcpv6Server = 547,
  Mdns = 5353,
  Llmnr = 5355,
}

/** A closure, for the reason that `tableWriter` gives. */
function create(config: NameConfig, { classifier, events, shard }: FrameContext): FrameAnalyser<NameConfig> {
  const { layers } = classifier;
  const { words, doubles } = events;
  const octets = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  const counters = new Float64Array(config.counters).subarray(shard * NameCounter.Count);
  /** In an array, because V8 allocates a double that a closure holds. */
  const time = new Float64Array(1);
  const sender = new Int32Array(ADDRESS_WORDS);
  const receiver = new Int32Array(ADDRESS_WORDS);
  /** The frame in hand, if its source MAC address is that of its IP source: a router forwards no link-local multicast. */
  let neighbourFrame: Frame | undefined;

  const isAboutSender = ({ addresses, count }: Binding): boolean => {
    for (let i = 0; i < ADDRESS_WORDS; i++) if (addresses[i] !== sender[i]) return false;
    return count === 1;
  };

  const send = (binding: Binding): void => {
    const { kind, name, addresses, count } = binding;
    const nameAt = EventWord.Addresses + count * ADDRESS_WORDS;
    const size = nameAt + ((name.length + 3) >> 2);
    // The last of the queue is kept for the names that hosts give themselves, which are few and seldom repeated.
    const isDispensable = kind === BindingKind.Lookup || kind === BindingKind.ReverseLookup;
    const at = isDispensable && events.isCongested ? NO_ROOM : events.reserve(size);
    if (at === NO_ROOM) {
      counters[NameCounter.Lost]++;
      return;
    }
    if (neighbourFrame !== undefined && isAboutSender(binding)) {
      binding.holder = macAt(neighbourFrame.bytes, neighbourFrame.start + Ethernet.Source);
    }
    doubles[(at + EventWord.Time) >> 1] = time[0];
    doubles[(at + EventWord.Holder) >> 1] = binding.holder;
    for (let i = 0; i < ADDRESS_WORDS; i++) words[at + EventWord.Receiver + i] = receiver[i];
    words[at + EventWord.Count] = count;
    words[at + EventWord.NameLength] = name.length;
    for (let i = 0; i < count * ADDRESS_WORDS; i++) words[at + EventWord.Addresses + i] = addresses[i];
    for (let i = 0; i < name.length; i++) octets[4 * (at + nameAt) + i] = name.octets[i];
    events.commit(kind, size);
  };

  const binding = new Binding();
  const dns = new DnsParser(binding, send);
  const netbios = new NetbiosParser(binding, send);
  const dhcp = new DhcpParser(binding, send);
  const dhcpv6 = new Dhcpv6Parser(binding, send);

  const readAddresses = (bytes: DataView): void => {
    const { network } = layers;
    if (layers.ipVersion === 4) {
      setIPv4(sender, 0, bytes.getInt32(network + Ipv4.Source));
      setIPv4(receiver, 0, bytes.getInt32(network + Ipv4.Destination));
      return;
    }
    for (let i = 0; i < ADDRESS_WORDS; i++) {
      sender[i] = bytes.getInt32(network + Ipv6.Source + 4 * i);
      receiver[i] = bytes.getInt32(network + Ipv6.Destination + 4 * i);
    }
  };

  /** Returns false for a message that is damaged or cut short. */
  const parse = (bytes: DataView, start: number, end: number): boolean => {
    const { sourcePort, destinationPort } = layers;
    const isV4 = layers.ipVersion === 4;
    switch (sourcePort) {
      case Port.Dns:
        return dns.readAnswer(bytes, start, end, BindingKind.Lookup);
      case Port.Llmnr:
        return dns.readAnswer(bytes, start, end, BindingKind.Llmnr);
      case Port.Mdns:
        return dns.readMulticast(bytes, start, end);
      case Port.Netbios:
        return !isV4 || netbios.read(bytes, start, end, sender[3]);
      case Port.DhcpServer:
      case Port.DhcpClient: {
        const isDhcp = isV4 && (destinationPort === Port.DhcpServer || destinationPort === Port.DhcpClient);
        return !isDhcp || dhcp.read(bytes, start, end, sender[3]);
      }
      default:
        return isV4 || dhcpv6.read(bytes, start, end);
    }
  };

  const isNamingPort = new Uint8Array(Port.Llmnr + 1);
  for (const port of [Port.Dns, Port.DhcpServer, Port.DhcpClient, Port.Netbios]) isNamingPort[port] = 1;
  for (const port of [Port.Dhcpv6Client, Port.Dhcpv6Server, Port.Mdns, Port.Llmnr]) isNamingPort[port] = 1;

  const onDatagram = (frame: Frame, flags: number): void => {
    if (frame.ownTime !== NO_TIME) time[0] = Math.floor(frame.ownTime);
    const { sourcePort, packetEnd } = layers;
    const isToGroup = (flags & (RecordFlag.Broadcast | RecordFlag.Multicast)) !== 0;
    const isAnnouncement = isToGroup && (sourcePort === Port.Mdns || sourcePort === Port.Netbios);
    neighbourFrame = isAnnouncement && !(frame.flags & FrameFlag.MadeUpHeader) ? frame : undefined;
    readAddresses(frame.bytes);
    const end = Math.min(frame.start + frame.captured, packetEnd);
    if (!parse(frame.bytes, layers.payload, end) && end === packetEnd && !layers.isFragment) {
      counters[NameCounter.Malformed]++;
    }
  };

  return {
    selector: "all",
    onFrame(frame, _length, _status, flags) {
      if (layers.protocol !== IpProtocol.Udp) return;
      const port = layers.sourcePort;
      if (port === ABSENT || port > Port.Llmnr || isNamingPort[port] === 0) return;
      if (flags & RecordFlag.Good && layers.ipVersion !== 0) onDatagram(frame, flags);
    },
  };
}

export const nameAnalyser: AnalyserKind<NameConfig> = {
  name: "names",
  input: "frames",
  cost: 10,
  decodes: () => true,
  create,
};
