import { Total } from "../../capture/totals.ts";
import type { ReportPart, ReportRequest } from "../../engine/dataset/outputs.ts";
import { mapValues } from "../../map-values.ts";
import { columns, count, ranking } from "../../text/tables.ts";
import { Count } from "./address-table.ts";
import { type atmConversationDataset, CELL_TOTALS, type circuitDataset, SERVICE_CLASSES } from "./atm-datasets.ts";
import type { AtmPort } from "./atm-port.ts";
import { type AtmRmon, upToDate } from "./atm-rmon.ts";
import type { ClassTotals } from "./group-counts.ts";

const TOTALS = { ...CELL_TOTALS, lost: Total.LostInNic };
const CALL_COUNTS = { cells: Count.Cells, attempts: Count.Attempts, calls: Count.Calls, seconds: Count.Seconds };

interface Datasets {
  readonly circuits: ReturnType<typeof circuitDataset>;
  readonly conversations: ReturnType<typeof atmConversationDataset>;
}

/** From the default rows of the port. */
async function atmFields(port: AtmPort, stats: ClassTotals, datasets: Datasets, { rank }: ReportRequest) {
  const totals = port.source.totals();
  return {
    ...mapValues(TOTALS, (total) => totals[total]),
    classes: mapValues(SERVICE_CLASSES, (serviceClass) =>
      mapValues(CALL_COUNTS, (count) => stats[serviceClass][count]),
    ),
    circuits: await rank(datasets.circuits, port.source),
    conversations: await rank(datasets.conversations, port.source),
  };
}

/** The prefix, the end system, and the selector. */
function address(hex: string): string {
  return hex.replace(/^(.{26})(.{12})/, "$1.$2.");
}

function atmSections(report: Awaited<ReturnType<typeof atmFields>>): string[][] {
  const classes = Object.entries(report.classes).map(([name, each]) => [
    name,
    each.cells,
    each.attempts,
    each.calls,
    each.seconds,
  ]);
  const others = Object.entries({
    "idle cells": report.idleCells,
    "damaged cells": report.damagedCells,
    "damaged PDUs": report.aal5Errors,
    "records lost while capturing": report.lost,
  });
  return [
    [
      "ATM",
      ...columns([["class", "cells", "attempts", "calls", "seconds"], ...classes], 1),
      ...others.flatMap(([name, number]) => (number > 0 ? [`  ${count(number)} ${name}`] : [])),
    ],
    ranking(
      "Top circuits",
      report.circuits,
      ["VPI/VCI", "use", "OAM", "cells 0", "cells 1", "CLP 1", "OAM cells", "AAL5 errors"],
      (each) => [each.circuit, each.use, each.oamState, ...each.cells, each.clpCells, each.oamCells, each.aal5Errors],
      ({ calling, called }) => (calling || called ? `${address(calling) || "?"} to ${address(called) || "?"}` : ""),
    ),
    ranking(
      "Top ATM conversations",
      report.conversations,
      ["source", "destination", "class", "cells", "calls", "seconds"],
      (each) => [
        address(each.source),
        address(each.destination),
        each.serviceClass,
        each.cells,
        each.calls,
        each.seconds,
      ],
    ),
  ];
}

/** Undefined for a file without cells. */
export async function atmReport(
  atm: AtmRmon,
  datasets: Datasets,
  request: ReportRequest,
): Promise<ReportPart | undefined> {
  const port = atm.links.at(0);
  const stats = port && upToDate(atm.groups.stats.activityOf([port.source.ifIndex]))?.data;
  if (!port || !stats) return undefined;
  const fields = await atmFields(port, stats, datasets, request);
  return { fields: { atm: fields }, sections: atmSections(fields) };
}
