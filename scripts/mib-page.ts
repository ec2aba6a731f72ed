// The text of docs/mibs.md.
import { SERVED_MODULES } from "../src/features/catalogue.ts";
import { isControlTable } from "../src/snmp/control/control-table.ts";
import {
  isTable,
  type MibModule,
  type ObjectGroup,
  objectName,
  objectOid,
  ownKeys,
} from "../src/snmp/smi/declaration.ts";
import { compareOids } from "../src/snmp/wire/oid.ts";

const INTRODUCTION = `# MIB coverage

\`npm run mibs\` writes this page, and the modules in \`mibs/\`, from the declarations that the agent serves. Those modules have
each object's syntax and meaning.

- Objects in **bold** can be set. Index columns that cannot be read are not listed.
- A table with a key under "Rows" is a control table: managers [make and remove its rows](snmp.md#making-rows), and the
  [config file](configuration.md) takes them under that key of \`rows\`.`;

const code = (text: string): string => `\`${text}\``;
const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
const tableOf = (headings: readonly string[], rows: readonly (readonly string[])[]): string =>
  [headings, headings.map(() => "---"), ...rows].map(row).join("\n");

const servedKeys = (group: ObjectGroup): string[] =>
  ownKeys(group).filter((key) => group.columns[key].access.startsWith("read-"));
const canBeSet = (group: ObjectGroup, key: string): boolean => group.columns[key].access !== "read-only";

function groupRow(module: MibModule, group: ObjectGroup): string[] {
  const keys = servedKeys(group);
  const at = (isTable(group) ? group.parent.slice(0, -1) : objectOid(group, keys[0]).slice(0, -1)).join(".");
  const node = Object.keys(module.nodes).find((name) => module.nodes[name] === at);
  const title = isTable(group) ? code(`${group.name}Table`) : `Scalars${node ? ` of ${code(node)}` : ""}`;
  const objects = keys.map((key) => {
    const name = code(objectName(group, key));
    return canBeSet(group, key) ? `**${name}**` : name;
  });
  return [title, at, isControlTable(group) ? code(group.name) : "", objects.join(", ")];
}

function summaryRow({ name, groups, leftOut = "" }: MibModule): string[] {
  const settable = groups.flatMap((group) => servedKeys(group).map((key) => canBeSet(group, key)));
  const counts = [groups.filter(isTable).length, settable.length, settable.filter(Boolean).length];
  return [`[${name}](#${name.toLowerCase()})`, ...counts.map(String), leftOut];
}

function section(module: MibModule): string[] {
  const rows = module.groups
    .filter((group) => servedKeys(group).length > 0)
    .sort((a, b) => compareOids(a.parent, b.parent))
    .map((group) => groupRow(module, group));
  const notifications = (module.notifications ?? []).map(({ name }) => code(name));
  return [
    `## ${module.name}`,
    tableOf(["Table or group", "OID", "Rows", "Objects"], rows),
    ...(notifications.length > 0 ? [`Notifications: ${notifications.join(", ")}.`] : []),
  ];
}

export function mibPage(): string {
  const summary = tableOf(["Module", "Tables", "Objects", "Can be set", "Left out"], SERVED_MODULES.map(summaryRow));
  return `${[INTRODUCTION, summary, ...SERVED_MODULES.flatMap(section)].join("\n\n")}\n`;
}
