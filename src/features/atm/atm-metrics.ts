import type { Work } from "../../clock/slices.ts";
import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import { Total } from "../../engine/records.ts";
import { mapValues } from "../../map-values.ts";
import { type Reading, reportOmitted, sourceLabels } from "../../outputs/metrics/reading.ts";
import { CIRCUIT_CELLS, SERVICE_CLASSES } from "../readout/atm.ts";
import { Count } from "./address-table.ts";
import type { AtmPort } from "./atm-port.ts";
import { upToDate } from "./atm-rmon.ts";
import { type Circuit, describeCircuit } from "./circuits.ts";
import type { ClassTotals } from "./group-counts.ts";

// biome-ignore format: a metric a line
function reportLink(port: AtmPort, out: Samples): void {
  const totals = port.source.totals();
  port.accrue();
  out.add("rmon_atm_idle_cells_total", "Idle and unassigned cells, which count nowhere else.", totals[Total.IdleCells]);
  out.add("rmon_atm_calls", "Calls that are being followed.", port.calls.size);
  out.addBy("rmon_atm_errors_total", "Cells, PDUs and signalling messages that were damaged or given up.", "reason", {
    header: totals[Total.HeaderErrors],
    oam: totals[Total.OamErrors],
    malformedRecord: totals[Total.MalformedRecords],
    aal5: totals[Total.Aal5Errors],
    abandonedPdu: totals[Total.AbandonedPdus],
    signalling: port.damagedMessages,
  });
}

// biome-ignore format: a metric a line
function reportGroup(totals: ClassTotals, out: Samples): void {
  const byClass = (count: Count) => mapValues(SERVICE_CLASSES, (serviceClass) => totals[serviceClass][count]);
  out.addBy("rmon_atm_group_cells_total", "Cells of a port select group.", "class", byClass(Count.Cells));
  out.addBy("rmon_atm_group_call_attempts_total", "Calls that were attempted in a port select group.", "class", byClass(Count.Attempts));
  out.addBy("rmon_atm_group_calls_total", "Calls that were established in a port select group.", "class", byClass(Count.Calls));
  out.addBy("rmon_atm_group_connection_seconds_total", "How long the calls of a port select group lasted.", "class", byClass(Count.Seconds));
}

// biome-ignore format: a metric a line
function reportCircuit({ row, oamState }: Circuit, ofSource: Samples): void {
  const out = ofSource.about({ vpi: vpiOf(row.key(0)), vci: vciOf(row.key(0)) });
  out.addBy("rmon_atm_circuit_cells_total", "Cells on a circuit.", "direction", { 0: row.counter(CIRCUIT_CELLS[0]), 1: row.counter(CIRCUIT_CELLS[1]) });
  out.add("rmon_atm_circuit_alarm", "Whether AIS or RDI cells are arriving on a circuit.", Number(oamState !== "clear"));
}

export function* readAtm(reading: Reading, samples: Samples): Work {
  const { context, modules, settings } = reading;
  for (const { index, row } of reading.rowsOf(modules.atm.groups.stats.active)) {
    const totals = upToDate(row)?.data;
    if (totals) reportGroup(totals, samples.about({ group: index[0] }));
  }
  for (const port of modules.atm.ports) {
    const { source } = port;
    if (source.medium !== "atm") continue;
    const out = samples.about(sourceLabels(source));
    reportLink(port, out);
    reportOmitted(out, "atm_circuits", Math.max(source.circuits.size - settings.metricsLimit, 0));
    // The rows are copies, and an alarm in them would age while the rest is read.
    const now = context.dataClock.now();
    for (const row of yield* reading.busiest(source.circuits, CIRCUIT_CELLS, settings.metricsLimit)) {
      reportCircuit(describeCircuit(port, row, now), out);
      yield;
    }
  }
}
