// The applications and the services that a source has seen.
import { textColumn } from "../../engine/dataset/column.ts";
import type { Dataset, Rows, Series } from "../../engine/dataset/dataset.ts";
import type { HostDirectory } from "../names/host-directory.ts";
import type { NamedTable } from "./named-table.ts";
import type { SourceUsage } from "./source-usage.ts";
import { octetsColumn, optionalText, USAGE_COLUMNS, type Used } from "./usage-columns.ts";

interface Named extends Used {
  readonly name: string;
}

const nameOf = ({ name }: Named): string => name;

const COUNT_COLUMNS = {
  ...USAGE_COLUMNS,
  clientOctets: octetsColumn("From clients", "sent"),
  serverOctets: octetsColumn("From servers", "received"),
};

// biome-ignore format: a metric a line
function seriesOf(what: "application" | "service"): Series<Named>[] {
  const bytes = { name: `rmon_${what}_bytes_total`, help: `IP bytes by ${what}, and by the end that sent them.` };
  return [
    { ...bytes, labels: { sender: "client" }, read: ({ usage }) => usage.sent },
    { ...bytes, labels: { sender: "server" }, read: ({ usage }) => usage.received },
    { name: `rmon_${what}_packets_total`, help: `Packets by ${what}.`, read: ({ usage }) => usage.packets },
    { name: `rmon_${what}_flows_total`, help: `Flows by ${what}.`, read: ({ usage }) => usage.flows },
  ];
}

/** A row that has had no traffic is left out. */
function rowsOf({ rows, fill }: NamedTable, source: SourceUsage): Rows<Named> {
  return {
    extent: rows.length,
    fill: fill.limit > 0 ? fill : undefined,
    sourceOctets: () => BigInt(source.octets),
    at(position) {
      const { name, usage } = rows[position];
      return usage.packets > 0 ? { name, usage } : undefined;
    },
  };
}

export function applicationDataset(all: () => readonly SourceUsage[]) {
  const columns = { application: textColumn("Application", nameOf, "label"), ...COUNT_COLUMNS };
  return {
    name: "applications",
    title: "Applications",
    medium: "ethernet",
    collect: "usage",
    columns,
    defaultSort: "-octets",
    rows(source) {
      const usage = all().find((each) => each.source === source);
      return usage && rowsOf(usage.applications, usage);
    },
    metrics: {
      table: "applications",
      cap: "limit",
      rankedBy: "octets",
      labels: ({ name }) => ({ application: name }),
      series: seriesOf("application"),
    },
  } satisfies Dataset<Named, typeof columns>;
}

export function serviceDataset(all: () => readonly SourceUsage[], names: HostDirectory) {
  const categoryOf = ({ name }: Named): string | null => names.categoryOf(name);
  const columns = {
    service: { ...optionalText("Service", nameOf), read: nameOf },
    category: optionalText("Category", categoryOf),
    ...COUNT_COLUMNS,
  };
  return {
    name: "services",
    title: "Services",
    medium: "ethernet",
    collect: "usage",
    columns,
    defaultSort: "-octets",
    rows(source) {
      const usage = all().find((each) => each.source === source);
      return usage && rowsOf(usage.services, usage);
    },
    limits: () => all().map(({ source, services }) => ({ table: "services", source, fill: services.fill })),
    metrics: {
      table: "services",
      cap: "limit",
      rankedBy: "octets",
      labels: (row) => ({ service: row.name, category: categoryOf(row) ?? "" }),
      series: seriesOf("service"),
    },
  } satisfies Dataset<Named, typeof columns>;
}
