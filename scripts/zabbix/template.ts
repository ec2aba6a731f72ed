// The template in the export format of Zabbix 6.0.
import { createHash } from "node:crypto";
import { Document, visit } from "yaml";
import { type Item, MACROS, PROBE_ITEMS, RULES, type Rule, type Trigger } from "./contents.ts";
import { declared, labelsOf, numberOf, oidOf, readingOf } from "./objects.ts";

export const TEMPLATE_PATH = "contrib/zabbix/rmon-probe.yaml";

const TEMPLATE = "rmon-probe by SNMP";
const GROUP = "Templates/Network devices";
const COLOURS = ["1F77B4", "FF7F0E", "2CA02C", "D62728"];

/** The first part of every index here is the source's ifIndex. */
const ADD_SOURCE = `return JSON.stringify(JSON.parse(value).map(function (row) {
  row["{#SOURCE}"] = row["{#SNMPINDEX}"].split(".")[0];
  return row;
}));`;

/** An import finds what to update by these, so they must not change. Zabbix insists on the bits of version 4. */
function uuidOf(...identity: string[]): string {
  const octets = createHash("sha256")
    .update([TEMPLATE, ...identity].join("/"))
    .digest()
    .subarray(0, 16);
  octets[6] = (octets[6] & 0x0f) | 0x40;
  octets[8] = (octets[8] & 0x3f) | 0x80;
  return octets.toString("hex");
}

const keyOf = ({ object }: Item, rule?: Rule): string => `rmon.${object}${rule ? `[${rule.identity}]` : ""}`;
const titled = (name: string, rule?: Rule): string => (rule ? `${rule.subject}: ${name}` : name);

function headOf({ name, expression }: Trigger, item: Item, rule?: Rule): object {
  const path = `/${TEMPLATE}/${keyOf(item, rule)}`;
  return { name: titled(name, rule), expression: expression(path, (label) => numberOf(item.object, label)) };
}

function triggerOf(trigger: Trigger, item: Item, rule?: Rule): object {
  const dependencies = rule?.items.flatMap((other) =>
    (other.triggers ?? []).filter(({ name }) => name === trigger.hiddenBy).map((each) => headOf(each, other, rule)),
  );
  return {
    uuid: uuidOf("trigger", trigger.name),
    ...headOf(trigger, item, rule),
    priority: trigger.priority,
    description: trigger.advice,
    ...(dependencies?.length && { dependencies }),
  };
}

function itemOf(item: Item, rule?: Rule): object {
  const { object, name, triggers } = item;
  return {
    uuid: uuidOf("item", object),
    name: titled(name, rule),
    type: "SNMP_AGENT",
    snmp_oid: `${oidOf(object)}.${rule ? "{#SNMPINDEX}" : "0"}`,
    key: keyOf(item, rule),
    delay: "{$RMON.INTERVAL}",
    history: "7d",
    ...readingOf(object),
    description: `${object}: ${declared(object).description}`,
    ...(rule && {
      tags: [
        { tag: "component", value: rule.name.toLowerCase() },
        { tag: "source", value: "{#SOURCE}" },
      ],
    }),
    ...(triggers && {
      [rule ? "trigger_prototypes" : "triggers"]: triggers.map((each) => triggerOf(each, item, rule)),
    }),
  };
}

function graphsOf(rule: Rule): object[] {
  return [...new Set(rule.items.flatMap(({ graph }) => graph ?? []))].map((name) => ({
    uuid: uuidOf("graph", name),
    name: titled(name, rule),
    ymin_type_1: "FIXED",
    graph_items: rule.items
      .filter(({ graph }) => graph === name)
      .map((item, place) => ({
        sortorder: String(place),
        color: COLOURS[place % COLOURS.length],
        item: { host: TEMPLATE, key: keyOf(item, rule) },
      })),
  }));
}

function ruleOf(rule: Rule): object {
  const columns = Object.entries(rule.columns);
  const conditions = [
    ...columns.map(([macro]) => ({ macro: `{#${macro}}`, operator: "EXISTS" })),
    ...Object.entries(rule.matches ?? {}).map(([macro, value]) => ({ macro: `{#${macro}}`, value })),
  ].map((condition, place) => ({ ...condition, formulaid: String.fromCharCode(65 + place) }));
  const graphs = graphsOf(rule);
  return {
    uuid: uuidOf("rule", rule.key),
    name: rule.name,
    type: "SNMP_AGENT",
    snmp_oid: `discovery[${columns.map(([macro, object]) => `{#${macro}},${oidOf(object)}`).join()}]`,
    key: rule.key,
    delay: "{$RMON.DISCOVERY.INTERVAL}",
    filter: { evaltype: "AND", conditions },
    item_prototypes: rule.items.map((item) => itemOf(item, rule)),
    ...(graphs.length > 0 && { graph_prototypes: graphs }),
    preprocessing: [{ type: "JAVASCRIPT", parameters: [ADD_SOURCE] }],
  };
}

function valueMaps(): object[] {
  return [...PROBE_ITEMS, ...RULES.flatMap(({ items }) => items)].flatMap(({ object }) => {
    const mappings = Object.entries(labelsOf(object) ?? {}).map(([newvalue, value]) => ({
      value: String(value),
      newvalue,
    }));
    return mappings.length > 0 ? [{ uuid: uuidOf("map", object), name: object, mappings }] : [];
  });
}

/** With every value in quotes, Zabbix's reader takes none for a number or a truth value. The quotes are Biome's choice. */
function yamlOf(contents: object): string {
  const document = new Document(contents, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(role, node) {
      if (role !== "key") node.type = /^[^'\n]*"[^'\n]*$/.test(String(node.value)) ? "QUOTE_SINGLE" : "QUOTE_DOUBLE";
    },
  });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
}

export function zabbixTemplate(): string {
  const template = {
    uuid: uuidOf(),
    template: TEMPLATE,
    name: TEMPLATE,
    description: "The sources of an rmon-probe: traffic, errors, loss, the mirror's health, applications and delays.",
    groups: [{ name: GROUP }],
    items: PROBE_ITEMS.map((item) => itemOf(item)),
    discovery_rules: RULES.map(ruleOf),
    macros: MACROS.map(([macro, value, description]) => ({ macro, value, description })),
    valuemaps: valueMaps(),
  };
  const zabbix_export = { version: "6.0", groups: [{ uuid: uuidOf("group"), name: GROUP }], templates: [template] };
  const heading = "# rmon-probe's template for Zabbix 6.0; see docs/zabbix.md. Made by `npm run zabbix`.\n";
  return heading + yamlOf({ zabbix_export });
}
