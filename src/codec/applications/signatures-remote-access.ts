import { type Message, within } from "./message.ts";
import { type Signature, sureIf, text, Verdict, weakIf } from "./signature.ts";

/** RFC 854: IAC, then WILL, WON'T, DO or DON'T, then an assigned option. */
function isTelnetOption(m: Message, at: number): boolean {
  return within(m.u16(at), 0xfffb, 0xfffe) && within(m.u8(at + 2), 0, 49);
}

/** MS-RDPBCGR, 2.2.1.1 and 2.2.1.2. Other protocols use X.224 too, but with neither a cookie nor a negotiation. */
function rdpConnection(m: Message): number {
  if (m.u16(2) !== m.length || m.u8(4) !== m.length - 5) return Verdict.No;
  const hasNegotiation = within(m.u8(11), 1, 3) && m.u16(13) === 0x0800;
  return hasNegotiation || m.has(11, "Cookie: ") ? Verdict.Sure : 0;
}

/** MS-RDPEUDP, 2.2.2.5. */
const isRdpMtu = (value: number): boolean => within(value, 1132, 1232);

export const REMOTE_ACCESS: readonly Signature[] = [
  { name: "ssh", tcp: text("SSH-2.0-", "SSH-1.") },
  { name: "vnc", tcp: text("RFB 00"), test: (m) => sureIf(m.u8(7) === 0x2e && m.u8(11) === 0x0a) },
  {
    name: "telnet",
    tcp: ["ff 11111???"],
    test: (m) => (isTelnetOption(m, 0) && isTelnetOption(m, 3) ? Verdict.Sure : weakIf(isTelnetOption(m, 0))),
  },
  { name: "rdp", tcp: ["03 00 0? ?? ?? e0 00 00", "03 00 00 ?? ?? d0"], test: rdpConnection, agrees: () => false },
  // A SYN, or a SYN with ACK.
  {
    name: "rdp",
    udp: ["?? ?? ?? ?? ?? ?? 000????? ??????01"],
    test: (m) => sureIf(isRdpMtu(m.length) && isRdpMtu(m.u16(12)) && isRdpMtu(m.u16(14))),
  },
];
