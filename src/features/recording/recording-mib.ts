import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { columnsIn, notAccessible, readCreate, readOnly, scalars, table } from "../../snmp/smi/declaration.ts";
import { counter32, counter64, gauge32, integer } from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { controlIndex, FRAMES, OCTETS, owner } from "../rmon/conventions.ts";

export const RECORDING_NODES = { rmonProbeRecording: `${PROBE_OBJECTS}.65` };

const MIB = { units: "MiB" };
const SECONDS = { units: "Seconds" };

// biome-ignore format: an object a line
export const recordingStats = scalars("rmonProbeRecording", RECORDING_NODES.rmonProbeRecording, {
  limit: readOnly(1, gauge32, "The most that the recording takes on its disk; 0 if nothing is recorded.", MIB),
  size: readOnly(2, gauge32, "What it takes now, rounded up.", MIB),
  evidenceSize: readOnly(3, gauge32, "The part of that which is kept only as evidence, rounded up.", MIB),
  files: readOnly(4, gauge32, "Its pcapng files."),
  errors: readOnly(5, counter64, "Attempts to write or delete a file that failed."),
});

// biome-ignore format: a column a line
export const recordedStats = table("rmonProbeRecorded", `${PROBE_OBJECTS}.66`, {
  description: "What has been recorded of each source since the start.",
  index: columnsIn(ifTable, "index"),
  columns: {
    frames: readOnly(1, counter64, "Frames that were written to a file.", FRAMES),
    octets: readOnly(2, counter64, "What they took there.", OCTETS),
    lostFrames: readOnly(3, counter64, "Frames that were not recorded because the disk was too slow, or refused them.", FRAMES),
    skippedFrames: readOnly(4, counter64, "Frames that the recording's filter or cut-off left out.", FRAMES),
    unindexedAddresses: readOnly(5, counter64, "Addresses of frames for which a file's index had no room. They slow a search."),
    span: readOnly(6, gauge32, "The time from its oldest frame in the ring to its newest.", SECONDS),
  },
});

// biome-ignore format: a column a line
export const evidenceControl = controlTable("rmonProbeEvidence", `${PROBE_OBJECTS}.67`, {
  description: "The events that preserve the recorded frames from a while before they fire to a while after.",
  index: ["eventIndex"],
  status: { id: 6, lifecycle: rowStatus },
  columns: {
    eventIndex: notAccessible(1, controlIndex, "The row of eventTable."),
    before: readCreate(2, integer(0, 86_400), "How long before the event the evidence starts.", { ...SECONDS, default: 60 }),
    after: readCreate(3, integer(1, 86_400), "How long after the event it ends.", { ...SECONDS, default: 60 }),
    firings: readOnly(4, counter32, "How often the event has had frames preserved."),
    owner: owner(5),
  },
});
