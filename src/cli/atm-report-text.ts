import type { AtmReport } from "../features/atm/atm-report.ts";
import { columns, count, ranking } from "../text/tables.ts";

/** The prefix, the end system, and the selector. */
function address(hex: string): string {
  return hex.replace(/^(.{26})(.{12})/, "$1.$2.");
}

export function atmSections(report: AtmReport): string[][] {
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
      (each) => [
        `${each.vpi}/${each.vci}`,
        each.use,
        each.oamState,
        ...each.cells,
        each.clpCells,
        each.oamCells,
        each.aal5Errors,
      ],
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
