import { type Column, numberColumn, orderBy } from "../../engine/dataset/column.ts";
import type { Usage } from "./tallies.ts";

export interface Used {
  readonly usage: Usage;
}

export function octetsColumn(title: string, key: "octets" | "sent" | "received"): Column<Used, number> {
  return numberColumn(title, ({ usage }: Used) => usage[key], "octets");
}

/** Rows without the text sort last. */
export function optionalText<Item>(title: string, read: (item: Item) => string | null): Column<Item, string | null> {
  return {
    title,
    type: "text",
    read,
    order: orderBy((item) => read(item)?.toLowerCase() ?? "\uffff"),
    search: (text) => (item) => read(item)?.toLowerCase().includes(text) ?? false,
  };
}

/** Rows with the same rate, such as all idle ones, are in the order of their totals. */
const RATE_COLUMN: Column<Used, number | null> = {
  title: "Now",
  type: "count",
  read: ({ usage }) => usage.bitsPerSecond,
  order: ({ usage: a }, { usage: b }) => (a.bitsPerSecond ?? 0) - (b.bitsPerSecond ?? 0) || a.octets - b.octets,
};

export const USAGE_COLUMNS = {
  flows: numberColumn("Flows", ({ usage }: Used) => usage.flows),
  packets: numberColumn("Packets", ({ usage }: Used) => usage.packets, "frames"),
  octets: octetsColumn("Octets", "octets"),
  bitsPerSecond: RATE_COLUMN,
};
