import type { Work } from "../../clock/slices.ts";
import { numberColumn, orderBy, plainColumn, searchedColumn, textColumn } from "../../engine/dataset/column.ts";
import { type Dataset, rowsIn } from "../../engine/dataset/dataset.ts";
import type { MetricsRequest, Outputs, ReportPart } from "../../engine/dataset/outputs.ts";
import type { Labels, Samples } from "../../engine/dataset/samples.ts";
import { columns, count } from "../../text/tables.ts";
import type { Lldp } from "./lldp.ts";
import type { NeighbourSummary } from "./neighbour-summary.ts";

type Summary = NeighbourSummary;

const searched = <Key extends keyof Summary>(title: string, key: Key) =>
  searchedColumn(title, (each: Summary) => each[key]);

const NEIGHBOUR_COLUMNS = {
  ifIndex: plainColumn("Source", (each: Summary) => each.ifIndex),
  status: searched("Status", "status"),
  chassisIdSubtype: searched("Kind of chassis ID", "chassisIdSubtype"),
  chassisId: searched("Chassis", "chassisId"),
  portIdSubtype: searched("Kind of port ID", "portIdSubtype"),
  portId: textColumn("Port", (each: Summary) => each.portId),
  portDescription: searched("Port description", "portDescription"),
  systemName: { ...searched("System", "systemName"), order: orderBy((each: Summary) => each.systemName.toLowerCase()) },
  systemDescription: searched("System description", "systemDescription"),
  capabilities: searched("Acts as", "capabilities"),
  managementAddresses: searched("Management addresses", "managementAddresses"),
  lastHeardSeconds: numberColumn("Heard", (each: Summary) => each.lastHeardSeconds, "seconds"),
};

export function neighbourDataset(lldp: Lldp): Dataset<Summary, typeof NEIGHBOUR_COLUMNS> {
  return {
    name: "neighbours",
    title: "LLDP neighbours",
    medium: "any",
    columns: NEIGHBOUR_COLUMNS,
    defaultSort: "systemName",
    rows: (source) => rowsIn(lldp.neighbours().filter(({ ifIndex }) => ifIndex === source.ifIndex)),
  };
}

/** IDs that differ on the wire can have the same text, and a series must not appear twice. */
function distinctLabels(neighbours: readonly NeighbourSummary[]): Labels[] {
  const all = neighbours.map((each) => ({
    chassis_id: each.chassisId,
    port_id: each.portId,
    system_name: each.systemName,
  }));
  return [...new Map(all.map((labels) => [JSON.stringify(labels), labels])).values()];
}

// biome-ignore format: a metric a line
function* readPorts(lldp: Lldp, samples: Samples, { limit }: MetricsRequest): Work {
  const present = lldp.neighbours().filter(({ status }) => status === "present");
  for (const { source, received } of lldp.ports.values()) {
    if (source.medium !== "ethernet") continue;
    yield;
    const out = samples.aboutSource(source);
    const neighbours = present.filter(({ ifIndex }) => ifIndex === source.ifIndex);
    const listed = neighbours.slice(0, limit);
    out.add("rmon_lldp_neighbours", "LLDP neighbours at present.", neighbours.length);
    out.add("rmon_lldp_frames_total", "Valid LLDP frames that were received.", received.frames);
    out.add("rmon_lldp_discarded_frames_total", "LLDP frames that were invalid or found no room.", received.discarded);
    out.addOmittedRows("lldp_neighbours", neighbours.length - listed.length);
    for (const labels of distinctLabels(listed)) out.about(labels).add("rmon_lldp_neighbour_info", "An LLDP neighbour, as it describes itself.", 1);
  }
}

const STATUS_TEXTS = { present: "", agedOut: "aged out", shutDown: "shut down", flushed: "flushed" };

/** The text is left out for a file without LLDP. */
function reportOn(lldp: Lldp): ReportPart {
  const [neighbours, { discardedFrames }] = [lldp.neighbours(), lldp];
  const header = ["system", "chassis", "port", "port description", "management address", ""];
  const rows = neighbours.map((each) => [
    each.systemName,
    each.chassisId,
    each.portId,
    each.portDescription,
    each.managementAddresses.at(0) ?? "",
    STATUS_TEXTS[each.status],
  ]);
  const lines = rows.length > 0 ? columns([header, ...rows], header.length) : [];
  if (discardedFrames > 0) lines.push(`  frames discarded as invalid or over the limit: ${count(discardedFrames)}`);
  return {
    fields: { lldp: { neighbours, discardedFrames } },
    sections: lines.length > 0 ? [[`LLDP neighbours (${count(rows.length)})`, ...lines]] : [],
  };
}

export function lldpOutputs(lldp: Lldp): Outputs {
  return {
    datasets: [neighbourDataset(lldp)],
    metrics: (samples, request) => readPorts(lldp, samples, request),
    report: () => reportOn(lldp),
  };
}
