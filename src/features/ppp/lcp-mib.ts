import { columnsIn, type MibModule, readOnly, readWrite, table } from "../../snmp/smi/declaration.ts";
import {
  counter32,
  enumeration,
  INTEGER32_MAX,
  integer,
  notNegative,
  octetString,
  sized,
} from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";

export const PPP = "1.3.6.1.2.1.10.23";
const LINK = `${PPP}.1.1`;
const LQR = `${PPP}.1.2`;

const index = columnsIn(ifTable, "index");
const positive = integer(1, INTEGER32_MAX);
const accMap = sized(octetString, 4, 4);
const compression = enumeration({ enabled: 1, disabled: 2 });
const fcsSize = integer(0, 128);

export const linkStatus = table("pppLinkStatus", `${LINK}.1`, {
  description: "What the ends of each link agreed on when LCP last opened. The local end is the concentrator.",
  index,
  columns: {
    physicalIndex: readOnly(1, notNegative, "The ifIndex of the link's source."),
    badAddresses: readOnly(2, counter32, "Received serial frames with a wrong address field."),
    badControls: readOnly(3, counter32, "Received serial frames with a wrong control field."),
    packetTooLongs: readOnly(4, counter32, "Received frames longer than both the agreed MRU and 1500 octets."),
    badFCSs: readOnly(5, counter32, "Received frames that were damaged."),
    localMRU: readOnly(6, positive, "The most that the local end takes."),
    remoteMRU: readOnly(7, positive, "The most that the remote end takes."),
    localToPeerACCMap: readOnly(8, accMap, "The control characters that the local end must escape."),
    peerToLocalACCMap: readOnly(9, accMap, "The control characters that the remote end must escape."),
    localToRemoteProtocolCompression: readOnly(10, compression, "Whether the local end may shorten the protocol."),
    remoteToLocalProtocolCompression: readOnly(11, compression, "Whether the remote end may shorten the protocol."),
    localToRemoteACCompression: readOnly(12, compression, "Whether the local end may omit address and control."),
    remoteToLocalACCompression: readOnly(13, compression, "Whether the remote end may omit address and control."),
    transmitFcsSize: readOnly(14, fcsSize, "The bits of FCS that the local end sends."),
    receiveFcsSize: readOnly(15, fcsSize, "The bits of FCS that the remote end sends."),
  },
});

export const linkConfig = table("pppLinkConfig", `${LINK}.2`, {
  description: "What the local end should ask for. A link is audited only against the values that have been set.",
  index,
  columns: {
    initialMRU: readWrite(1, notNegative, "The MRU of its first request; 0 for none."),
    receiveACCMap: readWrite(2, accMap, "Control characters that must be escaped on their way to it."),
    transmitACCMap: readWrite(3, accMap, "Control characters that it must escape."),
    magicNumber: readWrite(4, enumeration({ false: 1, true: 2 }), "Whether it should offer a magic number."),
    fcsSize: readWrite(5, fcsSize, "The bits of FCS that it should ask for."),
  },
});

export const lqr = table("pppLqr", `${LQR}.1`, {
  description: "The links that agreed on link quality reports.",
  index,
  columns: {
    quality: readOnly(
      1,
      enumeration({ good: 1, bad: 2, notDetermined: 3 }),
      "Always not determined: what the concentrator makes of the reports does not show on the wire.",
    ),
    inGoodOctets: readOnly(2, counter32, "Octets of the good frames that the remote end sent."),
    localPeriod: readOnly(3, positive, "Hundredths of a second between the local end's reports."),
    remotePeriod: readOnly(4, positive, "Hundredths of a second between the remote end's reports."),
    outLQRs: readOnly(5, counter32, "How many reports the local end says that it has sent."),
    inLQRs: readOnly(6, counter32, "Reports from the remote end."),
  },
});

export const lqrConfig = table("pppLqrConfig", `${LQR}.2`, {
  description:
    "The reports that the local end should ask for. A link is audited against them once either value is set.",
  index,
  columns: {
    period: readWrite(1, notNegative, "In hundredths of a second; 0 for one in answer to each of its own."),
    status: readWrite(2, enumeration({ disabled: 1, enabled: 2 }), "Whether it should ask for them."),
  },
});

export const lqrExtensions = table("pppLqrExtns", `${LQR}.3`, {
  description: "The latest link quality report from each remote end.",
  index,
  columns: {
    lastReceivedLqrPacket: readOnly(1, sized(octetString, 68, 68), "The report, and the probe's counts as it came."),
  },
});

export const lcpMib: MibModule = {
  name: "PPP-LCP-MIB",
  identity: "pppLcp",
  description: "The PPP links on the wire, and what they should agree on (RFC 1471).",
  nodes: { ppp: PPP, pppLcp: `${PPP}.1`, pppLink: LINK, pppLqr: LQR },
  groups: [linkStatus, linkConfig, lqr, lqrConfig, lqrExtensions],
};
