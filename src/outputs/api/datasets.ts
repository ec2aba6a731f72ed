import type { Dataset } from "../../engine/dataset/dataset.ts";
import type { Served } from "../../engine/feature/feature-set.ts";

/** What the lists of a source are, and which columns they have. The page draws its tables from this. */
export function describeDatasets({ datasets }: Served) {
  const describe = ({ name, title, medium, defaultSort, columns, page }: Dataset) => ({
    name,
    title,
    medium,
    defaultSort,
    columns: Object.entries(columns).map(([key, { title, type, unit, pairedWith, order }]) => ({
      key,
      title,
      type,
      unit: unit ?? null,
      pairedWith: pairedWith ?? null,
      isSortable: order !== undefined,
    })),
    page: page ?? null,
  });
  return { rows: datasets.map(describe) };
}
