// File sharing and transfer.
import { type Message, MISSING, within } from "./message.ts";
import { type Signature, sureIf, sureOf, text, Verdict, weakIf } from "./signature.ts";

const NFS = sureOf("nfs");
const NFS_PROGRAM = 100_003;
const NFS_ACL_PROGRAM = 100_227;
const NFS_PORT = 2049;
const UTP_HEADER_SIZE = 20;

/** RFC 5531, 9. Over TCP a record mark comes first. Only a call names its program. */
function rpc(m: Message): number {
  const at = m.isTcp ? 4 : 0;
  if (m.isTcp && (m.i32(0) & 0x7fff_ffff) < 24) return Verdict.No;
  if (m.i32(at + 4) === 0 && m.i32(at + 8) === 2) {
    const program = m.i32(at + 12);
    if (program === NFS_PROGRAM || program === NFS_ACL_PROGRAM) return NFS;
    const isProgram = within(program, 100_000, 499_999) || within(program, 0x2000_0000, 0x5fff_ffff);
    return sureIf(isProgram && within(m.i32(at + 16), 1, 255) && within(m.i32(at + 20), 0, 255));
  }
  const isAccepted = m.i32(at + 4) === 1 && m.i32(at + 8) === 0 && within(m.i32(at + 12), 0, 6);
  if (!isAccepted || !within(m.i32(at + 16), 0, 400)) return Verdict.No;
  return m.hasPort(NFS_PORT) ? NFS : 0;
}

/** RFC 1350, 5: a file name, then a mode in any case. */
function tftpRequest(m: Message): number {
  const end = m.find(0, 2, 512);
  if (end === MISSING || end === 2) return Verdict.No;
  const mode = m.i32(end + 1) | 0x2020_2020;
  return sureIf((mode === 0x6f63_7465 && m.u8(end + 6) === 0) || (mode === 0x6e65_7461 && m.u8(end + 9) === 0));
}

/** A transfer has ports of its own. The key counts up from DATA n to ACK n to DATA n + 1. */
function tftpBlock(m: Message): number {
  const isAck = m.u8(1) === 4;
  return isAck && m.length !== 4 ? Verdict.No : ((m.u16(2) << 1) | (isAck ? 1 : 0)) & 0xffff;
}

/** BEP 29. The key counts up from a packet to its acknowledgement, and on to the next packet. */
function utp(m: Message): number {
  const isHeader = m.size >= UTP_HEADER_SIZE && m.u16(2) !== 0 && m.i32(4) !== 0 && m.u8(12) < 8;
  if (!isHeader) return Verdict.No;
  if (m.has(UTP_HEADER_SIZE, "\x13BitTorrent")) return Verdict.Sure;
  const hasData = m.u8(0) === 0x01;
  if (!hasData && m.u8(1) === 0 && m.length !== UTP_HEADER_SIZE) return Verdict.No;
  return (m.u8(0) === 0x21 ? (m.u16(18) << 1) | 1 : m.u16(16) << 1) & 0xffff;
}

export const FILES: readonly Signature[] = [
  // SMB 1, SMB 2 and 3, and their encrypted and compressed forms.
  { name: "smb", tcp: ["00 ?? ?? ?? 111111?? 53 4d 42"] },
  { name: "rpc", tcp: ["?0000000 000?????"], udp: ["?? ?? ?? ?? 00 00 00 0000000?"], test: rpc, agrees: () => false },
  { name: "tftp", udp: ["00 01", "00 02"], test: tftpRequest },
  {
    name: "tftp",
    udp: ["00 03 ?? ??", "00 04 ?? ??"],
    test: tftpBlock,
    agrees: (earlier, later) => later === earlier + 1,
  },
  // The handshake of BEP 3, the DHT of BEP 5, the search of BEP 14, and a UDP tracker of BEP 15.
  {
    name: "bittorrent",
    tcp: text("\x13BitTorr"),
    udp: [...text("d1:ad2:", "d1:rd2:", "d2:ip6:", "d2:ip18:", "d1:eli2", "BT-SEARC"), "00 00 04 17 27 10 19 80"],
  },
  // A request for a block of 16 KiB, and such a block.
  {
    name: "bittorrent",
    tcp: ["00 00 00 0d 06 00", "00 00 40 09 07 00"],
    test: (m) => weakIf(m.u8(4) === 7 || m.i32(13) === 0x4000),
  },
  {
    name: "bittorrent",
    udp: ["00??0001 000000??", "41 000000??"],
    test: utp,
    agrees: (earlier, later) => within((later - earlier) & 0xffff, 1, 5),
  },
];
