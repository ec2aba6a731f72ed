import { compareOids, formatOid, type Oid, oid } from "../wire/oid.ts";
import { MACROS, SMI, SMI_NODES, SMI_TYPES, TC } from "./base-modules.ts";
import {
  type Column,
  isTable,
  type MibModule,
  type NotificationType,
  type ObjectGroup,
  objectName,
  objectOid,
  ownKeys,
  type Table,
} from "./declaration.ts";
import type { Convention, Syntax } from "./syntax.ts";

const LAST_UPDATED = "202612200000Z";
const HEADING = "-- Generated from rmon-probe's declarations by `npm run mibs`. It holds only what the probe serves.";

/** Where every name is defined, across all modules. */
class Catalogue {
  readonly homes = new Map<string, string>();
  readonly nodes = new Map<string, string>([["1", "iso"]]);
  readonly conventions = new Map<string, Convention>();

  constructor(modules: readonly MibModule[]) {
    for (const [module, macros] of Object.entries(MACROS)) for (const name of macros) this.homes.set(name, module);
    for (const name of Object.keys(SMI_TYPES)) this.homes.set(name, SMI);
    this.addNodes(SMI, SMI_NODES);
    for (const module of modules) {
      this.addNodes(module.name, module.nodes);
      for (const group of module.groups) this.addGroup(module.name, group);
    }
  }

  private addNodes(module: string, nodes: Readonly<Record<string, string>>): void {
    for (const [name, dotted] of Object.entries(nodes)) {
      this.homes.set(name, module);
      this.nodes.set(dotted, name);
    }
  }

  private addGroup(module: string, group: ObjectGroup): void {
    if (isTable(group)) {
      this.addNodes(module, {
        [`${group.name}Table`]: formatOid(group.parent.slice(0, -1)),
        [`${group.name}Entry`]: formatOid(group.parent),
      });
    }
    for (const key of ownKeys(group)) {
      const { syntax } = group.columns[key];
      this.homes.set(objectName(group, key), module);
      if (!syntax.convention) continue;
      this.conventions.set(syntax.convention.name, syntax.convention);
      this.homes.set(syntax.convention.name, syntax.convention.module);
    }
  }
}

/** Builds one module's text, and notes the names that it must import as it uses them. */
class ModuleWriter {
  private readonly imports = new Map<string, Set<string>>();
  private readonly definitions: string[] = [];

  constructor(
    private readonly name: string,
    private readonly catalogue: Catalogue,
  ) {}

  text(): string {
    const sources = [...this.imports].map(([module, names]) => `    ${[...names].join(", ")}\n        FROM ${module}`);
    const imports = sources.length > 0 ? [`IMPORTS\n${sources.join("\n")};`] : [];
    return `${[HEADING, `${this.name} DEFINITIONS ::= BEGIN`, ...imports, ...this.definitions, "END"].join("\n\n")}\n`;
  }

  addBase(): void {
    for (const macro of MACROS[this.name]) this.definitions.push(`${macro} MACRO ::=\nBEGIN\nEND`);
    if (this.name === SMI) {
      this.addNodes(Object.entries(SMI_NODES));
      for (const [name, type] of Object.entries(SMI_TYPES)) this.definitions.push(`${name} ::= ${type}`);
    }
    this.addConventions();
  }

  addModule(module: MibModule): void {
    this.define(`${module.identity} ${this.use("MODULE-IDENTITY")}`, [
      `LAST-UPDATED "${LAST_UPDATED}"`,
      'ORGANIZATION "rmon-probe"',
      'CONTACT-INFO "See the README of rmon-probe."',
      describe(module.description),
      `REVISION "${LAST_UPDATED}"`,
      describe("What this release of the probe serves."),
      this.assignment(oid(module.nodes[module.identity])),
    ]);
    this.addNodes(Object.entries(module.nodes).filter(([name]) => name !== module.identity));
    this.addConventions();
    for (const group of module.groups.toSorted((a, b) => compareOids(a.parent, b.parent))) {
      const keys = ownKeys(group).sort((a, b) => group.columns[a].id - group.columns[b].id);
      if (isTable(group)) this.addTable(group, keys);
      for (const key of keys) this.addObject(objectName(group, key), objectOid(group, key), group.columns[key]);
    }
    for (const type of module.notifications ?? []) this.addNotification(type);
  }

  private addNodes(nodes: readonly [string, string][]): void {
    const lines = nodes.map(([name, dotted]) => `${name} OBJECT IDENTIFIER ${this.assignment(oid(dotted))}`);
    if (lines.length > 0) this.definitions.push(lines.join("\n"));
  }

  private addConventions(): void {
    for (const { name, module, displayHint, description, base } of this.catalogue.conventions.values()) {
      if (module !== this.name) continue;
      this.define(`${name} ::= ${this.use("TEXTUAL-CONVENTION")}`, [
        displayHint && `DISPLAY-HINT "${displayHint}"`,
        "STATUS current",
        describe(description),
        `SYNTAX ${this.type(base)}`,
      ]);
    }
  }

  private addTable(table: Table, keys: readonly string[]): void {
    const rowType = `${table.name[0].toUpperCase()}${table.name.slice(1)}Entry`;
    const index = table.index.map((part) =>
      this.use(typeof part === "string" ? objectName(table, part) : objectName(part.table, part.key)),
    );
    if (table.implied) index.push(`IMPLIED ${index.pop()}`);
    const structural = ["MAX-ACCESS not-accessible", "STATUS current"];
    this.define(`${table.name}Table ${this.use("OBJECT-TYPE")}`, [
      `SYNTAX SEQUENCE OF ${rowType}`,
      ...structural,
      describe(table.description),
      this.assignment(table.parent.slice(0, -1)),
    ]);
    this.define(`${table.name}Entry OBJECT-TYPE`, [
      `SYNTAX ${rowType}`,
      ...structural,
      describe(`One row of ${table.name}Table.`),
      table.augments ? `AUGMENTS { ${this.use(`${table.augments.name}Entry`)} }` : `INDEX { ${index.join(", ")} }`,
      this.assignment(table.parent),
    ]);
    const members = keys.map((key) => `    ${objectName(table, key)} ${bareType(table.columns[key].syntax)}`);
    this.definitions.push(`${rowType} ::= SEQUENCE {\n${members.join(",\n")}\n}`);
  }

  private addObject(name: string, at: Oid, column: Column): void {
    const literal = column.default === undefined ? undefined : column.syntax.literal?.(column.default);
    const fixed = column.isFixedWhileActive ? " It cannot be changed while the row is active." : "";
    this.define(`${name} ${this.use("OBJECT-TYPE")}`, [
      `SYNTAX ${this.type(column.syntax.smi)}`,
      column.units && `UNITS "${column.units}"`,
      `MAX-ACCESS ${column.access}`,
      `STATUS ${column.deprecated ? "deprecated" : "current"}`,
      describe(column.description + fixed),
      literal && `DEFVAL { ${literal} }`,
      this.assignment(at),
    ]);
  }

  private addNotification({ name, oid: at, description, objects }: NotificationType): void {
    const names = objects.map(({ table, key }) => this.use(objectName(table, key)));
    this.define(`${name} ${this.use("NOTIFICATION-TYPE")}`, [
      names.length > 0 ? `OBJECTS { ${names.join(", ")} }` : undefined,
      "STATUS current",
      describe(description),
      this.assignment(at),
    ]);
  }

  private define(heading: string, clauses: readonly (string | undefined)[]): void {
    this.definitions.push([heading, ...clauses.filter(Boolean)].join("\n    "));
  }

  /** Names an OID by the nearest node above it. */
  private assignment(at: Oid): string {
    for (let length = at.length - 1; length > 0; length--) {
      const parent = this.catalogue.nodes.get(formatOid(at.slice(0, length)));
      if (parent) return `::= { ${this.use(parent)} ${at.slice(length).join(" ")} }`;
    }
    throw new Error(`no node above ${formatOid(at)}`);
  }

  private type(smi: string): string {
    this.use(smi.split(" ")[0]);
    return smi;
  }

  private use(name: string): string {
    const home = this.catalogue.homes.get(name);
    if (home && home !== this.name) this.imports.set(home, (this.imports.get(home) ?? new Set<string>()).add(name));
    return name;
  }
}

function describe(description: string): string {
  const lines = description.replaceAll('"', "'").match(/\S.{0,70}(?=\s|$)|\S+/g) ?? [];
  return `DESCRIPTION\n        "${lines.join("\n        ")}"`;
}

/** A SEQUENCE names its members' types without ranges, sizes or named values. */
function bareType(syntax: Syntax<unknown>): string {
  return syntax.smi.replace(/ [({].*/, "");
}

/** The SMIv2 text of the given modules and of the base modules that they import, by module name. */
export function moduleTexts(modules: readonly MibModule[]): Map<string, string> {
  const catalogue = new Catalogue(modules);
  const texts = new Map<string, string>();
  const write = (name: string, fill: (writer: ModuleWriter) => void): void => {
    const writer = new ModuleWriter(name, catalogue);
    fill(writer);
    texts.set(name, writer.text());
  };
  for (const name of [SMI, TC]) write(name, (writer) => writer.addBase());
  for (const module of modules) write(module.name, (writer) => writer.addModule(module));
  return texts;
}
