import { Total } from "../../capture/totals.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import { mapValues } from "../../map-values.ts";
import { Count } from "./address-table.ts";
import { SERVICE_CLASSES } from "./atm-datasets.ts";
import type { AtmPort } from "./atm-port.ts";
import { type AtmRmon, upToDate } from "./atm-rmon.ts";
import type { ClassTotals } from "./group-counts.ts";

// biome-ignore format: a metric a line
function reportLink(port: AtmPort, out: Samples): void {
  const totals = port.source.totals();
  port.accrue();
  out.add("rmon_atm_idle_cells_total", "Idle and unassigned cells, which count nowhere else.", totals[Total.IdleCells]);
  out.add("rmon_atm_calls", "Calls that are being tracked.", port.calls.size);
  out.addBy("rmon_atm_errors_total", "Cells, PDUs and signalling messages that were damaged or abandoned.", "reason", {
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

export function readAtm(atm: AtmRmon, samples: Samples): void {
  for (const { index, row } of atm.groups.stats.indexedActivities()) {
    const totals = upToDate(row)?.data;
    if (totals) reportGroup(totals, samples.about({ group: index[0] }));
  }
  for (const port of atm.links) reportLink(port, samples.aboutSource(port.source));
}
