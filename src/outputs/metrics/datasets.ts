// The series that follow from the datasets.

import type { Work } from "../../clock/slices.ts";
import { type Column, fieldsOf } from "../../engine/dataset/column.ts";
import { hasDataset, type Rows } from "../../engine/dataset/dataset.ts";
import { hostIn, type LabelledHost } from "../../engine/dataset/host-labels.ts";
import type { Labels, Samples } from "../../engine/dataset/samples.ts";
import { firstItems, labelled } from "../../engine/dataset/scan.ts";
import type { Served } from "../../engine/feature/feature-set.ts";

export interface MetricsSettings {
  /** How many MAC hosts, and how many IP hosts, of each source have series of their own. */
  readonly metricsTop: number;
  /** The same for the rows of its other datasets. */
  readonly metricsLimit: number;
}

/** How full each table is that the network can grow. */
export function readLimits({ datasets }: Served, samples: Samples): void {
  for (const { table, source, index, fill } of datasets.flatMap((dataset) => dataset.limits?.() ?? [])) {
    if (fill.limit === 0) continue;
    const out = (source ? samples.aboutSource(source) : samples).about({
      ...(index !== undefined && { index }),
      table,
    });
    out.add("rmon_table_rows", "Rows in a table.", fill.size);
    out.add("rmon_table_row_limit", "How many rows a table can hold.", fill.limit);
    out.add("rmon_table_evictions_total", "Rows that are gone, most often because they were evicted.", fill.evictions);
  }
}

function* busiestOf<Item>(
  rows: Rows<Item>,
  column: Column<Item>,
  count: number,
  now: number,
): Work<{ total: number; items: Item[] }> {
  if (rows.busiest && rows.fill) return { total: rows.fill.size, items: yield* rows.busiest(column, count, now) };
  return yield* firstItems(rows, (a, b) => column.order?.(b, a) ?? 0, count);
}

function infoLabels({ name, network, asn, asName, country }: LabelledHost): Labels {
  return { name: name ?? "", network: network ?? "", asn: asn ?? "", as_name: asName ?? "", country: country ?? "" };
}

export function* readBusiestRows(served: Served, settings: MetricsSettings, samples: Samples): Work {
  const { context, datasets } = served;
  for (const dataset of datasets) {
    const { metrics, columns } = dataset;
    if (!metrics) continue;
    const cap = metrics.cap === "top" ? settings.metricsTop : settings.metricsLimit;
    for (const source of context.sources.values()) {
      const rows = hasDataset(source, dataset) ? dataset.rows(source) : undefined;
      if (!rows || rows.fill?.limit === 0) continue;
      const ofSource = samples.aboutSource(source);
      const { total, items } = yield* busiestOf(rows, columns[metrics.rankedBy], cap, context.protocolClock.now());
      ofSource.addOmittedRows(metrics.table, Math.max(total - cap, 0));
      const { info } = metrics;
      const named = labelled(columns, served.labelsOf(source));
      for (const item of items) {
        const out = ofSource.about(metrics.labels(item));
        for (const { name, help, labels = {}, read } of metrics.series) out.about(labels).add(name, help, read(item));
        if (info) out.about(infoLabels(hostIn(fieldsOf(named, item), info.of))).add(info.name, info.help, 1);
        yield;
      }
    }
  }
}
