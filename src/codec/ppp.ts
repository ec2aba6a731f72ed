// PPP's control packets (RFC 1661), and those of PPPoE discovery (RFC 2516).
//
//   packet:  | code | identifier | length (2) | data |        option:  | type | length | value |

export enum Protocol {
  IPv4 = 0x0021,
  Multilink = 0x003d,
  IPv6 = 0x0057,
  Cdp = 0x0207,
  /** Those from here on control the link. All below carry data. */
  FirstControl = 0x8000,
  Ipcp = 0x8021,
  Ipv6cp = 0x8057,
  Cdpcp = 0x8207,
  Lcp = 0xc021,
  Pap = 0xc023,
  Lqr = 0xc025,
  Chap = 0xc223,
  Eap = 0xc227,
}

export enum Code {
  ConfigureRequest = 1,
  ConfigureAck,
  ConfigureNak,
  ConfigureReject,
  TerminateRequest,
  TerminateAck,
  CodeReject,
  ProtocolReject,
  EchoRequest,
  EchoReply,
}

export enum LcpOption {
  Mru = 1,
  Accm = 2,
  Authentication = 3,
  Quality = 4,
  Magic = 5,
  ProtocolCompression = 7,
  AddressCompression = 8,
  Fcs = 9,
  Mrru = 17,
  ShortSequence = 18,
  Endpoint = 19,
}

export enum IpcpOption {
  Address = 3,
  PrimaryDns = 129,
  PrimaryWins = 130,
  SecondaryDns = 131,
  SecondaryWins = 132,
  /** Cisco's, in no RFC. */
  Mask = 144,
}

export enum Discovery {
  Offer = 0x07,
  Initiation = 0x09,
  Request = 0x19,
  Confirmation = 0x65,
  Terminate = 0xa7,
}

export const DEFAULT_MRU = 1500;
export const DEFAULT_FCS_SIZE = 16;
/** The default map of the control characters to escape. */
export const ALL_ESCAPED = 0xffff_ffff;
export const PPPOE_HEADER_SIZE = 6;
export const PACKET_HEADER_SIZE = 4;

/** Whether the probe follows a protocol's packets, beyond counting them. */
export function isFollowed(protocol: number): boolean {
  if (protocol < Protocol.FirstControl) return false;
  return (
    protocol === Protocol.Lcp ||
    protocol === Protocol.Ipcp ||
    protocol === Protocol.Ipv6cp ||
    protocol === Protocol.Pap ||
    protocol === Protocol.Chap ||
    protocol === Protocol.Eap ||
    protocol === Protocol.Lqr
  );
}

/** A protocol field may be compressed to its second octet, which is always odd. */
export function protocolSizeAt(bytes: DataView, at: number): number {
  return bytes.getUint8(at) & 1 ? 1 : 2;
}

export function protocolAt(bytes: DataView, at: number): number {
  return protocolSizeAt(bytes, at) === 1 ? bytes.getUint8(at) : bytes.getUint16(at);
}

export interface Packet {
  readonly code: number;
  readonly id: number;
  /** Borrowed. */
  readonly data: Buffer;
}

export function parsePacket(bytes: Buffer): Packet | undefined {
  const length = bytes.length < PACKET_HEADER_SIZE ? 0 : bytes.readUInt16BE(2);
  if (length < PACKET_HEADER_SIZE || length > bytes.length) return undefined;
  return { code: bytes[0], id: bytes[1], data: bytes.subarray(PACKET_HEADER_SIZE, length) };
}

/** The values by type, or undefined if an option's length is impossible. */
export function parseOptions(data: Buffer): Map<number, Buffer> | undefined {
  const options = new Map<number, Buffer>();
  for (let at = 0; at < data.length; at += data[at + 1]) {
    if (at + 2 > data.length || data[at + 1] < 2 || at + data[at + 1] > data.length) return undefined;
    options.set(data[at], data.subarray(at + 2, at + data[at + 1]));
  }
  return options;
}

/** The unsigned number of `size` octets at `at`, if there is a value that long. */
export function numberIn(value: Buffer | undefined, size: number, at = 0): number | undefined {
  return value && value.length >= at + size ? value.readUIntBE(at, size) : undefined;
}

export type AuthProtocol = "none" | "pap" | "chap" | "msChap" | "msChapV2" | "eap" | "other";

const CHAP_ALGORITHMS: Readonly<Record<number, AuthProtocol>> = { 5: "chap", 128: "msChap", 129: "msChapV2" };

function authProtocolOf(value: Buffer | undefined): AuthProtocol {
  if (!value) return "none";
  const protocol = numberIn(value, 2);
  if (protocol === Protocol.Chap) return CHAP_ALGORITHMS[value[2]] ?? "other";
  return protocol === Protocol.Pap ? "pap" : protocol === Protocol.Eap ? "eap" : "other";
}

/** What one end asks for. Each is about the frames that it receives. */
export interface LcpOptions {
  readonly mru?: number;
  readonly accm?: number;
  readonly authentication: AuthProtocol;
  /** In hundredths of a second. Given if it asks for link quality reports. */
  readonly lqrPeriod?: number;
  readonly magic?: number;
  readonly compressesProtocol: boolean;
  readonly compressesAddress: boolean;
  /** In bits (RFC 1570). */
  readonly fcsSize?: number;
  /** Given if it asks for multilink (RFC 1990). The endpoint discriminator is in hexadecimal, and empty for none. */
  readonly multilink?: { readonly mrru: number; readonly endpoint: string };
}

export function lcpOptionsOf(options: ReadonlyMap<number, Buffer>): LcpOptions {
  const quality = options.get(LcpOption.Quality);
  const fcs = numberIn(options.get(LcpOption.Fcs), 1);
  const mrru = numberIn(options.get(LcpOption.Mrru), 2);
  const endpoint = options.get(LcpOption.Endpoint);
  return {
    mru: numberIn(options.get(LcpOption.Mru), 2),
    accm: numberIn(options.get(LcpOption.Accm), 4),
    authentication: authProtocolOf(options.get(LcpOption.Authentication)),
    lqrPeriod: numberIn(quality, 2) === Protocol.Lqr ? numberIn(quality, 4, 2) : undefined,
    magic: numberIn(options.get(LcpOption.Magic), 4),
    compressesProtocol: options.has(LcpOption.ProtocolCompression),
    compressesAddress: options.has(LcpOption.AddressCompression),
    fcsSize: fcs === undefined ? undefined : fcs & 4 ? 32 : fcs & 2 ? 16 : 0,
    // Class 0 is the null discriminator.
    multilink: mrru === undefined ? undefined : { mrru, endpoint: endpoint?.[0] ? endpoint.toString("hex") : "" },
  };
}

/** The field at `at` that has its length in front, as those of PAP and CHAP do. */
export function countedField(data: Buffer, at: number): Buffer | undefined {
  return at < data.length && at + 1 + data[at] <= data.length ? data.subarray(at + 1, at + 1 + data[at]) : undefined;
}

const ERROR_TAGS: Readonly<Record<number, string>> = {
  513: "service name error",
  514: "concentrator error",
  515: "error",
};

/** What the first error tag of a discovery packet says. */
export function discoveryError(tags: Buffer): string | undefined {
  for (let at = 0; at + 4 <= tags.length; at += 4 + tags.readUInt16BE(at + 2)) {
    const kind = ERROR_TAGS[tags.readUInt16BE(at)];
    if (kind) return withMessage(kind, tags.subarray(at + 4, at + 4 + tags.readUInt16BE(at + 2)));
  }
  return undefined;
}

const MAX_MESSAGE = 100;

/** Adds a peer's own words, if it sent any. */
export function withMessage(what: string, message: Buffer | undefined): string {
  const words = message && wireText(message.subarray(0, MAX_MESSAGE)).trim();
  return words ? `${what}: ${words}` : what;
}

/** Up to 255 octets as text, without control characters. */
export function wireText(octets: Buffer): string {
  return octets.toString("utf8", 0, 255).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ");
}

export function formatAccMap(map: number): string {
  return map.toString(16).padStart(8, "0");
}
