import { Frame, HEADROOM, LinkType } from "../../../capture/frame.ts";
import { FrameBuffer } from "../../../capture/frame-buffer.ts";
import { convertToEthernet } from "../../../capture/link-types.ts";
import { EtherType } from "../../../codec/ethernet.ts";
import { Ipv4, Ipv6, Layers } from "../../../codec/layers.ts";
import { ADDRESS_WORDS, setIPv4 } from "../../../codec/naming/binding.ts";
import { Word } from "./blocks.ts";

const REVERSE_ARP = 0x8035;

/** For IPv4 over Ethernet (RFC 826). */
enum Arp {
  Sender = 14,
  Target = 24,
  Size = 28,
}

/** Decodes the frame of a packet block as the probe did when it arrived. The index and a search see the same addresses. */
export class StoredFrame {
  /** With an Ethernet header, whatever its link. */
  readonly frame = new Frame();
  readonly layers = new Layers();
  /** The source and then the destination: of IP, or as for tcpdump's `host`, of ARP. IPv4 is mapped into IPv6. */
  readonly addresses = new Int32Array(2 * ADDRESS_WORDS);
  /** Of those, or 0 if it has none. */
  ipVersion = 0;
  private readonly buffer = new FrameBuffer();

  /** `bytes` and `words` are views of the same octets. Returns false for cells, and for an unknown link type. */
  decode(bytes: DataView, words: Int32Array, at: number, linkType: number): boolean {
    const { frame } = this;
    frame.bytes = bytes;
    frame.start = 4 * (at + Word.Data);
    frame.captured = words[at + Word.Captured];
    frame.length = Math.max(words[at + Word.Length], frame.captured);
    this.ipVersion = 0;
    if (linkType !== LinkType.Ethernet && !this.convert(linkType)) return false;
    this.layers.decode(frame.bytes, frame.start, frame.captured, frame.length);
    this.readAddresses();
    return true;
  }

  private convert(linkType: number): boolean {
    const { frame } = this;
    frame.linkType = linkType;
    this.buffer.adopt(frame, HEADROOM);
    return convertToEthernet(frame);
  }

  private readAddresses(): void {
    const { bytes, start, captured } = this.frame;
    const { ipVersion, network, etherType } = this.layers;
    if (ipVersion === 4) this.readIPv4(network + Ipv4.Source, network + Ipv4.Destination);
    else if (ipVersion === 6) {
      for (let i = 0; i < 2 * ADDRESS_WORDS; i++) this.addresses[i] = bytes.getInt32(network + Ipv6.Source + 4 * i);
      this.ipVersion = 6;
    } else if ((etherType === EtherType.Arp || etherType === REVERSE_ARP) && network + Arp.Size <= start + captured) {
      this.readIPv4(network + Arp.Sender, network + Arp.Target);
    }
  }

  private readIPv4(source: number, destination: number): void {
    const { bytes } = this.frame;
    setIPv4(this.addresses, 0, bytes.getInt32(source));
    setIPv4(this.addresses, ADDRESS_WORDS, bytes.getInt32(destination));
    this.ipVersion = 4;
  }
}
