// Communities, passwords and tokens in the config file: where else they can come from, and how to keep them out of messages.
import { existsSync, statSync } from "node:fs";
import { Failure } from "../../failure.ts";
import type { ValueType } from "../../text/value-types.ts";
import { GROUPS } from "./object-names.ts";
import { readSecretFile } from "./text-file.ts";

type Path = readonly PropertyKey[];

/** Wherever they stand in the file. A secret column goes by its key in a row. */
const SECRET_KEYS = new Set([
  ...["community", "writeCommunity", "trapCommunity", "authPassword", "privPassword", "httpToken"],
  ...GROUPS.flatMap(({ columns }) =>
    Object.keys(columns).filter((key) => columns[key].secret && columns[key].access === "read-create"),
  ),
]);
const SECRET_KEY = new RegExp(`\\b(${[...SECRET_KEYS].join("|")})["']?\\s*:`);

const reference = (key: string): object => ({
  type: "object",
  properties: { [key]: { type: "string" } },
  required: [key],
  additionalProperties: false,
});

/** Tells editors of the other two forms that a secret can take. */
export function allowingReferences<T>(key: string, type: ValueType<T>): ValueType<T> {
  return SECRET_KEYS.has(key)
    ? { ...type, schema: { anyOf: [type.schema, reference("file"), reference("env")] } }
    : type;
}

export function mayHoldSecret(text: string): boolean {
  return SECRET_KEY.test(text);
}

export function isMapping(node: unknown): node is Record<string, unknown> {
  return typeof node === "object" && node !== null && !Array.isArray(node);
}

/** Replaces `{ file: PATH }` and `{ env: NAME }` by the secrets that they stand for, and notes the files that hold any. */
export class Secrets {
  private readonly holders = new Set<string>();

  constructor(
    private readonly configPath: string,
    private readonly beside: (name: string) => string,
    private readonly place: (at: Path) => string,
  ) {}

  /** Throws a Failure. */
  fillIn(node: unknown, at: Path = []): unknown {
    const key = at.at(-1);
    if (typeof key === "string" && SECRET_KEYS.has(key)) return this.valueOf(node, at);
    if (typeof node === "string") this.noteRemoteWrite(key, node);
    if (Array.isArray(node)) return node.map((item, place) => this.fillIn(item, [...at, place]));
    if (!isMapping(node)) return node;
    return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, this.fillIn(value, [...at, name])]));
  }

  /** One for each of those files that anyone on the machine can read. */
  warnings(): string[] {
    return [...this.holders]
      .filter((path) => existsSync(path) && (statSync(path).mode & 0o004) !== 0)
      .map((path) => `${path} holds a community or a password, and every user can read it (run: chmod o-r ${path})`);
  }

  /** Remote write has forms of its own: a password in the URL, and files that are read at each request. */
  private noteRemoteWrite(key: unknown, value: string): void {
    if (key === "remoteWrite" && URL.canParse(value) && new URL(value).password) this.holders.add(this.configPath);
    if (key === "remoteWritePasswordFile" || key === "remoteWriteTokenFile") this.holders.add(this.beside(value));
  }

  private valueOf(node: unknown, at: Path): unknown {
    if (!isMapping(node)) {
      this.holders.add(this.configPath);
      return node;
    }
    const [[source, name] = [], ...others] = Object.entries(node);
    if (others.length > 0 || typeof name !== "string" || (source !== "file" && source !== "env")) {
      throw new Failure(`${this.place(at)}: give the value in quotes, or { file: PATH }, or { env: NAME }`);
    }
    const value = source === "env" ? process.env[name] : this.read(this.beside(name), at);
    if (value) return value;
    throw new Failure(`${this.place(at)}: ${source === "env" ? `$${name} is not set, or` : `${name} is`} empty`);
  }

  private read(path: string, at: Path): string {
    this.holders.add(path);
    try {
      return readSecretFile(path);
    } catch (error) {
      throw error instanceof Failure ? new Failure(`${this.place(at)}: ${error.message}`) : error;
    }
  }
}
