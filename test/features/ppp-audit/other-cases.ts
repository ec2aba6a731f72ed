// The cases of the other modules, in the form of those of the templates.
import { Code, Protocol } from "../../../src/codec/ppp.ts";
import { terminating } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { PPP_NODES } from "../../../src/features/ppp/private-mib.ts";
import {
  address,
  asked,
  authenticated,
  down,
  hex,
  ipv4,
  method,
  mutually,
  online,
  opening,
  option,
  proving,
  rounds,
  SECRETS,
  up,
} from "./packets.ts";
import { keptAlive, OUTSIDE, POOL, refusal } from "./template-cases.ts";

const having = (type, value) => online({ options: [option(type, hex(value))] });
const NO_MAGIC = [up, down].flatMap((from) => asked(from, Protocol.Lcp, 1, from === down ? [method("chap")] : []));
const MAPS = (map) => opening("chap", undefined, [option(2, hex(map))]);

// biome-ignore format: a case a line
export const LINK_CASES = [
  ["mru", { pppLinkConfigInitialMRU: 1492 }, [...asked(down, Protocol.Lcp, 9, [option(1, hex("05d4"))], Code.ConfigureNak), ...online({ mru: 1500 })], online({ mru: 1480 })],
  ["receiveAccMap", { pppLinkConfigReceiveACCMap: hex("000a0000") }, MAPS("000a0001"), MAPS("00020000")],
  ["transmitAccMap", { pppLinkConfigTransmitACCMap: hex("000a0000") }, MAPS("000a0001"), MAPS("00020000")],
  ["magicNumber", { pppLinkConfigMagicNumber: "true" }, online(), NO_MAGIC],
  ["fcsSize", { pppLinkConfigFcsSize: 32 }, having(9, "04"), online()],
  ["qualityReports", { pppLqrConfigPeriod: 100 }, having(4, "c025 00000064"), having(4, "c025 000000c8")],
  ["qualityReports", { pppLqrConfigStatus: "disabled" }, online(), having(4, "c025 00000064")],
];

const PROTOCOLS = {
  pap: "1.3.6.1.2.1.10.23.2.1.1",
  chap: "1.3.6.1.2.1.10.23.2.1.2",
  msChap: PPP_NODES.rmonProbePppMsChap,
  msChapV2: PPP_NODES.rmonProbePppMsChapV2,
  eap: PPP_NODES.rmonProbePppEap,
};

export function secretOf(protocol, identity = "User") {
  return {
    pppSecuritySecretsProtocol: PROTOCOLS[protocol],
    pppSecuritySecretsIdentity: identity,
    pppSecuritySecretsSecret: SECRETS[protocol],
    pppSecuritySecretsStatus: "valid",
  };
}

const attempt = (protocol, changes) => [...opening(protocol), ...proving(up, protocol, changes)];
const CHAP_ONLY = {
  pppSecurityConfigLink: 0,
  pppSecurityConfigPreference: 1,
  pppSecurityConfigProtocol: PROTOCOLS.chap,
  pppSecurityConfigStatus: "valid",
};

// biome-ignore format: a case a line
export const SECURITY_CASES = [
  ["authentication", CHAP_ONLY, online(), online({ authentication: "pap" })],
  ["authentication", { ...CHAP_ONLY, pppSecurityConfigProtocol: PROTOCOLS.msChapV2 }, attempt("msChapV2"), attempt("msChap")],
  ["authenticationOrder", { ...CHAP_ONLY, "pppSecurityConfigProtocol.0.2": PROTOCOLS.pap }, online(), online({ authentication: "pap" })],
  ...Object.keys(PROTOCOLS).map((protocol) => ["secret", secretOf(protocol), attempt(protocol), attempt(protocol, { isWrong: true })]),
  ["secret", secretOf("msChapV2", "CORP\\User"), attempt("msChapV2", { name: "CORP\\User" }), attempt("msChapV2", { name: "CORP\\User", isWrong: true })],
  ["authenticationServer", secretOf("eap"), attempt("eap"), attempt("eap", { isRefused: true })],
  ["localSecret", { ...secretOf("chap"), pppSecuritySecretsDirection: "localToRemote" }, mutually("chap"), mutually("chap", { isWrong: true })],
];

const loopbackCell = (isFromSubscriber) => ({ isLoopback: true, isFromSubscriber });
export const loopbacks = (count, pause, isAnswered = true) =>
  rounds(count, pause, () => (isAnswered ? [loopbackCell(false), 5, loopbackCell(true)] : loopbackCell(false)));
/** RFC 2225, section 8.7, with no ATM addresses. */
const inarp = (operation) => hex(`aaaa03 000000 0806 0013 0800 0000 000${operation} 04 0000 04 c0000201 c0000202`);
const inarps = (pause) => rounds(8, pause, () => [down(inarp(8)), up(inarp(9))]);
/** Thirty cells at once. */
export const bulk = (from, count, pause) => rounds(count, pause, (i) => from(ipv4(17, Buffer.alloc(1400, i))));
const bursts = (from, count, pause) => [...online(), 1000, ...bulk(from, count, pause)];
const IN_LLC = online().map((step) => ({ ...step, on: "llc" }));
const MANAGED = { cdslVcClassOamPvcManaged: "true", cdslVcClassOamPvcLF: 10 };
/** 424 kbit/s is a cell every millisecond. */
const rate = (attribute, qosType, column) => {
  const from = attribute.startsWith("input") ? up : down;
  return [attribute, { cdslVcClassQosType: qosType, [column]: 424 }, bursts(from, 20, 31), bursts(from, 20, 15)];
};
const burst = (attribute, from, rateColumn, sizeColumn) => [
  attribute,
  { cdslVcClassQosType: "vbrNrt", [rateColumn]: 424, [sizeColumn]: 300 },
  bursts(from, 10, 1),
  bursts(from, 15, 1),
];

// biome-ignore format: a case a line
export const PVC_CASES = [
  ["authentication", { cdslVTPppAuthChap: 1 }, online(), online({ authentication: "pap" })],
  ["authentication", { cdslVTPppAuthMSChap: 1, cdslVcClassVirtualTemplate: 0, cdslAtmPvcVirtualTemplate: 1 }, attempt("msChap"), online()],
  ["authenticationOrder", { cdslVTPppAuthPap: 1, cdslVTPppAuthChap: 2 }, [10_000, ...online({ authentication: "pap" })], online()],
  ["address", { cdslVTPeerIpAddressMethod: "ipAddressPool", cdslVTPeerIpAddrPool: "home", ...POOL }, online(), OUTSIDE],
  ["localAddress", { cdslVTIpAddressMethod: "ipAddress", cdslVTIpAddress: Buffer.of(100, 64, 0, 1) }, online(), [...authenticated(), ...asked(down, Protocol.Ipcp, 1, [address(3, "100.64.0.2")])]],
  ["localName", { cdslVTPppChapHost: "User" }, mutually("chap"), mutually("chap", { name: "Other" })],
  ["localSecret", { cdslVTPppChapPassword: "secret" }, mutually("chap"), mutually("chap", { isWrong: true }), { excusedBy: { "cdslVTPppChapEncrypType.1.1": "true" } }],
  ["localSecret", { cdslVTPppPapUserName: "User", cdslVTPppPapPassword: "secret" }, mutually("pap"), mutually("pap", { isWrong: true }), { excusedBy: { "cdslVTPppPapEncrypType.1.1": "true" } }],
  ["refuse", { cdslVTPppChapRefuse: "refuse" }, refusal("chap"), mutually("chap"), { excusedBy: { "cdslVTPppChapRefuse.1.1": "refuseCallinOnly" } }],
  ["wait", { cdslVTPppChapHost: "User" }, mutually("chap"), mutually("chap", { isConcentratorFirst: true }), { excusedBy: { "cdslVTPppChapWaitPeer.1.1": "false" } }],
  ["encapsulation", { cdslVcClassEncapsulation: "aal5mux", cdslVcClassMuxLinkType: "ppp", cdslAtmPvcMuxLinkType: "ppp" }, online(), IN_LLC],
  rate("peakRate", "ubr", "cdslVcClassUbrPCR"),
  rate("inputPeakRate", "ubr", "cdslVcClassUbrInputPCR"),
  rate("peakRate", "ubrPlus", "cdslVcClassUbrPlusPCR"),
  rate("inputPeakRate", "ubrPlus", "cdslVcClassUbrPlusInputPCR"),
  rate("peakRate", "abr", "cdslVcClassAbrPCR"),
  rate("peakRate", "vbrNrt", "cdslVcClassVbrNrtPCR"),
  rate("inputPeakRate", "vbrNrt", "cdslVcClassVbrNrtInputPCR"),
  burst("sustainedRate", down, "cdslVcClassVbrNrtSCR", "cdslVcClassVbrNrtInputBP"),
  burst("inputSustainedRate", up, "cdslVcClassVbrNrtInputSCR", "cdslVcClassVbrNrtInputMBS"),
  ["oamLoopback", { ...MANAGED, cdslVcClassOamRetryDownCount: 3 }, [...online(), ...loopbacks(1, 1000, false), ...loopbacks(2, 1000)], [...online(), ...loopbacks(3, 1000, false), 5000]],
  ["oamLoopback", { ...MANAGED, cdslVcClassOamRetryUpCount: 5 }, [...online(), ...loopbacks(5, 1000, false), ...loopbacks(5, 1000), ...loopbacks(6, 10_000)], [...online(), ...loopbacks(5, 1000, false), ...loopbacks(4, 1000)]],
  ["oamInterval", MANAGED, [...online(), ...loopbacks(8, 10_000)], [...online(), ...loopbacks(5, 30_000)]],
  ["inarpInterval", { cdslVcClassInarp: 1 }, inarps(60_000), inarps(180_000)],
  ["idleTimeout", { cdslVcClassIdleTimeout: 60, cdslVcClassIdleMTR: 1 }, [...online(), ...keptAlive(7, 10_000), ...terminating(down)], [...online(), ...keptAlive(15, 10_000)]],
];
