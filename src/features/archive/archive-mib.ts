import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { readOnly, scalars } from "../../snmp/smi/declaration.ts";
import { counter32, counter64, enumeration, gauge32 } from "../../snmp/smi/syntax.ts";

const KIBIBYTES = { units: "KiB" };

// biome-ignore format: an object a line
export const archiveStats = scalars("rmonProbeArchive", `${PROBE_OBJECTS}.60`, {
  state: readOnly(1, enumeration({ off: 1, working: 2, failing: 3 }), "Whether flows are being kept on the disk. The log says why it is failing."),
  writtenRecords: readOnly(2, counter64, "Flow records that have reached the disk."),
  lostRecords: readOnly(3, counter64, "Flow records that could not be written, or were in a damaged file."),
  failures: readOnly(4, counter32, "How often writing to the archive or its upkeep has failed."),
  damagedFiles: readOnly(5, counter32, "Files that were found damaged or missing, and were given up."),
  size: readOnly(6, gauge32, "What the archive's files take.", KIBIBYTES),
  sizeLimit: readOnly(7, gauge32, "What they may take: --archive-size, or less if the disk is short of room.", KIBIBYTES),
});

export const ARCHIVE_NODES = { rmonProbeArchive: `${PROBE_OBJECTS}.60` };
