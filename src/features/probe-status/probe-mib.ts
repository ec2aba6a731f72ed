import { PROBE_OBJECTS, PRODUCT_OID, ROOT } from "../../engine/private-mib.ts";
import { columnsIn, type MibModule, notification, readOnly, scalars, table } from "../../snmp/smi/declaration.ts";
import { counter32, counter64, enumeration, gauge32, integer32 } from "../../snmp/smi/syntax.ts";
import { circuitTable, linkTable } from "../atm/private-mib.ts";
import { binding } from "../dynamic-template/private-mib.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { LLDP_NODES, probeLldp } from "../lldp/private-mib.ts";
import { newFinding, PPP_GROUPS, PPP_NODES } from "../ppp/private-mib.ts";
import { FRAMES, OCTETS } from "../rmon/conventions.ts";
import { channel } from "../rmon/filter/filter-mib.ts";
import { hostControl } from "../rmon/hosts/hosts-mib.ts";
import { matrixControl } from "../rmon/matrix/matrix-mib.ts";
import { probeSflow, SFLOW_NODES } from "../sflow/private-mib.ts";

const KIBIBYTES = { units: "KiB" };
const kind = enumeration({ live: 1, file: 2, pipe: 3, replay: 4, demo: 5, datagrams: 6 });
const health = enumeration({ unknown: 1, working: 2, noFrames: 3, noUnicast: 4, oneDirection: 5 });

export const probeSources = table("rmonProbeSource", `${PROBE_OBJECTS}.1`, {
  description: "What became of the frames that a source did not count, and whether its mirror works.",
  index: columnsIn(ifTable, "index"),
  columns: {
    kind: readOnly(1, kind, "Where the frames come from. A replay is a file that is read at a set pace."),
    health: readOnly(2, health, "What the last frames say about the mirror. Only a live Ethernet port is judged."),
    lostInNic: readOnly(3, counter64, "Frames that the NIC had no room for, or that a file says were lost.", FRAMES),
    lostInKernel: readOnly(4, counter64, "Frames dropped because the kernel's ring was full.", FRAMES),
    lostInProbe: readOnly(5, counter64, "Frames dropped because the tables could not keep up.", FRAMES),
    filtered: readOnly(6, counter64, "Frames that --filter rejected.", FRAMES),
    lostMatches: readOnly(
      7,
      counter64,
      "Captured, sampled, LLDP and PPP control frames, and channel events, that came too fast.",
    ),
    notMirrored: readOnly(8, counter64, "With --decap: frames that held no mirrored frame.", FRAMES),
    restarts: readOnly(9, counter64, "How often one of its threads died or hung, and was replaced."),
    lostInTables: readOnly(10, counter64, "Counted frames that a thread failed on. Some tables lack them.", FRAMES),
  },
});

const collectionColumns = {
  rowLimit: readOnly(1, integer32, "How many rows the table can hold."),
  evictions: readOnly(2, counter64, "Rows that made way for a new one at the limit."),
};

export const probeHosts = table("rmonProbeHosts", `${PROBE_OBJECTS}.2`, {
  description: "The limit of each valid row of hostControlTable.",
  augments: hostControl,
  columns: collectionColumns,
});

export const probeMatrix = table("rmonProbeMatrix", `${PROBE_OBJECTS}.3`, {
  description: "The limit of each valid row of matrixControlTable.",
  augments: matrixControl,
  columns: collectionColumns,
});

export const probeAgent = scalars("rmonProbeAgent", `${PROBE_OBJECTS}.4`, {
  controlRowLimit: readOnly(1, integer32, "How many rows each control table can hold."),
  refusedRows: readOnly(2, counter32, "Requests refused because a control table was full."),
  busyDrops: readOnly(3, counter32, "Requests dropped because too many others were waiting."),
});

export const probeNotify = scalars("rmonProbeNotify", `${PROBE_OBJECTS}.5`, {
  delivered: readOnly(1, counter32, "Traps that were sent and informs that were acknowledged, for each receiver."),
  failed: readOnly(2, counter32, "Those that could not be sent, or were never acknowledged."),
  throttled: readOnly(3, counter32, "Notifications that were logged but not sent, because of the rate limit."),
});

export const probeCapture = scalars("rmonProbeCapture", `${PROBE_OBJECTS}.6`, {
  memoryLimit: readOnly(1, integer32, "How much all capture buffers together may hold.", OCTETS),
  memoryUsed: readOnly(2, integer32, "How much they hold.", OCTETS),
});

export const probeMemory = scalars("rmonProbeMemory", `${PROBE_OBJECTS}.7`, {
  budget: readOnly(1, gauge32, "How much all control rows together may take at their largest.", KIBIBYTES),
  reserved: readOnly(2, gauge32, "How much of that is set aside for the rows that are active.", KIBIBYTES),
  refusedRows: readOnly(3, counter32, "How often a row was refused because it did not fit."),
  rowLimit: readOnly(4, integer32, "How many rows a data table can hold: --max-rows, or fewer to fit the budget."),
});

export const channelMatch = notification(
  "rmonProbeChannelMatch",
  `${ROOT}.0.1`,
  "A channel that is on accepted a frame, and its event asks for a trap.",
  columnsIn(channel, "index", "matches", "description"),
);

export const probeMib: MibModule = {
  name: "RMON-PROBE-MIB",
  identity: "rmonProbeMIB",
  description: "What rmon-probe has to say beyond the standard modules.",
  nodes: {
    rmonProbeMIB: ROOT,
    rmonProbeNotifications: `${ROOT}.0`,
    rmonProbeObjects: PROBE_OBJECTS,
    rmonProbeAgent: `${PROBE_OBJECTS}.4`,
    rmonProbeNotify: `${PROBE_OBJECTS}.5`,
    rmonProbeCapture: `${PROBE_OBJECTS}.6`,
    rmonProbeMemory: `${PROBE_OBJECTS}.7`,
    ...SFLOW_NODES,
    ...LLDP_NODES,
    ...PPP_NODES,
    rmonProbe: PRODUCT_OID,
  },
  groups: [
    probeSources,
    probeHosts,
    probeMatrix,
    probeAgent,
    probeNotify,
    probeCapture,
    linkTable,
    circuitTable,
    probeSflow,
    probeLldp,
    ...PPP_GROUPS,
    binding,
    probeMemory,
  ],
  notifications: [channelMatch, newFinding],
};
