// The attributes of a template, by the table that they are in. Each is a column of the template's own control row.
import { adminString, EMPTY, macAddress, truthValue, utf8String } from "../../snmp/smi/conventions.ts";
import { type Column, readCreate } from "../../snmp/smi/declaration.ts";
import {
  bits,
  enumeration,
  octetString,
  restricted,
  type Syntax,
  sized,
  textString,
  UNSIGNED32_MAX,
  unsigned,
  unsigned32,
} from "../../snmp/smi/syntax.ts";
import { oid } from "../../snmp/wire/oid.ts";
import { interfaceIndexOrZero } from "../interfaces/interfaces-mib.ts";

export const CDT = "1.3.6.1.4.1.9.9.784.1";

export interface Attribute<T = unknown> extends Column<T, "read-create"> {
  /** The bit of its table's first column that says whether it counts. That column itself has none. */
  readonly bit?: string;
}

const STORED = "Stored only: no link is audited against it.";

function attributesOf(table: string) {
  return <T>(id: number, syntax: Syntax<T>, initial: NoInfer<T>, bit?: string, description = STORED): Attribute<T> => ({
    ...readCreate(id, syntax, description, { default: initial, parent: oid(`${CDT}.${table}.1`) }),
    bit,
  });
}

/** Bits that are numbered from 0. */
function flags(...labels: string[]): Syntax<readonly string[]> {
  return bits(Object.fromEntries(labels.map((label, bit) => [label, bit])));
}

function zeroOr(min: number, max: number): Syntax<number> {
  const rule = `the value must be from ${min} to ${max}`;
  return {
    ...restricted(unsigned(0, max), (value) => value === 0 || value >= min, rule),
    smi: `Unsigned32 (0 | ${min}..${max})`,
  };
}

const VALID = "Which attributes count. Setting an attribute sets its bit, unless the same request sets this too.";
const SECRET = "It reads back empty.";
const password = <T>(column: Attribute<T>): Attribute<T> => ({ ...column, secret: "password" });
const positive = unsigned(1, UNSIGNED32_MAX);
const small = unsigned(1, 255);
const policyName = sized(utf8String, 0, 127);
const ipv4: Syntax<Uint8Array> = { ...sized(octetString, 4, 4), form: { kind: "ipv4" } };
const NO_ADDRESS = new Uint8Array(4);
const rpfType = enumeration({ strict: 1, loose: 2, disabled: 3 });
const rpfOptions = flags("allowDefault", "allowSelfPing");
const chapOptions = flags("refuse", "callin", "wait", "encrypted");
const serverOption = enumeration({ other: 1, accept: 2, request: 3, reject: 4 });

/** These read 0 until they are set, and no manager can set them to it. */
export const NEVER_ZERO = [
  "ifMtu",
  "ifIpv4Unnumbered",
  "ifIpv4Mtu",
  "ifIpv4TcpMssAdjust",
  "ifIpv6TcpMssAdjust",
  "ifIpv6NdRaIntervalMax",
  "ifIpv6NdRaIntervalMin",
  "pppMaxBadAuth",
] as const;

const common = attributesOf("1.5");
// biome-ignore format: a column a line
export const COMMON = {
  commonValid: common(1, flags("descr", "keepalive", "vrf", "addrPool", "ipv4AccessGroup", "ipv4Unreachables", "ipv6AccessGroup", "ipv6Unreachables", "srvSubControl", "srvRedirect", "srvAcct", "srvQos", "srvNetflow"), [], undefined, VALID),
  commonDescr: common(2, adminString, EMPTY, "descr"),
  commonKeepaliveInt: common(3, positive, 10, "keepalive", "Seconds between the concentrator's echo requests."),
  commonKeepaliveRetries: common(4, small, 5, "keepalive", "A link is down when more than these go unanswered."),
  commonVrf: common(5, sized(textString, 0, 32), EMPTY, "vrf"),
  commonAddrPool: common(6, adminString, EMPTY, "addrPool", "The subscriber's pool, in cdslLocalIpAddrPoolTable."),
  commonIpv4AccessGroup: common(7, adminString, EMPTY, "ipv4AccessGroup"),
  commonIpv4Unreachables: common(8, truthValue, "true", "ipv4Unreachables", "Whether the concentrator may send ICMP unreachables."),
  commonIpv6AccessGroup: common(9, adminString, EMPTY, "ipv6AccessGroup"),
  commonIpv6Unreachables: common(10, truthValue, "true", "ipv6Unreachables", "Whether it may send ICMPv6 unreachables."),
  commonSrvSubControl: common(11, policyName, EMPTY, "srvSubControl"),
  commonSrvRedirect: common(12, policyName, EMPTY, "srvRedirect"),
  commonSrvAcct: common(13, policyName, EMPTY, "srvAcct"),
  commonSrvQos: common(14, policyName, EMPTY, "srvQos"),
  commonSrvNetflow: common(15, policyName, EMPTY, "srvNetflow"),
};

const face = attributesOf("2.1");
// biome-ignore format: a column a line
export const INTERFACE = {
  ifValid: face(1, flags(
    "mtu", "cdpEnable", "flowMonitor", "ipv4Unnumbered", "ipv4SubEnable", "ipv4Mtu", "ipv4TcpMssAdjust", "ipv4VerifyUniRpf",
    "ipv4VerifyUniRpfAcl", "ipv4VerifyUniRpfOpts", "ipv6Enable", "ipv6SubEnable", "ipv6TcpMssAdjust", "ipv6VerifyUniRpf",
    "ipv6VerifyUniRpfAcl", "ipv6VerifyUniRpfOpts", "ipv6NdPrefix", "ipv6NdValidLife", "ipv6NdPreferredLife", "ipv6NdOpts",
    "ipv6NdDadAttempts", "ipv6NdNsInterval", "ipv6NdReachableTime", "ipv6NdRaIntervalMax", "ipv6NdRaIntervalMin",
    "ipv6NdRaLife", "ipv6NdRaRouterPreference",
  ), [], undefined, VALID),
  ifMtu: face(2, zeroOr(64, 65_535), 0, "mtu", "The concentrator's MRU, and the least that the subscriber's may be."),
  ifCdpEnable: face(3, truthValue, "false", "cdpEnable", "Whether the concentrator is to speak CDP."),
  ifFlowMonitor: face(4, adminString, EMPTY, "flowMonitor"),
  ifIpv4Unnumbered: face(5, interfaceIndexOrZero, 0, "ipv4Unnumbered"),
  ifIpv4SubEnable: face(6, truthValue, "false", "ipv4SubEnable"),
  ifIpv4Mtu: face(7, zeroOr(128, 65_535), 0, "ipv4Mtu", "The longest IPv4 packet that it may send."),
  ifIpv4TcpMssAdjust: face(8, zeroOr(500, 1460), 0, "ipv4TcpMssAdjust", "The greatest MSS in the IPv4 SYNs that it forwards to the subscriber."),
  ifIpv4VerifyUniRpf: face(9, rpfType, "disabled", "ipv4VerifyUniRpf", "Whether it is to drop packets with a false source. This is not checked while the template names an access list for it."),
  ifIpv4VerifyUniRpfAcl: face(10, adminString, EMPTY, "ipv4VerifyUniRpfAcl"),
  ifIpv4VerifyUniRpfOpts: face(11, rpfOptions, [], "ipv4VerifyUniRpfOpts"),
  ifIpv6Enable: face(12, truthValue, "false", "ipv6Enable", "Whether it is to speak IPv6."),
  ifIpv6SubEnable: face(13, truthValue, "false", "ipv6SubEnable"),
  ifIpv6TcpMssAdjust: face(14, zeroOr(500, 1460), 0, "ipv6TcpMssAdjust", "The greatest MSS in the IPv6 SYNs that it forwards to the subscriber."),
  ifIpv6VerifyUniRpf: face(15, rpfType, "disabled", "ipv6VerifyUniRpf"),
  ifIpv6VerifyUniRpfAcl: face(16, adminString, EMPTY, "ipv6VerifyUniRpfAcl"),
  ifIpv6VerifyUniRpfOpts: face(17, rpfOptions, [], "ipv6VerifyUniRpfOpts"),
  ifIpv6NdPrefix: face(18, sized(octetString, 16, 16), new Uint8Array(16), "ipv6NdPrefix", "The prefix in its router advertisements."),
  ifIpv6NdPrefixLength: face(19, unsigned(0, 128), 0, "ipv6NdPrefix", "The bits of that prefix."),
  ifIpv6NdValidLife: face(20, positive, 2_592_000, "ipv6NdValidLife", "The prefix's valid lifetime, in seconds."),
  ifIpv6NdPreferredLife: face(21, positive, 604_800, "ipv6NdPreferredLife", "The prefix's preferred lifetime, in seconds."),
  ifIpv6NdOpts: face(22, flags("advertise", "onlink", "router", "autoConfig", "advertisementInterval", "managedConfigFlag", "otherConfigFlag", "framedIpv6Prefix", "raSuppress"), ["advertise", "onlink", "router", "autoConfig"], "ipv6NdOpts", "The flags and options of its advertisements. The bit router is not checked."),
  ifIpv6NdDadAttempts: face(23, unsigned(0, 600), 1, "ipv6NdDadAttempts"),
  ifIpv6NdNsInterval: face(24, unsigned(1000, 3_600_000), 1000, "ipv6NdNsInterval", "The retransmission timer that it advertises, in milliseconds."),
  ifIpv6NdReachableTime: face(25, unsigned32, 0, "ipv6NdReachableTime", "The reachable time that it advertises, in milliseconds."),
  ifIpv6NdRaIntervalUnits: face(26, enumeration({ seconds: 1, milliseconds: 2 }), "seconds", "ipv6NdRaIntervalMax", "The unit of the next two."),
  ifIpv6NdRaIntervalMax: face(27, unsigned32, 0, "ipv6NdRaIntervalMax", "The longest time between its unsolicited advertisements."),
  ifIpv6NdRaIntervalMin: face(28, unsigned32, 0, "ipv6NdRaIntervalMin", "The shortest time between them."),
  ifIpv6NdRaLife: face(29, unsigned32, 1800, "ipv6NdRaLife", "The router lifetime that it advertises, in seconds."),
  ifIpv6NdRouterPreference: face(30, enumeration({ high: 1, medium: 2, low: 3 }), "medium", "ipv6NdRaRouterPreference", "The router preference that it advertises."),
};

const ppp = attributesOf("3.1");
// biome-ignore format: a column a line
export const PPP = {
  pppValid: ppp(1, flags(
    "valid", "accounting", "authentication", "autthenticationMethods", "authorization", "loopbackIgnore", "maxBadAuth",
    "maxConfigure", "maxFailure", "maxTerminate", "timeoutAuthentication", "timeoutRetry", "chapOpts", "chapHostname",
    "chapPassword", "msChapV1Opts", "msChapV1Hostname", "msChapV1Password", "msChapV2Opts", "msChapV2Hostname",
    "msChapV2Password", "papOpts", "papUsername", "papPassword", "eapOpts", "eapIdentity", "eapPassword", "ipcpAddrOption",
    "ipcpDnsOption", "ipcpDnsPrimary", "ipcpDnsSecondary", "ipcpWinsOption", "ipcpWinsPrimary", "ipcpWinsSecondary",
    "ipcpMaskOption", "ipcpMask", "peerDefIpAddrOpts", "peerDefIpAddrSrc", "peerDefIpAddr",
  ), [], undefined, VALID),
  pppAccounting: ppp(2, truthValue, "false", "accounting"),
  pppAuthentication: ppp(3, flags("chap", "msChap", "msChapV2", "pap", "eap", "optional", "callin", "oneTime"), [], "authentication", "The protocols that the subscriber may use; with optional, none too."),
  pppAuthenticationMethods: ppp(4, adminString, EMPTY, "autthenticationMethods"),
  pppAuthorization: ppp(5, truthValue, "false", "authorization"),
  pppLoopbackIgnore: ppp(6, truthValue, "false", "loopbackIgnore", "Whether the concentrator is to keep a looped link up."),
  pppMaxBadAuth: ppp(7, unsigned32, 0, "maxBadAuth", "The failed authentications after which it is to reset the link."),
  pppMaxConfigure: ppp(8, positive, 10, "maxConfigure", "The most Configure-Requests that it may send without an answer."),
  pppMaxFailure: ppp(9, positive, 5, "maxFailure", "The most Configure-Naks in a row that it may send or receive."),
  pppMaxTerminate: ppp(10, positive, 2, "maxTerminate", "The most Terminate-Requests that it may send without an answer."),
  pppTimeoutAuthentication: ppp(11, small, 10, "timeoutAuthentication", "The most seconds that it may wait before it repeats a challenge."),
  pppTimeoutRetry: ppp(12, small, 3, "timeoutRetry", "The seconds after which it is to repeat a request."),
  pppChapOpts: ppp(13, chapOptions, ["wait"], "chapOpts", "Whether the concentrator is to refuse it, or to answer last. With encrypted, the secret cannot be checked."),
  pppChapHostname: ppp(14, adminString, EMPTY, "chapHostname", "The concentrator's name in CHAP."),
  pppChapPassword: password(ppp(15, adminString, EMPTY, "chapPassword", `Its secret. ${SECRET}`)),
  pppMsChapV1Opts: ppp(16, chapOptions, ["wait"], "msChapV1Opts", "Whether the concentrator is to refuse it, or to answer last. With encrypted, the secret cannot be checked."),
  pppMsChapV1Hostname: ppp(17, adminString, EMPTY, "msChapV1Hostname", "The concentrator's name in MS-CHAP."),
  pppMsChapV1Password: password(ppp(18, adminString, EMPTY, "msChapV1Password", `Its secret. ${SECRET}`)),
  pppMsChapV2Opts: ppp(19, chapOptions, ["wait"], "msChapV2Opts", "Whether the concentrator is to refuse it, or to answer last. With encrypted, the secret cannot be checked."),
  pppMsChapV2Hostname: ppp(20, adminString, EMPTY, "msChapV2Hostname", "The concentrator's name in MS-CHAP version 2."),
  pppMsChapV2Password: password(ppp(21, adminString, EMPTY, "msChapV2Password", `Its secret. ${SECRET}`)),
  pppPapOpts: ppp(22, flags("refuse", "encrypted"), [], "papOpts", "Whether the concentrator is to refuse it. With encrypted, the password cannot be checked."),
  pppPapUsername: ppp(23, adminString, EMPTY, "papUsername", "The concentrator's name in PAP."),
  pppPapPassword: password(ppp(24, adminString, EMPTY, "papPassword", `Its password. ${SECRET}`)),
  pppEapOpts: ppp(25, flags("refuse", "callin", "wait", "local"), [], "eapOpts", "Whether the concentrator is to refuse it, or to answer last. The bit local is not checked."),
  pppEapIdentity: ppp(26, adminString, EMPTY, "eapIdentity", "The concentrator's name in EAP."),
  pppEapPassword: password(ppp(27, adminString, EMPTY, "eapPassword", `Its secret. ${SECRET}`)),
  pppIpcpAddrOption: ppp(28, enumeration({ other: 1, accept: 2, required: 3, unique: 4 }), "other", "ipcpAddrOption", "Whether the subscriber may choose its address, must have one, or must have one of its own."),
  pppIpcpDnsOption: ppp(29, serverOption, "other", "ipcpDnsOption", "Whether the concentrator is to accept the subscriber's DNS servers, ask for them, or give none."),
  pppIpcpDnsPrimary: ppp(30, ipv4, NO_ADDRESS, "ipcpDnsPrimary", "The DNS server for a subscriber that asks."),
  pppIpcpDnsSecondary: ppp(31, ipv4, NO_ADDRESS, "ipcpDnsSecondary", "Its second DNS server."),
  pppIpcpWinsOption: ppp(32, serverOption, "other", "ipcpWinsOption", "Whether it is to accept the subscriber's WINS servers, ask for them, or give none."),
  pppIpcpWinsPrimary: ppp(33, ipv4, NO_ADDRESS, "ipcpWinsPrimary", "The WINS server for a subscriber that asks."),
  pppIpcpWinsSecondary: ppp(34, ipv4, NO_ADDRESS, "ipcpWinsSecondary", "Its second WINS server."),
  pppIpcpMaskOption: ppp(35, enumeration({ other: 1, request: 2, reject: 3 }), "other", "ipcpMaskOption", "Whether the concentrator is to ask for a subnet mask, or give none."),
  pppIpcpMask: ppp(36, ipv4, NO_ADDRESS, "ipcpMask", "The mask for a subscriber that asks."),
  pppPeerDefIpAddrOpts: ppp(37, flags("ipAddrForced", "matchAaaPools", "staticPool"), ["ipAddrForced"], "peerDefIpAddrOpts"),
  pppPeerDefIpAddrSrc: ppp(38, enumeration({ static: 1, pool: 2, dhcp: 3 }), "pool", "peerDefIpAddrSrc", "Where the subscriber's address comes from."),
  pppPeerDefIpAddr: ppp(39, ipv4, NO_ADDRESS, "peerDefIpAddr", "With static, the subscriber's address."),
};

const ethernet = attributesOf("4.1");
// biome-ignore format: a column a line
export const ETHERNET = {
  ethernetValid: ethernet(1, flags("bridgeDomain", "pppoeEnable", "ipv4PointToPoint", "macAddr"), [], undefined, VALID),
  ethernetBridgeDomain: ethernet(2, adminString, EMPTY, "bridgeDomain"),
  ethernetPppoeEnable: ethernet(3, truthValue, "false", "pppoeEnable", "Whether the concentrator is to offer PPPoE sessions."),
  ethernetIpv4PointToPoint: ethernet(4, truthValue, "false", "ipv4PointToPoint"),
  ethernetMacAddr: ethernet(5, macAddress, new Uint8Array(6), "macAddr", "The concentrator's Ethernet address."),
};

const service = attributesOf("6.1");
// biome-ignore format: a column a line
export const SERVICE = {
  srvValid: service(1, flags("networkSrv", "vpdnGroup", "sgSrvGroup", "sgSrvType", "multicast"), [], undefined, VALID),
  srvNetworkSrv: service(2, enumeration({ other: 1, none: 2, local: 3, vpdn: 4 }), "none", "networkSrv"),
  srvVpdnGroup: service(3, adminString, EMPTY, "vpdnGroup"),
  srvSgSrvGroup: service(4, adminString, EMPTY, "sgSrvGroup"),
  srvSgSrvType: service(5, enumeration({ primary: 1, secondary: 2 }), "secondary", "sgSrvType"),
  srvMulticast: service(6, truthValue, "false", "multicast"),
};

export interface Part {
  /** Of its table, without "Table". */
  readonly name: string;
  readonly oid: string;
  readonly validKey: "commonValid" | "ifValid" | "pppValid" | "ethernetValid" | "srvValid";
  readonly columns: Readonly<Record<string, Attribute>>;
  /** The types of the templates that have a row in it. */
  readonly types: readonly string[];
}

// biome-ignore format: a table a line
export const PARTS: readonly Part[] = [
  { name: "cdtTemplateCommon", oid: `${CDT}.1.5`, validKey: "commonValid", columns: COMMON, types: ["derived", "ppp", "ethernet", "ipSubscriber", "service"] },
  { name: "cdtIfTemplate", oid: `${CDT}.2.1`, validKey: "ifValid", columns: INTERFACE, types: ["derived", "ppp", "ethernet", "ipSubscriber"] },
  { name: "cdtPppTemplate", oid: `${CDT}.3.1`, validKey: "pppValid", columns: PPP, types: ["derived", "ppp"] },
  { name: "cdtEthernetTemplate", oid: `${CDT}.4.1`, validKey: "ethernetValid", columns: ETHERNET, types: ["derived", "ethernet"] },
  { name: "cdtSrvTemplate", oid: `${CDT}.6.1`, validKey: "srvValid", columns: SERVICE, types: ["derived", "service"] },
];
