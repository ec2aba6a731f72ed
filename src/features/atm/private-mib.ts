// Our own objects about ATM links, since most real ones carry only PVCs, of which ATM-RMON-MIB says little.

import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter32, counter64, enumeration, gauge32, integer } from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { atmAddress } from "./atm-rmon-mib.ts";
import { serviceClass } from "./control-mib.ts";

export const linkTable = table("rmonProbeAtm", `${PROBE_OBJECTS}.10`, {
  description: "What each ATM source skipped or abandoned, by reason.",
  index: columnsIn(ifTable, "index"),
  columns: {
    idleCells: readOnly(1, counter64, "Idle and unassigned cells, which count nowhere else."),
    headerErrors: readOnly(2, counter64, "Cells with a wrong HEC, or that the capture card flagged."),
    oamErrors: readOnly(3, counter64, "OAM and RM cells with a wrong CRC-10."),
    malformedRecords: readOnly(4, counter64, "Records, datagrams and pseudowire frames that did not hold whole cells."),
    aal5Errors: readOnly(5, counter64, "PDUs with a wrong length or CRC, on the circuits that are reassembled."),
    abandonedPdus: readOnly(6, counter64, "PDUs abandoned because too many were being reassembled at once."),
    repeatedPdus: readOnly(7, counter32, "Signalling that SSCOP sent again."),
    damagedMessages: readOnly(8, counter32, "Signalling that is not well-formed SSCOP or Q.2931."),
    calls: readOnly(9, gauge32, "Calls that are being tracked."),
    agedOutCalls: readOnly(10, counter32, "Calls that stayed half set up or half released."),
    crowdedOutCalls: readOnly(11, counter32, "Calls that were evicted because there were too many."),
    evictedCircuits: readOnly(
      12,
      counter64,
      "Rows of rmonProbeCircuitTable that were evicted to make room for a new circuit.",
    ),
  },
});

export const circuitTable = table("rmonProbeCircuit", `${PROBE_OBJECTS}.11`, {
  description: "Every circuit on which a cell was seen.",
  index: [...columnsIn(ifTable, "index"), "vpi", "vci"],
  columns: {
    vpi: notAccessible(1, integer(0, 4095), "Its virtual path."),
    vci: notAccessible(2, integer(0, 65_535), "Its virtual channel."),
    cells0: readOnly(3, counter64, "Cells in direction 0."),
    cells1: readOnly(4, counter64, "Cells in direction 1."),
    clpCells: readOnly(5, counter64, "Cells in either direction that are marked for loss (CLP 1)."),
    oamCells: readOnly(6, counter64, "OAM cells in either direction."),
    rmCells: readOnly(7, counter64, "Resource management cells in either direction."),
    aal5Errors: readOnly(8, counter64, "Damaged PDUs. Only signalling, PPP, and PVCs with checkAal5 are checked."),
    oamState: readOnly(
      9,
      enumeration({ clear: 1, ais: 2, rdi: 3 }),
      "The alarm that came within the last 2.5 seconds.",
    ),
    use: readOnly(10, enumeration({ unknown: 1, pvc: 2, call: 3, signalling: 4 }), "What it carries at present."),
    serviceClass: readOnly(11, serviceClass, "The class in which its cells count."),
    calling: readOnly(12, atmAddress, "The calling party, or a PVC's first end; empty if not known."),
    called: readOnly(13, atmAddress, "The called party or first leaf, or a PVC's other end; empty if not known."),
    parties: readOnly(14, gauge32, "How many leaves its call has; 1 if it is point-to-point, and 0 without one."),
  },
});
