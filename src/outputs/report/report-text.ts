import { printable } from "../../log.ts";
import { bitRate, columns, count, frames, share } from "../../text/tables.ts";
import type { Report, Summary } from "./report.ts";

function title({ file, files }: Summary): string {
  if (!files || files.length === 1) return printable(files?.[0] ?? file);
  return printable(`${files[0]} to ${files.at(-1)} (${count(files.length)} files)`);
}

function heading(summary: Summary): string[] {
  const { durationSeconds, totals } = summary;
  const time = durationSeconds
    ? ` in ${count(durationSeconds)} s, ${bitRate((8 * totals.octets) / durationSeconds)} on average`
    : "";
  return [title(summary), `  ${frames(totals.frames)}, ${count(totals.octets)} octets${time}`];
}

function frameKinds({ totals }: Summary): string[] {
  const unicast = totals.frames - totals.badFrames - totals.broadcastFrames - totals.multicastFrames;
  const always = {
    unicast,
    multicast: totals.multicastFrames,
    broadcast: totals.broadcastFrames,
    bad: totals.badFrames,
  };
  const unusual = {
    "CRC errors": totals.crcErrors,
    undersize: totals.undersize,
    fragments: totals.fragments,
    jabbers: totals.jabbers,
  };
  const uncounted = {
    "lost while capturing": totals.lost,
    "rejected by the filter": totals.filtered,
    "outside the remote mirror": totals.notMirrored,
    "of other link types": totals.skipped,
  };
  const present = (counts: Record<string, number>): [string, number][] =>
    Object.entries(counts).filter(([, n]) => n > 0);
  const counted = [...Object.entries(always), ...present(unusual)].map(([name, n]) => [
    name,
    n,
    share(n, totals.frames),
  ]);
  return ["Frames", ...columns([...counted, ...present(uncounted)], 1)];
}

function frameSizes({ frameSizes: sizes, totals }: Summary): string[] {
  const rows = Object.entries({ ...sizes, oversize: totals.oversize + totals.jabbers });
  return [
    "Frame sizes",
    ...columns(
      rows.map(([size, n]) => [size, n, share(n, totals.frames)]),
      1,
    ),
  ];
}

export function reportText({ summary, isAboutFrames, parts }: Report): string {
  const start = isAboutFrames ? [heading(summary), frameKinds(summary), frameSizes(summary)] : [[title(summary)]];
  const sections = [...start, ...parts.flatMap((part) => part.sections)];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
