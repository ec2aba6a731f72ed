import { PROBE_OBJECTS, ROOT } from "../../engine/feature/private-mib.ts";
import { dataSource } from "../../engine/feature/source-column.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { adminString, EMPTY, physAddress, timeStamp } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  notAccessible,
  notification,
  readOnly,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import {
  counter32,
  enumeration,
  gauge32,
  INTEGER32_MAX,
  integer,
  integer32,
  ipAddress,
  octetString,
  restricted,
  sized,
} from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { FIRST_LINK, LAST_LINK } from "./links.ts";

export const PPP_NODES = {
  rmonProbePpp: `${PROBE_OBJECTS}.33`,
  rmonProbePppProtocols: `${PROBE_OBJECTS}.34`,
  rmonProbePppMsChap: `${PROBE_OBJECTS}.34.1`,
  rmonProbePppMsChapV2: `${PROBE_OBJECTS}.34.2`,
  rmonProbePppEap: `${PROBE_OBJECTS}.34.3`,
};

const NONE = { default: 0 };
const vlan = integer(0, 4095);
const vpi = integer(0, 4095);
const vci = integer(0, 65_535);
const client = restricted(physAddress, ({ length }) => length === 0 || length === 6, "give six octets, or none");

export const pppLine = controlTable("rmonProbePppLine", `${PROBE_OBJECTS}.30`, {
  description:
    "The links that keep their ifIndex and are never evicted. The probe adds a row when intent is set on a link. " +
    "A row with neither a client nor a VCI is its source's serial line.",
  index: ["index"],
  status: { id: 8, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, integer(FIRST_LINK, LAST_LINK), "The link's ifIndex."),
    source: fixedWhileActive(2, dataSource, "The source that shows it."),
    vlan: fixedWhileActive(3, vlan, "Its only or outer VLAN; 0 for none.", NONE),
    innerVlan: fixedWhileActive(4, vlan, "Its second VLAN; 0 for none.", NONE),
    client: fixedWhileActive(5, client, "On Ethernet: the subscriber's address.", { default: EMPTY }),
    vpi: fixedWhileActive(6, vpi, "On ATM: its virtual path.", NONE),
    vci: fixedWhileActive(7, vci, "On ATM: its virtual channel.", NONE),
  },
});

const phase = enumeration({ dead: 1, discovery: 2, establish: 3, authenticate: 4, network: 5, terminate: 6 });
const authentication = enumeration({ none: 1, pap: 2, chap: 3, msChap: 4, msChapV2: 5, eap: 6, other: 7 });
const outcome = enumeration({ none: 1, pending: 2, accepted: 3, refused: 4 });
const secretCheck = enumeration({ unchecked: 1, right: 2, wrong: 3 });

export const pppLink = table("rmonProbePppLink", `${PROBE_OBJECTS}.31`, {
  description:
    "What each link has shown. A value that has not been seen is absent, and one that has been seen stays when the link goes down.",
  index: columnsIn(ifTable, "index"),
  columns: {
    phase: readOnly(1, phase, "The phase of RFC 1661, or PPPoE's discovery."),
    user: readOnly(2, adminString, "The name with which the subscriber last tried to authenticate itself."),
    authentication: readOnly(3, authentication, "The protocol that the subscriber was to use."),
    outcome: readOnly(4, outcome, "What became of its attempt."),
    secret: readOnly(5, secretCheck, "Whether that attempt matched the secret that was set for its name."),
    address: readOnly(6, ipAddress, "The subscriber's address, from IPCP."),
    localAddress: readOnly(7, ipAddress, "The concentrator's address, from IPCP."),
    interfaceId: readOnly(8, sized(octetString, 8, 8), "The subscriber's interface identifier, from IPV6CP."),
    session: readOnly(9, integer(0, 65_535), "Its newest PPPoE session."),
    connections: readOnly(10, counter32, "How often it has come up."),
    reason: readOnly(11, adminString, "Why it last failed or ended. It is empty once the link works."),
    bundle: readOnly(12, integer(0, LAST_LINK), "The lowest ifIndex in its multilink bundle; 0 if it is in none."),
  },
});

export const attribute = enumeration({
  mru: 1,
  receiveAccMap: 2,
  transmitAccMap: 3,
  magicNumber: 4,
  fcsSize: 5,
  qualityReports: 6,
  authentication: 7,
  authenticationOrder: 8,
  secret: 9,
  authenticationServer: 10,
  localSecret: 11,
  address: 12,
  localAddress: 13,
  mtu: 14,
  keepalive: 15,
  primaryDns: 16,
  secondaryDns: 17,
  encapsulation: 18,
  peakRate: 19,
  inputPeakRate: 20,
  sustainedRate: 21,
  inputSustainedRate: 22,
  oamLoopback: 23,
  maxConfigure: 24,
  maxFailure: 25,
  maxTerminate: 26,
  maxBadAuth: 27,
  retryTimeout: 28,
  authenticationTimeout: 29,
  loopback: 30,
  refuse: 31,
  wait: 32,
  localName: 33,
  primaryWins: 34,
  secondaryWins: 35,
  mask: 36,
  addressOption: 37,
  dnsOption: 38,
  winsOption: 39,
  maskOption: 40,
  ipv4Mtu: 41,
  ipv4Mss: 42,
  ipv6Mss: 43,
  reversePath: 44,
  ipv4Unreachables: 45,
  ipv6Unreachables: 46,
  ipv6: 47,
  cdp: 48,
  raPrefix: 49,
  raValidLifetime: 50,
  raPreferredLifetime: 51,
  raOptions: 52,
  raRouterLifetime: 53,
  raPreference: 54,
  raMaxInterval: 55,
  raMinInterval: 56,
  raReachableTime: 57,
  raRetransmitInterval: 58,
  pppoe: 59,
  concentratorAddress: 60,
  idleTimeout: 61,
  inarpInterval: 62,
  oamInterval: 63,
});

export const finding = table("rmonProbeFinding", `${PROBE_OBJECTS}.32`, {
  description: "Where the wire differs from what the operator intends. A row is removed when the two agree again.",
  index: ["ifIndex", "vpi", "vci", "attribute"],
  columns: {
    ifIndex: notAccessible(1, integer(1, INTEGER32_MAX), "The link, or the source of a circuit."),
    vpi: notAccessible(2, vpi, "Of a circuit; 0 for a link."),
    vci: notAccessible(3, vci, "Of a circuit; 0 for a link."),
    attribute: readOnly(4, attribute, "What differs."),
    subject: readOnly(5, adminString, "The name of the link or the circuit."),
    intended: readOnly(6, adminString, "What it should be."),
    observed: readOnly(7, adminString, "What it is."),
    since: readOnly(8, timeStamp, "When the difference was found."),
  },
});

export const probePpp = scalars("rmonProbePpp", PPP_NODES.rmonProbePpp, {
  links: readOnly(1, gauge32, "How many links there are."),
  linkLimit: readOnly(2, integer32, "How many links there can be."),
  evictions: readOnly(3, counter32, "Links that were down, and were evicted at the limit to make room for a new one."),
  refusals: readOnly(
    4,
    counter32,
    "Occasions on which a new link was refused at the limit, as all links were up or declared.",
  ),
  malformedPackets: readOnly(5, counter32, "Control packets that were truncated, or whose lengths were inconsistent."),
  findings: readOnly(6, gauge32, "How many findings there are."),
  droppedFindings: readOnly(7, counter32, "Occasions on which a finding was not listed, because the table was full."),
});

export const newFinding = notification(
  "rmonProbeNewFinding",
  `${ROOT}.0.2`,
  "A link or a circuit has begun to differ from what is intended.",
  columnsIn(finding, "attribute", "subject", "intended", "observed"),
);

export const PPP_GROUPS = [pppLine, pppLink, finding, probePpp];
