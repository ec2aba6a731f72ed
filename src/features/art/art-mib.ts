import { controlTable, type RowValues } from "../../snmp/control/control-table.ts";
import { timeStamp } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  type MibModule,
  notAccessible,
  readCreate,
  readOnly,
  table,
} from "../../snmp/smi/declaration.ts";
import { counter32, counter64, integer, notNegative, octetString, sized } from "../../snmp/smi/syntax.ts";
import { FRAMES, OCTETS, owner, SECONDS } from "../rmon/conventions.ts";
import { rowNumber, rowStatusAt, source } from "../rmon/rmon2-conventions.ts";
import { ART, ART_SWITCH, PROTOCOL, protocolDir } from "../rmon2/directory/directory-mib.ts";

/** The most that artControlGrantedSize and artControlGeneratedRpts can show. */
export const LARGEST_COUNT = 65_535;

const MILLISECONDS = { units: "Milliseconds" };
const seconds = integer(0, 86_400);
const count = integer(0, LARGEST_COUNT);
const address = sized(octetString, 4, 16);

function threshold(id: number, bucket: number, initial: number) {
  const description = `Where bucket ${bucket} ends and bucket ${bucket + 1} begins.`;
  return fixedWhileActive(id, notNegative, description, { ...MILLISECONDS, default: initial });
}

/** Its column is a setting of protocolDirTable's rows, and is served with those. */
const protocolDir2 = table("protocolDir2", `${ART}.1`, {
  description: "The protocols whose response times are measured: TCP with each of its ports, and DNS over UDP.",
  augments: protocolDir,
  columns: ART_SWITCH,
});

// biome-ignore format: a column a line
export const artControl = controlTable("artControl", `${ART}.2`, {
  description: "Each active row reports on a source's response times, one interval after the other.",
  index: ["index"],
  status: rowStatusAt(18),
  columns: {
    index: rowNumber,
    dataSource: source,
    timeRemaining: readCreate(3, seconds, "Until the next report. Setting it starts afresh with this duration; 0 stops.", { ...SECONDS, default: 60 }),
    duration: readOnly(4, seconds, "The length of an interval: what artControlTimeRemaining was last set to.", SECONDS),
    rspTime1: threshold(5, 1, 25),
    rspTime2: threshold(6, 2, 50),
    rspTime3: threshold(7, 3, 100),
    rspTime4: threshold(8, 4, 200),
    rspTime5: threshold(9, 5, 400),
    rspTime6: threshold(10, 6, 800),
    rspTimeout: fixedWhileActive(11, notNegative, "A longer wait is a timeout. The six thresholds and this must not descend.", { ...MILLISECONDS, default: 30_000 }),
    rptStartTime: readOnly(12, timeStamp, "When the interval of the report that can be read began."),
    requestedSize: readCreate(13, integer(-1, LARGEST_COUNT), "How many rows artTable is to have at most; -1 for all that fit.", { default: -1 }),
    grantedSize: readOnly(14, count, "How many it has at most. Those with the most requests are taken."),
    generatedRpts: readOnly(15, count, "How many reports were finished. After 65535 comes 0."),
    droppedFrames: readOnly(16, counter32, "Responses, retries, timeouts and runs of data that found no room, each as one frame.", FRAMES),
    owner: owner(17),
  },
});

export type ArtSettings = RowValues<typeof artControl>;

export const THRESHOLDS = ["rspTime1", "rspTime2", "rspTime3", "rspTime4", "rspTime5", "rspTime6"] as const;

function between(id: number, bucket: number) {
  return readOnly(id, counter32, `Those from artControlRspTime${bucket - 1} to below artControlRspTime${bucket}.`);
}

const MEASURES = {
  avgRspTime: readOnly(3, notNegative, "The mean response time, rounded down; 0 without a response.", MILLISECONDS),
  minRspTime: readOnly(4, notNegative, "The shortest, likewise.", MILLISECONDS),
  maxRspTime: readOnly(5, notNegative, "The longest, likewise.", MILLISECONDS),
  totalResponses: readOnly(6, counter32, "Responses that came within artControlRspTimeout."),
  rsps1: readOnly(7, counter32, "Those that took less than artControlRspTime1."),
  rsps2: between(8, 2),
  rsps3: between(9, 3),
  rsps4: between(10, 4),
  rsps5: between(11, 5),
  rsps6: between(12, 6),
  rsps7: readOnly(13, counter32, "Those that took artControlRspTime6 or more."),
  clientOctets: readOnly(14, counter32, "The length of the frames with data that went to the server.", OCTETS),
  clientOverflowOctets: readOnly(15, counter32, "The high 32 bits of that count."),
  clientHCOctets: readOnly(16, counter64, "That count in 64 bits.", OCTETS),
  serverOctets: readOnly(17, counter32, "The length of the frames with data that came from the server.", OCTETS),
  serverOverflowOctets: readOnly(18, counter32, "The high 32 bits of that count."),
  serverHCOctets: readOnly(19, counter64, "That count in 64 bits.", OCTETS),
  retries: readOnly(20, counter32, "TCP segments with data, and DNS queries, that a client sent again."),
  timeouts: readOnly(21, counter32, "Requests that had no response within artControlRspTimeout."),
};

const serverAddress = notAccessible(1, address, "The server's IPv4 or IPv6 address.");
const byProtocol = [...columnsIn(artControl, "index"), ...PROTOCOL];

export const artPairs = table("art", `${ART}.3`, {
  description: "The last report of each row of artControlTable, by protocol, server and client.",
  index: [...byProtocol, "serverAddress", "clientAddress"],
  columns: { serverAddress, clientAddress: notAccessible(2, address, "The client's address."), ...MEASURES },
});

export const artSummary = table("artSummary", `${ART}.5`, {
  description: "The same reports by protocol and server, with the clients that artTable has no room for.",
  index: [...byProtocol, "serverAddress"],
  columns: { serverAddress, clients: readOnly(2, notNegative, "How many clients had a response."), ...MEASURES },
});

export const ART_MIB: MibModule = {
  name: "ART-MIB",
  identity: "art",
  description: "Application response times, by server and client.",
  nodes: { art: ART },
  groups: [protocolDir2, artControl, artPairs, artSummary],
};
