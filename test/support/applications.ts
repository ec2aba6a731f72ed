// The first payloads of a flow of each application, built from the specifications, and a way to have them labelled.
import { createHash } from "node:crypto";
import { ApplicationLabels } from "../../src/codec/applications/application-labels.ts";
import { ApplicationMatcher } from "../../src/codec/applications/application-matcher.ts";
import { Payload } from "../../src/codec/payload.ts";

const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
/** Strings are Latin-1 text, and numbers are octets. */
const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "number" ? Buffer.of(part) : Buffer.from(part, "latin1"))));
const zeros = (count) => Buffer.alloc(count);
const u16 = (value) => Buffer.of(value >> 8, value);
const u32 = (value) => join(u16(value >>> 16), u16(value));
const le32 = (value) => u32(value).reverse();
const withLength = (bytes) => join(u16(bytes.length), bytes);
const ber = (tag, ...parts) => join(tag, join(...parts).length, ...parts);

/** Stands for ciphertext. */
export const noise = (length, seed = 0) => createHash("shake128", { outputLength: length }).update(`${seed}`).digest();

export const client = (...parts) => ({ isFromClient: true, bytes: join(...parts) });
export const server = (...parts) => ({ isFromClient: false, bytes: join(...parts) });

const dnsName = (name) => join(...name.split(".").map((label) => join(label.length, label)), 0);
const query = (id, flags, name) =>
  join(u16(id), u16(flags), hex("0001 0000 0000 0000"), dnsName(name), hex("0001 0001"));
const NETBIOS_NAME = join(32, "FAEDCACACACACACACACACACACACACAAA", 0);
const SMB2 = join(hex("00000066 fe"), "SMB", hex("4000"), zeros(96));
const rpcCall = (program) => join(u32(0x1234_5678), u32(0), u32(2), u32(program), u32(3), u32(0), zeros(16));
const AS_REQ = ber(0x6a, ber(0x30, hex("a103020105 a20302010a"), ber(0xa4, zeros(40))));
const rtp = (sequence, source = 0x1122_3344) =>
  join(hex("80 08"), u16(sequence), u32(160 * sequence), u32(source), noise(160, sequence));
const RTCP = join(hex("80c90001 11223344 81ca0003 11223344 0104"), "host", zeros(2));
const BINDING = join(hex("0001 0000 2112a442"), noise(12));
const reset = (opcode, session, id) => join(opcode, noise(8, session), 0, u32(id));
const wireguardData = (counter) => join(hex("04000000 a1b2c3d4"), le32(counter), zeros(4), noise(96, counter));
const IKE = join(noise(8), zeros(8), hex("21 20 22 08 00000000"), u32(128), noise(100));
const utp = (type, id, sequence, ack) =>
  join(type, 0, u16(id), u32(987_654), u32(0), u32(1 << 20), u16(sequence), u16(ack));
const shortHeader = (first, seed) => join(first, noise(8, "id"), noise(40, seed));
const NTP_TIME = noise(8, "time");

export const CLIENT_HELLO = client(hex("160301 00c8 010000c4 0303"), noise(194));
export const DNS_QUERY = client(query(0x1234, 0x0100, "www.example.com"));
export const HTTP_REQUEST = client("GET /index.html HTTP/1.1\r\nHost: example.com\r\n\r\n");
export const rtpPacket = rtp;

/** The application, what the case is, the transport, and the payloads. */
// biome-ignore format: a case a line
export const SAMPLES = [
  ["tls", "a ClientHello", "tcp", [CLIENT_HELLO]],
  ["tls", "application data", "tcp", [server(hex("170303 0040"), noise(64))]],
  ["tls", "a hello of SSL 2's form", "tcp", [client(hex("802b 01 0301"), noise(40))]],
  ["quic", "an Initial of version 1", "udp", [client(hex("c3 00000001 08"), noise(8), hex("00 00 449e"), noise(1182))]],
  ["quic", "an Initial of version 2", "udp", [client(hex("d7 6b3343cf 08"), noise(8), hex("00 00 449e"), noise(1182))]],
  ["quic", "a reserved version", "udp", [client(hex("c3 1a2a3a4a 08"), noise(1194))]],
  ["quic", "Google's Q046", "udp", [client(0xc3, "Q046", 0x50, noise(1300))]],
  ["quic", "short headers", "udp", [client(shortHeader(0x43, 1)), client(shortHeader(0x5a, 2))]],
  ["dtls", "a ClientHello", "udp", [client(hex("16feff 0000 000000000000 0050 01"), noise(79))]],
  ["http", "a request", "tcp", [HTTP_REQUEST]],
  ["http", "a long request line", "tcp", [client("POST /", "a".repeat(1400))]],
  ["http", "a tunnel", "tcp", [client("CONNECT example.com:443 HTTP/1.1\r\n\r\n"), CLIENT_HELLO]],
  ["http", "a response", "tcp", [server("HTTP/1.1 200 OK\r\n\r\n")]],
  ["http2", "the preface", "tcp", [client("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")]],
  ["http2", "the server's settings", "tcp", [server(hex("000006 04 00 00000000 0003 00000064"))]],
  ["dns", "a query", "udp", [DNS_QUERY]],
  ["dns", "a query with its length", "tcp", [client(withLength(DNS_QUERY.bytes))]],
  ["dns", "a query after its length", "tcp", [client(u16(33)), DNS_QUERY]],
  ["dns", "a recursive query in .local", "udp", [client(query(7, 0x0100, "dc.corp.local"))]],
  ["mdns", "a query", "udp", [client(query(0, 0, "printer.local"))]],
  ["llmnr", "a query", "udp", [client(query(0x4321, 0, "wpad"))]],
  ["netbios", "a name query", "udp", [client(hex("8001 0110 0001 0000 0000 0000"), NETBIOS_NAME, hex("0020 0001"))]],
  ["netbios", "a datagram", "udp", [client(hex("11 02 8001 0a000001 008a 0044 0000"), NETBIOS_NAME, NETBIOS_NAME)]],
  ["netbios", "a session", "tcp", [client(hex("81000044"), NETBIOS_NAME, NETBIOS_NAME), server(hex("82000000"))]],
  ["ssdp", "a search", "udp", [client("M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\n\r\n")]],
  ["ssdp", "an answer", "udp", [server("HTTP/1.1 200 OK\r\nST: upnp:rootdevice\r\n\r\n")]],
  ["dhcp", "a discover", "udp", [client(hex("01010600 12345678"), zeros(228), hex("63825363 350101 ff"))]],
  ["dhcpv6", "a solicit", "udp", [client(hex("01 123456 0001 000a 0003 0001 020000000001 0008 0002 0000"))]],
  ["ntp", "an exchange", "udp", [client(0x23, zeros(39), NTP_TIME), server(hex("240206e9"), zeros(20), NTP_TIME, noise(16))]],
  ["ntp", "a broadcast", "udp", [server(hex("250206e9"), zeros(12), u32(0xec00_0000), zeros(20), u32(0xec00_0040), zeros(4))]],
  ["snmp", "a get", "udp", [client(ber(0x30, hex("020101"), ber(4, "public"), ber(0xa0, hex("020101 020100 020100 3000"))))]],
  ["snmp", "version 3", "udp", [client(ber(0x30, hex("020103"), ber(0x30, hex("020101 020205c0 040104 020103")), hex("0400 3000")))]],
  ["syslog", "a message", "udp", [client("<34>Mar  1 00:00:00 host app: started")]],
  ["syslog", "a counted message", "tcp", [client("21 <165>1 - - - - - - hi")]],
  ["ssh", "a version", "tcp", [server("SSH-2.0-Example_1.0\r\n")]],
  ["telnet", "options", "tcp", [server(hex("fffd18 fffd20"))]],
  ["rdp", "a connection request", "tcp", [client(hex("03000013 0ee0 0000 0000 00 01000800 03000000")), CLIENT_HELLO]],
  ["rdp", "a SYN", "udp", [client(hex("ffffffff 0040 1801 12345678 04d0 04d0"), zeros(1216))]],
  ["vnc", "a version", "tcp", [server("RFB 003.008\n")]],
  ["smb", "a negotiation", "tcp", [client(SMB2)]],
  ["smb", "inside a NetBIOS session", "tcp", [client(hex("81000044"), NETBIOS_NAME, NETBIOS_NAME), server(hex("82000000")), client(SMB2)]],
  ["nfs", "a call", "tcp", [client(hex("80000028"), rpcCall(100_003))]],
  ["rpc", "a call of the port mapper", "udp", [client(rpcCall(100_000))]],
  ["kerberos", "a request", "udp", [client(AS_REQ)]],
  ["kerberos", "a request with its length", "tcp", [client(u32(AS_REQ.length), AS_REQ)]],
  ["ldap", "StartTLS", "tcp", [client(ber(0x30, hex("020101"), ber(0x77, ber(0x80, "1.3.6.1.4.1.1466.20037")))), CLIENT_HELLO]],
  ["ldap", "a bind with long lengths", "tcp", [client(hex("3084 00000010 020101 6084 00000007 020103 0400 8000"))]],
  ["ftp", "a greeting that names it", "tcp", [server("220 Example FTP server\r\n")]],
  ["ftp", "a login", "tcp", [server("220 Welcome\r\n"), client("USER anonymous\r\n")]],
  ["tftp", "a request", "udp", [client(u16(1), "boot.img\0OCTET\0")]],
  ["tftp", "a transfer", "udp", [server(hex("0003 0001"), noise(512)), client(hex("0004 0001"))]],
  ["smtp", "STARTTLS", "tcp", [server("220 mail.example\r\n"), client("ehlo pc\r\n"), client("STARTTLS\r\n"), CLIENT_HELLO]],
  ["smtp", "a greeting that names it", "tcp", [server("220 mail.example ESMTP\r\n")]],
  ["imap", "a greeting", "tcp", [server("* OK ready\r\n"), client("a STARTTLS\r\n"), CLIENT_HELLO]],
  ["imap", "a command", "tcp", [client("a12 UID FETCH 1:* (FLAGS)\r\n")]],
  ["pop3", "a login", "tcp", [server("+OK ready\r\n"), client("USER ann\r\n")]],
  ["sip", "a request", "udp", [client("OPTIONS sip:ann@example.com SIP/2.0\r\n\r\n")]],
  ["sip", "a response", "tcp", [server("SIP/2.0 200 OK\r\n\r\n")]],
  ["rtp", "one direction", "udp", [client(rtp(65_535)), client(rtp(0))]],
  ["rtp", "both directions", "udp", [client(rtp(7)), server(rtp(900, 5)), client(rtp(8))]],
  ["rtp", "after RTCP on its port", "udp", [client(RTCP), client(rtp(7)), client(rtp(8))]],
  ["rtp", "with lengths", "tcp", [client(withLength(rtp(7))), client(withLength(rtp(8)))]],
  ["rtcp", "a compound packet", "udp", [client(RTCP)]],
  ["rtcp", "encrypted reports", "udp", [1, 2].map((seed) => client(hex("80c80006 11223344"), noise(60, seed)))],
  ["rtsp", "a request", "tcp", [client("OPTIONS * RTSP/1.0\r\nCSeq: 1\r\n\r\n")]],
  ["stun", "a binding request", "udp", [client(BINDING)]],
  ["stun", "with its length", "tcp", [client(withLength(BINDING))]],
  ["wireguard", "a handshake", "udp", [client(hex("01000000 a1b2c3d4"), noise(140)), server(hex("02000000 01020304 a1b2c3d4"), noise(80))]],
  ["wireguard", "data", "udp", [client(wireguardData(500)), client(wireguardData(501))]],
  ["openvpn", "a handshake", "udp", [client(reset(0x38, 1, 0)), server(reset(0x40, 2, 0)), client(reset(0x28, 1, 0)), client(reset(0x20, 1, 1))]],
  ["openvpn", "a handshake with lengths", "tcp", [0x38, 0x28, 0x20].map((opcode, id) => client(withLength(reset(opcode, 1, id))))],
  ["openvpn", "data", "udp", [70, 71].map((id) => client(hex("48000001"), u32(id), noise(80, id)))],
  ["ipsec", "IKE_SA_INIT", "udp", [client(IKE)]],
  ["ipsec", "IKE beside ESP", "udp", [client(zeros(4), IKE)]],
  ["bittorrent", "a handshake", "tcp", [client("\x13BitTorrent protocol", zeros(8), noise(40))]],
  ["bittorrent", "a DHT ping", "udp", [client("d1:ad2:id20:", noise(20), "e1:q4:ping1:t2:aa1:y1:qe")]],
  ["bittorrent", "a uTP handshake", "udp", [client(utp(0x41, 77, 1000, 0)), server(utp(0x21, 77, 5, 1000))]],
  ["mysql", "a greeting", "tcp", [server(hex("4a000000 0a"), "8.0.36\0", noise(66)), CLIENT_HELLO]],
  ["mysql", "a login", "tcp", [client(hex("20000001 85aeff19 00000001 ff"), zeros(23))]],
  ["postgresql", "a request for TLS", "tcp", [client(u32(8), u32(80_877_103)), server("S"), CLIENT_HELLO]],
  ["postgresql", "a startup", "tcp", [client(u32(18), u32(3 << 16), "user\0ann\0\0")]],
  ["postgresql", "a result", "tcp", [server("C", u32(10), "BEGIN\0Z", u32(5), "T")]],
  ["mssql", "a prelogin", "tcp", [client(hex("12 01 0014 0000 01 00 00 0006 0006 ff 100000000000"))]],
  ["mssql", "a batch of TDS 7.1", "tcp", [client(hex("01 01 0018 0000 01 00"), Buffer.from("select 1", "utf16le"))]],
  ["mongodb", "a command", "tcp", [client(le32(26), le32(1), le32(0), le32(2013), zeros(5), hex("0500000000"))]],
  ["redis", "a command", "tcp", [client("*2\r\n$3\r\nGET\r\n$1\r\nk\r\n")]],
  ["redis", "an inline ping", "tcp", [client("PING\r\n"), server("+PONG\r\n")]],
  ["mqtt", "a connect", "tcp", [client(hex("100c 0004"), "MQTT", hex("04 02 003c 0000"))]],
  ["mqtt", "a publish", "tcp", [client(hex("3209 0003"), "a/b", hex("0001"), "on"), server(hex("4002 0001"))]],
  ["amqp", "the header", "tcp", [client("AMQP", hex("00000901"))]],
  ["amqp", "a method", "tcp", [client(hex("01 0001 00000005 0014 000a 00 ce"))]],
  ["modbus", "a read", "tcp", [client(hex("0001 0000 0006 11 03 006b 0001")), server(hex("0001 0000 0005 11 03 02 002a"))]],
];

const matcher = new ApplicationMatcher();
const LABELS = new ApplicationLabels([]);

/** Each payload's memory ends where its captured part does, so a read past that throws. */
export function inspect(over, messages, { ports = [40_000, 40_404], hasHandshake = true, snap = Infinity } = {}) {
  const words = new Int32Array(3);
  const payload = Object.assign(new Payload(), { isTcp: over === "tcp", clientPort: ports[0], serverPort: ports[1] });
  payload.hasHandshake = payload.isTcp && hasHandshake;
  let seen = 0;
  let isDone = false;
  while (!isDone && seen < messages.length) {
    const { bytes, isFromClient, length = bytes.length, isLate = false, sequence = 0 } = messages[seen++];
    const end = Math.min(bytes.length, snap);
    Object.assign(payload, { isFromClient, isLate, sequence, length, end });
    payload.bytes = new DataView(bytes.buffer, bytes.byteOffset, end);
    isDone = matcher.inspect(payload, words, 1);
  }
  return { words, seen, isDone, label: LABELS.of(words[1], payload.isTcp ? 6 : 17, ...ports) };
}
