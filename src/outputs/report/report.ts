// What `report` says of the sources that a probe has read to their end.

import { Total } from "../../capture/totals.ts";
import { inSlices } from "../../clock/slices.ts";
import type { Dataset, RowReport } from "../../engine/dataset/dataset.ts";
import { endsText, type HostLabels, hostIn, NO_LABELS } from "../../engine/dataset/host-labels.ts";
import type { ReportPart, ReportRequest } from "../../engine/dataset/outputs.ts";
import { scanOf } from "../../engine/dataset/scan.ts";
import { FRAME_SIZES, FRAME_TOTALS, LEFT_OUT } from "../../engine/dataset/total-names.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import { printable } from "../../log.ts";
import { mapValues } from "../../map-values.ts";
import { type Cell, type Ranking, ranking, share } from "../../text/tables.ts";

const TOTALS = { ...FRAME_TOTALS, lost: Total.LostInNic, ...LEFT_OUT };
const NO_ROWS = { count: 0, evicted: 0, top: [] };

type Counts<Names> = Readonly<Record<keyof Names, number>>;

/** The start of `report --json`. The totals and sizes are those of the Ethernet frames. */
export interface Summary {
  /** As it was given; the first, if several were. */
  readonly file: string;
  /** For a folder or several files: those that were read, in order. */
  readonly files?: readonly string[];
  /** From the first frame to the last. A pipe has none, since its frames count as they arrive. */
  readonly durationSeconds: number | null;
  readonly totals: Counts<typeof TOTALS>;
  readonly frameSizes: Counts<typeof FRAME_SIZES>;
}

export interface Report {
  readonly summary: Summary;
  /** False for a file that has only cells. */
  readonly isAboutFrames: boolean;
  readonly parts: readonly ReportPart[];
}

function requestFor(top: number, isAboutFrames: boolean, labels: HostLabels): ReportRequest {
  return {
    top,
    isAboutFrames,
    labels,
    async rank(dataset, source, sort) {
      const rows = dataset.rows(source);
      if (!rows) return NO_ROWS;
      const found = await inSlices(scanOf(dataset, rows, { sort, count: top }, labels).work);
      return { count: found.total, evicted: Number(found.evicted ?? 0), top: found.rows };
    },
  };
}

function rankingText(
  { title, rankedBy, headings }: RowReport<string>,
  table: Ranking<Readonly<Record<string, unknown>>>,
  { columns }: Dataset,
  allOctets: number,
): string[] {
  const keys = Object.keys(headings);
  const header = keys.flatMap((key) => [headings[key] ?? key, ...(key === rankedBy ? ["share"] : [])]);
  const addresses = keys.filter((key) => columns[key].ip || columns[key].mac);
  const cells = (row: Readonly<Record<string, unknown>>): Cell[] =>
    keys.flatMap((key): Cell[] => {
      if (columns[key].type !== "count") return [String(row[key])];
      return key === rankedBy ? [Number(row[key]), share(Number(row[key]), allOctets)] : [Number(row[key])];
    });
  return ranking(title, table, header, cells, (row) => printable(endsText(addresses.map((key) => hostIn(row, key)))));
}

export async function makeReport(
  served: Served,
  input: Pick<Summary, "file" | "files" | "durationSeconds">,
  top: number,
): Promise<Report> {
  const { context, outputs } = served;
  const sources = context.sources.values();
  const ethernet = sources.find(({ medium }) => medium === "ethernet");
  const counted = ethernet?.totals();
  const read = (total: Total): number => Number(counted?.[total] ?? 0);
  const summary = { ...input, totals: mapValues(TOTALS, read), frameSizes: mapValues(FRAME_SIZES, read) };
  const isAboutFrames = summary.totals.frames > 0 || sources.every(({ medium }) => medium === "ethernet");

  const request = requestFor(top, isAboutFrames, ethernet ? served.labelsOf(ethernet) : NO_LABELS);
  const parts: ReportPart[] = [];
  for (const each of outputs) {
    for (const dataset of each.datasets ?? []) {
      const { report } = dataset;
      if (!report) continue;
      const table = ethernet ? await request.rank(dataset, ethernet, `-${report.rankedBy}`) : NO_ROWS;
      const sections = isAboutFrames ? [rankingText(report, table, dataset, summary.totals.octets)] : [];
      parts.push({ fields: { [report.field]: table }, sections });
    }
    const part = await each.report?.(request);
    if (part) parts.push(part);
  }
  return { summary, isAboutFrames, parts };
}

/** No file holds counts beyond 2^53, so they are plain numbers. */
export function reportJson({ summary, parts }: Report): string {
  const all = Object.assign({ ...summary }, ...parts.map(({ fields }) => fields));
  return `${JSON.stringify(all, (_, value) => (typeof value === "bigint" ? Number(value) : value), 2)}\n`;
}
