// Our modules for Prometheus's snmp_exporter, from the MIB declarations.
import { stringify } from "yaml";
import { SERVED_MODULES } from "../src/features/catalogue.ts";
import { mapValues } from "../src/map-values.ts";
import { type Column, isTable, type ObjectGroup, objectName, objectOid } from "../src/snmp/smi/declaration.ts";
import { formatOid } from "../src/snmp/wire/oid.ts";
import { Tag } from "../src/snmp/wire/value.ts";

/** By the names of their objects. HC-RMON's overflow columns say nothing that the 64-bit ones do not. */
const MODULES: Readonly<Record<string, RegExp>> = {
  rmon: /^(sysUpTime|etherStats(?!Index|DataSource|Owner|Status|CreateTime|DroppedFrames|HighCapacityOverflow).*)$/,
  rmon_probe: /^rmonProbe(Source|Hosts|Matrix|Agent|Notify|Capture|Sflow)/,
  rmon_vlans: /^smonVlanIdStats(Total|NUcast)HC/,
  rmon_hosts: /^(hostHighCapacity(In|Out)(Pkts|Octets)|hostOutErrors)$/,
  rmon_atm: /^(atmStats(HCCells|NumCall|ConnTime)|rmonProbeAtm)/,
};

interface MibObject {
  readonly group: ObjectGroup;
  readonly name: string;
  readonly oid: string;
  readonly column: Column;
}

function objectAt(group: ObjectGroup, key: string): MibObject {
  return { group, name: objectName(group, key), oid: formatOid(objectOid(group, key)), column: group.columns[key] };
}

function indexOf(group: ObjectGroup): MibObject[] {
  if (!isTable(group)) return [];
  if (group.augments) return indexOf(group.augments);
  return group.index.map((part) => (typeof part === "string" ? objectAt(group, part) : objectAt(part.table, part.key)));
}

function typeOf({ syntax }: Column): string {
  if (syntax.tag === Tag.OctetString) return "OctetString";
  return syntax.tag === Tag.Counter32 || syntax.tag === Tag.Counter64 ? "counter" : "gauge";
}

function metricOf({ group, name, oid, column }: MibObject): object {
  const { form } = column.syntax;
  const indexes = indexOf(group).map((part) => ({ labelname: part.name, type: typeOf(part.column) }));
  const states = form.kind === "label" && {
    type: "EnumAsStateSet",
    enum_values: new Map(Object.entries(form.numbers).map(([label, number]) => [number, label])),
  };
  return {
    name,
    oid,
    type: typeOf(column),
    help: column.description,
    ...(indexes.length > 0 && { indexes }),
    ...states,
  };
}

function moduleOf(names: RegExp): object {
  const objects = SERVED_MODULES.flatMap(({ groups }) => groups)
    .flatMap((group) => Object.keys(group.columns).map((key) => objectAt(group, key)))
    .filter(({ name }) => names.test(name));
  const scalars = objects.filter(({ group }) => !isTable(group));
  return {
    walk: objects.filter(({ group }) => isTable(group)).map(({ oid }) => oid),
    ...(scalars.length > 0 && { get: scalars.map(({ oid }) => `${oid}.0`) }),
    metrics: objects.map(metricOf),
  };
}

function fileOf(versions: string, config: object): string {
  const heading = `# rmon-probe's modules for snmp_exporter ${versions}; see docs/prometheus.md. Made by \`npm run exporter\`.\n`;
  return heading + stringify(config, { lineWidth: 0 });
}

/** By their paths in the package. Version 0.23 moved the credentials out of the modules. */
export function exporterFiles(): Record<string, string> {
  const modules = mapValues(MODULES, moduleOf);
  // One object for all modules, which YAML writes once and then refers to.
  const auth = { community: "public" };
  return {
    "contrib/prometheus/snmp-0.21.yml": fileOf(
      "up to 0.22",
      mapValues(modules, (module) => ({ version: 2, auth, ...module })),
    ),
    "contrib/prometheus/snmp.yml": fileOf("0.23 and later", { auths: { public_v2: { version: 2, ...auth } }, modules }),
  };
}
