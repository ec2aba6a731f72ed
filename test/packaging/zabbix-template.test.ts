// test/deployment/ has a real Zabbix import and use the template.
import { expect, test } from "vitest";
import { parse } from "yaml";
import { MACROS } from "../../scripts/zabbix/contents.ts";
import { readingOf } from "../../scripts/zabbix/objects.ts";
import { TEMPLATE_PATH, zabbixTemplate } from "../../scripts/zabbix/template.ts";
import { textOf } from "../docs/pages.ts";

test("the Zabbix template is up to date (if not: npm run zabbix)", () => {
  expect(textOf(TEMPLATE_PATH)).toBe(zabbixTemplate());
});

test("traffic comes from ifHCInOctets of RFC 2863, in bits a second, and no 32-bit counter of octets is taken", () => {
  const [sources] = parse(zabbixTemplate()).zabbix_export.templates[0].discovery_rules;
  expect(sources.item_prototypes[0]).toMatchObject({
    snmp_oid: "1.3.6.1.2.1.31.1.1.1.6.{#SNMPINDEX}",
    units: "bps",
    preprocessing: [{ type: "CHANGE_PER_SECOND" }, { type: "MULTIPLIER", parameters: ["8"] }],
  });
  expect(() => readingOf("ifInOctets")).toThrow("32 bits");
});

test("the macros that the template uses are those that it defines, and that the manual lists", () => {
  const namesIn = (text) => new Set(text.match(/(?<=\{\$)RMON[A-Z.]+/g));
  const [{ macros, ...rest }] = parse(zabbixTemplate()).zabbix_export.templates;
  expect(namesIn(JSON.stringify(rest))).toEqual(namesIn(JSON.stringify(macros)));
  for (const [macro, value] of MACROS) expect(textOf("docs/zabbix.md")).toContain(`| \`${macro}\` | \`${value}\` |`);
});
