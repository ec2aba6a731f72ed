#!/usr/bin/env node
// The command's entry. It runs the bundle of main.ts from bytecode that the build has saved, which spares V8 the
// parsing. Another version of Node refuses that bytecode, and parses as usual.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import { nodeVersionProblem } from "../node-version.ts";
import { startEarlyWorkers } from "./early-workers.ts";

const require = createRequire(import.meta.url);
const [command, ...flags] = process.argv.slice(2);
// An extraction can take less time than loading all features does. Only a config file needs those.
const isLean = command === "extract" && !flags.some((flag) => flag.startsWith("--config"));
const filename = require.resolve(isLean ? "./extract.cjs" : "./cli.cjs");

function savedBytecode(): Buffer | undefined {
  try {
    return readFileSync(`${filename}.bytecode`);
  } catch {
    return undefined;
  }
}

/** Most runs use none of these, and together they take a tenth of the start. */
const LOADED_AT_FIRST_USE = /^node:(child_process|crypto|dns\/promises|fs\/promises|readline|tls|zlib)$/;

function refuse(name: string): never {
  throw new Error(`${name} is loaded at first use, so its exports must be imported by name`);
}

function requireLazily(name: string): unknown {
  if (!LOADED_AT_FIRST_USE.test(name)) return require(name);
  let loaded: Record<string | symbol, unknown> | undefined;
  const get = (_: unknown, key: string | symbol): unknown => {
    loaded ??= require(name);
    return loaded?.[key];
  };
  // The bundle lists a module's exports only for a default import or a dynamic one.
  return new Proxy({}, { get, ownKeys: () => refuse(name) });
}

const problem = nodeVersionProblem();
if (problem) {
  console.error(`rmon-probe: ${problem}`);
  process.exit(1);
}

// Without a handler, Node answers SIGUSR1 by opening its debugger, through which any local user could run code here.
process.on("SIGUSR1", () => {});

const earlyWorkers = startEarlyWorkers(process.argv.slice(2));

// The build writes only ASCII. As Latin-1, so long a text is neither decoded nor copied into V8's heap.
new Script(readFileSync(filename).toString("latin1"), { filename, cachedData: savedBytecode() }).runInThisContext()(
  requireLazily,
  filename,
  earlyWorkers,
);
