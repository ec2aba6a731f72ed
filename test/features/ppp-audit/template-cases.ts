// A case is: the attribute of the finding, the settings, a link that agrees, one that does not, and other facts.
import { mac } from "../../../src/codec/frame-builder.ts";
import { Code, Protocol } from "../../../src/codec/ppp.ts";
import { discovering } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { named } from "../../support/ppp.ts";
import {
  address,
  addressing,
  advertisement,
  asked,
  authenticated,
  down,
  echoing,
  hex,
  ipcp,
  ipv4,
  ipv6,
  LINK_LOCAL,
  lcp,
  method,
  mutually,
  online,
  opening,
  option,
  PREFIX,
  packet,
  proving,
  rounds,
  SECRETS,
  solicitation,
  synAck,
  up,
} from "./packets.ts";
import { bitsOf, GO, onNextLine, TEMPLATE } from "./wire.ts";

const { ConfigureRequest, ConfigureAck, ConfigureNak, ConfigureReject, TerminateRequest } = Code;
export const POOL = { [`cdslLocalIpAddrRangeRowStatus.1.100.64.1.1.100.64.1.99.${named("home")}`]: GO };
export const OUTSIDE = online({ address: "100.64.2.10" });
export const keptAlive = (count, pause) => rounds(count, pause, echoing);
const ip = (text) => text.split(".").map(Number);

const requests = (count, pause = 3000) => rounds(count, pause, (id) => lcp(down, ConfigureRequest, id, method("chap")));
const terminations = (count) => [...online(), ...rounds(count, 3000, (id) => lcp(down, TerminateRequest, id))];
const naks = (count) =>
  rounds(count, 10, (id) => asked(down, Protocol.Lcp, id, [option(1, hex("05d4"))], ConfigureNak));
const failures = (count) => [
  ...opening("pap"),
  ...rounds(count, 10, (id) => proving(up, "pap", { isWrong: true, id })),
];
const challenges = (pause) => [...opening("chap"), ...rounds(3, pause, (id) => proving(up, "chap", { id })[0])];
const looped = (count) => [
  ...online(),
  ...rounds(count, 10_000, (id) => [echoing(id)[0], up(echoing(id)[0].bytes), up(echoing(id)[1].bytes)]),
];
const leftLoop = [...looped(2), lcp(down, TerminateRequest, 9)];
export const refusal = (protocol) => [...asked(up, Protocol.Lcp, 9, [method(protocol)], ConfigureReject), ...online()];

const given = (values) => [...authenticated(), ...addressing(values)];
const proposing = (options, code, answer) => [
  ...authenticated(),
  ...asked(up, Protocol.Ipcp, 1, options, code, answer),
];
const overruled = (type) => proposing([address(type, "192.0.2.7")], ConfigureNak, [address(type, "192.0.2.8")]);
const accepted = (type) => proposing([address(type, "192.0.2.7")]);
const rejected = (type) => proposing([address(type, "0.0.0.0")], ConfigureReject);
/** The subscriber rejects the option, and the concentrator asks again without it. */
const requesting = (type) => [
  ...authenticated(),
  ...asked(down, Protocol.Ipcp, 1, [address(type, "0.0.0.0")], ConfigureReject),
  ipcp(down, ConfigureRequest, 2),
];
const withNeighbour = (own, neighbours) => [
  ...onNextLine([...discovering(), ...online({ address: neighbours })]),
  ...online({ address: own }),
  ...rounds(2, 10_000, (id) => [...onNextLine(echoing(id)), ...echoing(id)]),
];
/** The subscriber sends to its neighbour, to whom the concentrator forwards it. */
export function hairpin(source) {
  const sent = (ttl) => ipv4(17, Buffer.alloc(12, 5), { source, destination: "100.64.1.11", ttl });
  return [...withNeighbour("100.64.1.10", "100.64.1.11"), up(sent(64)), ...onNextLine([down(sent(63))])];
}

const sending = (...frames) => [...online(), ...frames.map((each) => down(each))];
const unreachable = (source) => sending(ipv4(1, hex("0301 0000 0000 0000"), { source }));
const unreachable6 = (source) => sending(ipv6(58, hex("0100 0000 0000 0000"), { source }));
const rejecting = (protocol) => [...online(), lcp(down, Code.ProtocolReject, 5, hex(protocol))];
const CDP = sending(hex("0207 02b4 0000"));
const IPV6CP = sending(packet(Protocol.Ipv6cp, ConfigureAck, 1));
const advertising = (changes) => [...online(), advertisement(changes)];
const periodic = (pause) => [...online(), ...rounds(6, pause, () => advertisement())];
const PREFIXED = { cdtIfIpv6NdPrefix: PREFIX, cdtIfIpv6NdPrefixLength: 64 };
const DATA = { isAboutData: true };
const PROHIBITION = { ...DATA, isNeverConfirmed: true };

const METHODS = [
  ["chap", "cdtPppChapOpts", "cdtPppChapHostname", "cdtPppChapPassword", "10"],
  ["msChap", "cdtPppMsChapV1Opts", "cdtPppMsChapV1Hostname", "cdtPppMsChapV1Password", "10"],
  ["msChapV2", "cdtPppMsChapV2Opts", "cdtPppMsChapV2Hostname", "cdtPppMsChapV2Password", "10"],
  ["pap", "cdtPppPapOpts", "cdtPppPapUsername", "cdtPppPapPassword", "40"],
  ["eap", "cdtPppEapOpts", "cdtPppEapIdentity", "cdtPppEapPassword"],
];

// biome-ignore format: a case a line
export const TEMPLATE_CASES = [
  ["authentication", { cdtPppAuthentication: bitsOf("80") }, online(), online({ authentication: "pap" })],
  ["authentication", { cdtPppAuthentication: bitsOf("82") }, online(), opening(), { excusedBy: { cdtPppAuthentication: bitsOf("84") } }],
  ["mtu", { cdtIfMtu: 1492 }, online(), online({ mru: 1480 })],
  ["keepalive", { cdtCommonKeepaliveInt: 10, cdtCommonKeepaliveRetries: 5 }, [...online(), ...keptAlive(4, 10_900)], [...online(), ...keptAlive(4, 30_000)]],
  ["maxConfigure", { cdtPppMaxConfigure: 4 }, [...requests(4), 30_000, ...requests(4)], requests(5)],
  ["maxTerminate", { cdtPppMaxTerminate: 2 }, terminations(2), terminations(3)],
  ["maxFailure", { cdtPppMaxFailure: 3 }, naks(3), naks(4)],
  ["maxBadAuth", { cdtPppMaxBadAuth: 2 }, [...failures(2), ...failures(2)], failures(3)],
  ["retryTimeout", { cdtPppTimeoutRetry: 3 }, requests(6, 3200), requests(6, 2000)],
  ["authenticationTimeout", { cdtPppTimeoutAuthentication: 10 }, challenges(10_300), challenges(20_000)],
  ["loopback", { cdtPppLoopbackIgnore: "false", cdtCommonKeepaliveRetries: 3 }, leftLoop, looped(5), { on: "circuit" }],
  ["loopback", { cdtPppLoopbackIgnore: "true" }, looped(7), leftLoop, { on: "circuit" }],
  ...METHODS.flatMap(([protocol, options, name, password, encrypted]) => [
    ["refuse", { [options]: bitsOf("80") }, refusal(protocol), mutually(protocol)],
    ["localName", { [name]: "User" }, mutually(protocol), mutually(protocol, { name: "Other" })],
    ["localSecret", { [password]: SECRETS[protocol] }, mutually(protocol), mutually(protocol, { isWrong: true }), encrypted && { excusedBy: { [options]: bitsOf(encrypted) } }],
    ...(protocol === "pap" ? [] : [["wait", { [options]: bitsOf("20") }, mutually(protocol), mutually(protocol, { isConcentratorFirst: true })]]),
  ]),
  ["refuse", { cdtPppChapOpts: bitsOf("c0") }, refusal("chap"), mutually("chap")],

  ["address", { cdtCommonAddrPool: "home", ...POOL }, online(), OUTSIDE],
  ["address", { [`cdtPppPeerIpAddrPoolName.${TEMPLATE}.1`]: "home", [`cdtPppPeerIpAddrPoolStatus.${TEMPLATE}.1`]: GO, ...POOL }, online(), OUTSIDE, { hasNoValidBit: true }],
  ["address", { cdtPppPeerDefIpAddrSrc: "static", cdtPppPeerDefIpAddr: ip("100.64.1.10") }, online(), OUTSIDE],
  ["addressOption", { cdtPppIpcpAddrOption: "accept" }, accepted(3), overruled(3)],
  ["addressOption", { cdtPppIpcpAddrOption: "required" }, [...online(), ...keptAlive(2, 10_000)], [...proposing([]), ...keptAlive(2, 10_000)]],
  ["addressOption", { cdtPppIpcpAddrOption: "unique" }, withNeighbour("100.64.1.20", "100.64.1.21"), withNeighbour("100.64.1.22", "100.64.1.22")],
  ...[
    ["primaryDns", 129, "cdtPppIpcpDnsPrimary", "cdtPppIpcpDnsOption"],
    ["secondaryDns", 131, "cdtPppIpcpDnsSecondary", "cdtPppIpcpDnsOption"],
    ["primaryWins", 130, "cdtPppIpcpWinsPrimary", "cdtPppIpcpWinsOption"],
    ["secondaryWins", 132, "cdtPppIpcpWinsSecondary", "cdtPppIpcpWinsOption"],
    ["mask", 144, "cdtPppIpcpMask", "cdtPppIpcpMaskOption"],
  ].flatMap(([attribute, type, value, policy]) => [
    [attribute, { [value]: ip("255.255.255.0") }, given({ [type]: "255.255.255.0" }), given({ [type]: "255.255.0.0" })],
    [attribute, { [policy]: "reject" }, rejected(type), given({ [type]: "255.255.0.0" })],
  ]),
  ["dnsOption", { cdtPppIpcpDnsOption: "accept" }, accepted(129), overruled(129)],
  ["winsOption", { cdtPppIpcpWinsOption: "accept" }, accepted(132), overruled(132)],
  ["dnsOption", { cdtPppIpcpDnsOption: "request" }, requesting(129), online()],
  ["winsOption", { cdtPppIpcpWinsOption: "request" }, requesting(130), online()],
  ["maskOption", { cdtPppIpcpMaskOption: "request" }, requesting(144), online()],

  ["ipv4Mtu", { cdtIfIpv4Mtu: 1400 }, [...sending(ipv4(17, Buffer.alloc(1380))), up(ipv4(17, Buffer.alloc(1400)))], sending(ipv4(17, Buffer.alloc(1381))), DATA],
  ["ipv4Mss", { cdtIfIpv4TcpMssAdjust: 1452 }, [...sending(ipv4(6, synAck(1452))), up(ipv4(6, synAck(1460)))], sending(ipv4(6, synAck(1460))), DATA],
  ["ipv6Mss", { cdtIfIpv6TcpMssAdjust: 1432 }, sending(ipv6(6, synAck(1432))), sending(ipv6(6, synAck(1440))), DATA],
  ["reversePath", { cdtIfIpv4VerifyUniRpf: "strict" }, [...hairpin("203.0.113.9"), up(ipv4(17, Buffer.alloc(8), { source: "100.64.1.11" }))], hairpin("100.64.1.11"), PROHIBITION],
  ["reversePath", { cdtIfIpv4VerifyUniRpf: "loose" }, hairpin("100.64.1.11"), hairpin("127.0.0.1"), PROHIBITION],
  ["ipv4Unreachables", { cdtCommonIpv4Unreachables: "false" }, unreachable("198.51.100.1"), unreachable("100.64.0.1"), PROHIBITION],
  ["ipv6Unreachables", { cdtCommonIpv6Unreachables: "false" }, unreachable6(undefined), unreachable6(LINK_LOCAL), PROHIBITION],
  ["ipv6", { cdtIfIpv6Enable: "false" }, [...rejecting("8057"), solicitation()], advertising(), DATA],
  ["ipv6", { cdtIfIpv6Enable: "true" }, IPV6CP, rejecting("8057")],
  ["cdp", { cdtIfCdpEnable: "false" }, [...rejecting("8207"), up(CDP.at(-1).bytes)], CDP, DATA],
  ["cdp", { cdtIfCdpEnable: "true" }, CDP, rejecting("8207")],

  ["raPrefix", PREFIXED, advertising(), advertising({ length: 56 }), DATA],
  ["raPrefix", { ...PREFIXED, cdtIfIpv6NdOpts: bitsOf("50") }, advertising({ length: 56 }), advertising()],
  ["raValidLifetime", { cdtIfIpv6NdValidLife: 3600 }, advertising({ valid: 3600 }), advertising()],
  ["raPreferredLifetime", { cdtIfIpv6NdPreferredLife: 900 }, advertising({ preferred: 900 }), advertising()],
  ["raOptions", { cdtIfIpv6NdOpts: bitsOf("d4") }, advertising({ flags: 0x80 }), advertising({ flags: 0x40 })],
  ["raOptions", { cdtIfIpv6NdOpts: bitsOf("c2") }, advertising({ flags: 0x40, prefixFlags: 0x80 }), advertising({ flags: 0x40, prefixFlags: 0x40 })],
  ["raOptions", { cdtIfIpv6NdOpts: bitsOf("d8") }, advertising({ more: hex("0701 0000 00030d40") }), advertising()],
  ["raOptions", { cdtIfIpv6NdOpts: bitsOf("0080") }, [...online(), ...rounds(3, 60_000, () => [solicitation(), advertisement()])], periodic(60_000), PROHIBITION],
  ["raRouterLifetime", { cdtIfIpv6NdRaLife: 600 }, advertising({ lifetime: 600 }), advertising()],
  ["raPreference", { cdtIfIpv6NdRouterPreference: "high" }, advertising({ flags: 0x08 }), advertising({ flags: 0x18 })],
  ["raMaxInterval", { cdtIfIpv6NdRaIntervalMax: 200 }, periodic(190_000), periodic(300_000)],
  ["raMaxInterval", { cdtIfIpv6NdRaIntervalUnits: "milliseconds", cdtIfIpv6NdRaIntervalMax: 500 }, periodic(450), periodic(900)],
  ["raMinInterval", { cdtIfIpv6NdRaIntervalMin: 150 }, [...online(), ...rounds(3, 16_000, () => advertisement()), ...rounds(2, 160_000, () => advertisement())], periodic(100_000)],
  ["raReachableTime", { cdtIfIpv6NdReachableTime: 30_000 }, advertising({ reachable: 30_000 }), advertising({ reachable: 20_000 })],
  ["raRetransmitInterval", { cdtIfIpv6NdNsInterval: 2000 }, advertising({ retransmit: 2000 }), advertising({ retransmit: 1000 })],

  ["pppoe", { cdtEthernetPppoeEnable: "false" }, discovering().slice(0, 1), discovering(), { type: "ethernet", isNeverConfirmed: true, hasOwnDiscovery: true }],
  ["concentratorAddress", { cdtEthernetMacAddr: mac("02:00:00:00:00:fe") }, [...discovering(), ...online()], [...discovering(), ...online()].map((step) => ({ ...step, concentrator: mac("02:00:00:00:00:fd") })), { type: "ethernet", hasOwnDiscovery: true }],
];
