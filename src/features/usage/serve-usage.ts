// Binds the data tables to the active control rows.
import { text } from "../../snmp/smi/conventions.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import { type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { HostDirectory } from "../names/host-directory.ts";
import type { NamedRow } from "./named-table.ts";
import type { SourceUsage } from "./source-usage.ts";
import { applicationStats, serviceStats, usageStats } from "./usage-mib.ts";

const NAMED_GETTERS = {
  name: ({ name }: NamedRow) => text(name),
  packets: ({ usage }: NamedRow) => BigInt(usage.packets),
  octets: ({ usage }: NamedRow) => BigInt(usage.octets),
  flows: ({ usage }: NamedRow) => BigInt(usage.flows),
  clientOctets: ({ usage }: NamedRow) => BigInt(usage.sent),
  serverOctets: ({ usage }: NamedRow) => BigInt(usage.received),
  rate: ({ usage }: NamedRow) => Math.round((usage.bitsPerSecond ?? 0) / 1000),
};

function hostFills({ byHost }: SourceUsage) {
  return byHost ? [byHost.hosts, byHost.applications, byHost.services, byHost.peers].map(({ fill }) => fill) : [];
}

export function serveUsage(tree: ObjectTree, active: RowSource<SourceUsage>, names: HostDirectory): void {
  serveTable(tree, usageStats, active, {
    domains: ({ services }) => services.fill.size,
    domainLimit: ({ services }) => services.fill.limit,
    domainEvictions: ({ services }) => BigInt(services.fill.evictions),
    hostRows: (usage) => Math.max(0, ...hostFills(usage).map(({ size }) => size)),
    hostRowLimit: ({ byHost }) => byHost?.hosts.fill.limit ?? 0,
    hostEvictions: (usage) => hostFills(usage).reduce((sum, { evictions }) => sum + BigInt(evictions), 0n),
  });
  const applications = rowsUnder(active, (usage) => usage.applications.byIndex);
  serveTable(tree, applicationStats, applications, NAMED_GETTERS);
  const services = rowsUnder(active, (usage) => usage.services.byIndex);
  serveTable(tree, serviceStats, services, {
    ...NAMED_GETTERS,
    category: ({ name }) => text(names.categoryOf(name) ?? ""),
  });
}
