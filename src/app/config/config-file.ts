// Loaded only when there is a config file: yaml and zod would add a tenth of a second to every start.
import { dirname, resolve } from "node:path";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { STANDARD_INPUT } from "../../capture/file/byte-source.ts";
import { Failure } from "../../failure.ts";
import { expandHome } from "../../text/paths.ts";
import { closestTo } from "../../text/suggest.ts";
import { accessMistakes } from "./access-schema.ts";
import type { Declared } from "./rows.ts";
import { configSchema } from "./schema.ts";
import { isMapping, mayHoldSecret, Secrets } from "./secrets.ts";
import type { Config, ConfiguredSetting } from "./settings.ts";
import type { SourceEntry } from "./source-specs.ts";
import { readTextFile } from "./text-file.ts";

type Path = readonly PropertyKey[];

/** They are relative to the config file. */
const PATH_OPTIONS = [
  "stateDir",
  "record",
  "httpCert",
  "httpKey",
  "remoteWritePasswordFile",
  "remoteWriteTokenFile",
] as const;

const SECTIONS = ["sources", "snmp", "notify", "pvcs", "hosts", "networks", "services", "rows", "values"];

const SYNTAX_FIXES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "indent with spaces",
  DUPLICATE_KEY: "remove one of the two, or merge them",
  MULTIPLE_DOCS: "remove the --- line",
};

/** Undoes what copying from a web page leaves: a code fence, and no-break spaces where YAML needs plain ones. */
function unpasted(text: string): string {
  return text.replace(/^```\w*$/gm, "").replace(/(?<=^[ \u00a0-]*|:)\u00a0/gm, " ");
}

/** A YAML file in which every plain value is text, so that a community 0123 or the data 0800 stays as it is. */
class YamlFile {
  readonly contents: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly text: string;

  constructor(private readonly path: string) {
    const options = { schema: "failsafe", lineCounter: this.lines, prettyErrors: false, logLevel: "error" } as const;
    this.text = unpasted(readTextFile(path));
    this.document = parseDocument(this.text, options);
    const [error] = this.document.errors;
    if (error) {
      const fix = SYNTAX_FIXES[error.code] ?? "check the indentation, and put quotes around a value with ': ', [ or {";
      const { line } = this.lines.linePos(error.pos[0]);
      // The parser's other messages may quote the text.
      const isSafe = error.code in SYNTAX_FIXES || !mayHoldSecret(this.text);
      throw new Failure(`${path}:${line}: ${isSafe ? error.message : "this is not valid YAML"} (${fix})`);
    }
    try {
      this.contents = this.document.toJS() || {};
    } catch {
      throw new Failure(
        `${path}: an alias has no anchor, or is used too often (put quotes around a value that starts with *)`,
      );
    }
  }

  /** "file:line: key". For a key that is missing, the line is that of what should hold it. */
  place(at: Path): string {
    const keys = at.filter((step) => typeof step === "string").join(".");
    return `${this.path}:${this.lineOf(at)}${keys && `: ${keys}`}`;
  }

  /** Whether an unknown key may be a piece of a secret: one with a comma and no quotes, or no space before it. */
  mayBeSecret(at: Path): boolean {
    const line = this.text.split("\n")[this.lineOf(at) - 1];
    return mayHoldSecret(line) && !line.includes(`${String(at.at(-1))}: `);
  }

  private lineOf(at: Path): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const step of at) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
      const item = isSeq(node) ? node.items[Number(step)] : undefined;
      const mark = pair?.key ?? item;
      if (!isNode(mark)) break;
      offset = mark.range?.[0] ?? offset;
      node = pair ? pair.value : item;
    }
    return this.lines.linePos(offset).line;
  }
}

/** A section or a table whose entries are all commented out reads as empty text. */
function withoutEmptySections(contents: unknown): unknown {
  if (!isMapping(contents)) return contents;
  const kept = Object.entries(contents).filter(([key, value]) => value !== "" || !SECTIONS.includes(key));
  return Object.fromEntries(
    kept.map(([key, value]) => [
      key,
      key === "rows" && isMapping(value)
        ? Object.fromEntries(Object.entries(value).filter(([, rows]) => rows !== ""))
        : value,
    ]),
  );
}

function configured(file: YamlFile, at: Path, declared: Declared): ConfiguredSetting {
  return {
    key: declared.key,
    place: file.place(at),
    sourceNames: declared.sourceNames,
    resolve: (sources) =>
      declared.resolve((name, key) => {
        const found = sources.find((source) => source.name === name || String(source.ifIndex) === name);
        if (found) return found.ifIndex;
        const names = sources.map((source) => source.name);
        const near = closestTo(name, names);
        const fix = near ? `did you mean ${near}?` : `the sources are ${names.join(", ")}`;
        throw new Failure(`${file.place([...at, key])}: there is no source ${name}; ${fix}`);
      }),
  };
}

function refuseRepeats(settings: readonly ConfiguredSetting[]): void {
  const repeat = settings.find((setting, place) => settings.findIndex(({ key }) => key === setting.key) < place);
  if (repeat) throw new Failure(`${repeat.place}: ${repeat.key} is declared twice; give this one another index`);
}

/** Throws a Failure whose lines each name a line of the file, a key, and the likely fix. */
export function readConfig(path: string): Config {
  const file = new YamlFile(path);
  const beside = (name: string): string => (name === STANDARD_INPUT ? name : resolve(dirname(path), expandHome(name)));
  const secrets = new Secrets(path, beside, (at) => file.place(at));
  const { data, error } = configSchema.safeParse(secrets.fillIn(withoutEmptySections(file.contents)));
  if (error) {
    const [first, ...more] = error.issues.map((issue) => {
      const at = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
      return issue.code === "unrecognized_keys" && file.mayBeSecret(at)
        ? `${file.place(issue.path)}: a key has no value; put quotes around a secret, and a space after each colon`
        : `${file.place(at)}: ${issue.message}`;
    });
    throw new Failure(first, more);
  }

  const { sources = [], snmp = {}, pvcs = [], notify = [], rows = {}, values = {}, ...rest } = data;
  const { hosts = [], networks = [], services = [], ...others } = rest;
  const [mistake, ...mistakes] = accessMistakes(snmp, notify).map(({ at, message }) => `${file.place(at)}: ${message}`);
  if (mistake) throw new Failure(mistake, mistakes);
  const { users = [], communities = [], views = {}, ...snmpOptions } = snmp;
  const settings = [
    ...Object.entries(rows).flatMap(([table, list = []]) =>
      list.map((row, i) => configured(file, ["rows", table, i], row)),
    ),
    ...Object.entries(values).map(([name, value]) => configured(file, ["values", name], value)),
  ];
  refuseRepeats(settings);
  const options: Config["options"] = { ...others, ...snmpOptions };
  const paths = PATH_OPTIONS.flatMap((key) => (options[key] === undefined ? [] : [[key, beside(options[key])]]));
  if (options.archive !== undefined && options.archive !== "off") paths.push(["archive", beside(options.archive)]);
  return {
    options: { ...options, ...Object.fromEntries(paths) },
    sources: sources.map((source): SourceEntry => ({ ...source, file: source.file && beside(source.file) })),
    pvcs,
    names: { hosts, networks, services },
    notify,
    settings,
    access: { users, communities, views },
    warnings: secrets.warnings(),
  };
}
