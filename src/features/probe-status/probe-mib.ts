import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { displayString } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, scalars, table } from "../../snmp/smi/declaration.ts";
import { counter32, counter64, enumeration, gauge32, integer32, notNegative, sized } from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { FRAMES } from "../rmon/conventions.ts";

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

export const probeAgent = scalars("rmonProbeAgent", `${PROBE_OBJECTS}.4`, {
  controlRowLimit: readOnly(1, integer32, "How many rows each control table can hold."),
  refusedRows: readOnly(2, counter32, "Requests refused because a control table was full."),
  busyDrops: readOnly(3, counter32, "Requests dropped because too many others were waiting."),
});

export const probeReturningRows = table("rmonProbeReturningRow", `${PROBE_OBJECTS}.4.4`, {
  description:
    "Control rows with a one-number index that the probe has removed, and that are back at the next start. " +
    "A new row that stays at such an index replaces the removed one for good.",
  index: ["tableName", "index"],
  columns: {
    tableName: notAccessible(1, sized(displayString, 1, 64), "The control table, such as alarmTable."),
    index: readOnly(2, notNegative, "The row's index."),
  },
});

export const probeMemory = scalars("rmonProbeMemory", `${PROBE_OBJECTS}.7`, {
  budget: readOnly(1, gauge32, "How much all control rows together may take at their largest.", KIBIBYTES),
  reserved: readOnly(2, gauge32, "How much of that is set aside for the rows that are active.", KIBIBYTES),
  refusedRows: readOnly(3, counter32, "How often a row was refused because it did not fit."),
  rowLimit: readOnly(4, integer32, "How many rows a data table can hold: --max-rows, or fewer to fit the budget."),
});

export const STATUS_NODES = { rmonProbeAgent: `${PROBE_OBJECTS}.4`, rmonProbeMemory: `${PROBE_OBJECTS}.7` };
