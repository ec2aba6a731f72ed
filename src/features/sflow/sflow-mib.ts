import { adminString, EMPTY } from "../../snmp/smi/conventions.ts";
import { type MibModule, notAccessible, readOnly, readWrite, scalars, table } from "../../snmp/smi/declaration.ts";
import {
  convention,
  enumeration,
  INTEGER32_MAX,
  integer,
  notNegative,
  objectIdentifier,
  octetString,
  sized,
} from "../../snmp/smi/syntax.ts";
import { OCTETS, ownerString, SECONDS } from "../rmon/conventions.ts";
import { DATAGRAM_SIZES, HEADER_SIZES, SFLOW_PORT } from "./sflow-settings.ts";

const MODULE = "SFLOW-MIB";
const ROOT = "1.3.6.1.4.1.14706";
const AGENT = `${ROOT}.1.1`;

export const DATAGRAM_VERSION = 5;

const addressType = enumeration({ ipv4: 1, ipv6: 2 });
const address = sized(octetString, 4, 16);
const dataSource = convention(
  MODULE,
  "SFlowDataSource",
  objectIdentifier,
  "ifIndex.n for one source, ifIndex.0 for all, or smonVlanDataSource.v for a VLAN on all.",
);
const instance = convention(MODULE, "SFlowInstance", integer(1, 65_535), "Tells apart the rows of one data source.");
const receiver = convention(
  MODULE,
  "SFlowReceiver",
  notNegative,
  "A claimed row of sFlowRcvrTable, or 0 for none. Going back to 0 resets the row that holds it.",
);

export const sflowAgent = scalars("sFlow", AGENT, {
  version: readOnly(1, adminString, "The MIB's version, the probe's name and its version, with semicolons between."),
  agentAddressType: readOnly(2, addressType, "The family of the agent address."),
  agentAddress: readOnly(3, address, "The address by which datagrams name the probe."),
});

// biome-ignore format: a column a line
export const receiverTable = table("sFlowRcvr", `${AGENT}.4`, {
  description: "Where samples go. The rows of --sflow come first and cannot be changed.",
  index: ["index"],
  columns: {
    index: notAccessible(1, integer(1, 65_535), "The number of this row."),
    owner: readWrite(2, ownerString, "Who has claimed the row; set it with the timeout. Emptying it releases the row.", { default: EMPTY }),
    timeout: readWrite(3, notNegative, "How long until the row is released.", { ...SECONDS, default: 0 }),
    maximumDatagramSize: readWrite(4, integer(DATAGRAM_SIZES.min, DATAGRAM_SIZES.max), "The most UDP payload to send at once.", { ...OCTETS, default: DATAGRAM_SIZES.default }),
    addressType: readWrite(5, addressType, "The family of the collector's address.", { default: "ipv4" }),
    address: readWrite(6, address, "The collector. While it is all zeros, nothing is sent.", { default: new Uint8Array(4) }),
    port: readWrite(7, integer(1, 65_535), "The collector's UDP port.", { default: SFLOW_PORT }),
    datagramVersion: readWrite(8, integer(DATAGRAM_VERSION, INTEGER32_MAX), "Always 5; a higher value is lowered to that.", { default: DATAGRAM_VERSION }),
  },
});

// biome-ignore format: a column a line
export const samplerTable = table("sFlowFs", `${AGENT}.5`, {
  description: "Samplers of frames. A walk shows those of a VLAN only while they are in use.",
  index: ["dataSource", "instance"],
  columns: {
    dataSource: notAccessible(1, dataSource, "Which frames are sampled."),
    instance: notAccessible(2, instance, "Which of the data source's samplers this is."),
    receiver: readWrite(3, receiver, "Who gets the samples.", { default: 0 }),
    packetSamplingRate: readWrite(4, notNegative, "One frame in so many is taken, at random; with 0, none.", { default: 0 }),
    maximumHeaderSize: readWrite(5, notNegative, `How much of a frame is sent. It is brought within ${HEADER_SIZES.min} to ${HEADER_SIZES.max}.`, { ...OCTETS, default: HEADER_SIZES.default }),
  },
});

export const pollerTable = table("sFlowCp", `${AGENT}.6`, {
  description: "Pollers of counters. A walk shows those of a VLAN only while they are in use.",
  index: ["dataSource", "instance"],
  columns: {
    dataSource: notAccessible(1, dataSource, "Whose counters are sent."),
    instance: notAccessible(2, instance, "Which of the data source's pollers this is."),
    receiver: readWrite(3, receiver, "Who gets the counters.", { default: 0 }),
    interval: readWrite(4, notNegative, "How often they are sent; with 0, never.", { ...SECONDS, default: 0 }),
  },
});

export const sflowMib: MibModule = {
  name: MODULE,
  identity: "sFlow",
  description: "Export of sampled frames and of counters (sFlow version 5).",
  nodes: { sFlow: ROOT, sFlowMIB: `${ROOT}.1`, sFlowAgent: AGENT },
  groups: [sflowAgent, receiverTable, samplerTable, pollerTable],
};
