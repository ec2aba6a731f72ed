// Checks an agent's answers against what a workload is known to hold, with Debian's snmpbulkwalk.
import { execFileSync } from "node:child_process";
import { OBJECTS } from "../src/app/config/object-names.ts";
import { type Oid, oid } from "../src/snmp/wire/oid.ts";
import type { Columns, Traffic } from "./workloads/workload.ts";

export interface Agent {
  readonly port: number;
  /** What runs a command in its network namespace. */
  readonly prefix?: readonly string[];
}

export const V2C = ["-v2c", "-c", "public"];

/** Of an object's name with any part of an index, or of numbers. */
export function oidOf(name: string): Oid {
  const [label, ...index] = name.split(".");
  const object = OBJECTS.get(label);
  return object ? [...object.oid, ...index.map(Number)] : oid(name);
}

/** Prints a value a line. */
export function walkCommand({ port, prefix = [] }: Agent, column: string, options = [...V2C, "-Cr50"]): string[] {
  const target = [`127.0.0.1:${port}`, `.${oidOf(column).join(".")}`];
  return [...prefix, "snmpbulkwalk", ...options, "-t", "30", "-r", "0", "-m", "", "-Oqv", ...target];
}

export function walk(agent: Agent, column: string, options?: string[]): number[] {
  const [program, ...rest] = walkCommand(agent, column, options);
  return execFileSync(program, rest, { encoding: "utf8", maxBuffer: 2 ** 28 })
    .trimEnd()
    .split("\n")
    .map(Number);
}

export function expectCount(what: string, found: number, expected: number): void {
  if (found !== expected) throw new Error(`${what}: ${found}, and should be ${expected}`);
}

export function expectColumns(agent: Agent, columns: Columns, options?: string[]): void {
  for (const [column, values] of Object.entries(columns)) {
    const [found, expected] = [walk(agent, column, options), values].map((each) => Float64Array.from(each).sort());
    expectCount(`the rows of ${column}`, found.length, expected.length);
    const wrong = found.findIndex((value, i) => value !== expected[i]);
    if (wrong >= 0) expectCount(`a value of ${column}`, found[wrong], expected[wrong]);
  }
}

export function macTotals({ frames, octets, hosts, conversations }: Traffic): Columns {
  return {
    etherStatsPkts: [frames],
    etherStatsHighCapacityOctets: [octets],
    hostControlTableSize: [hosts],
    matrixControlTableSize: [conversations],
  };
}

export function ipTotals({ ipHosts, conversations }: Traffic): Columns {
  // A conversation is a row in each of the two matrix tables.
  return { hlHostControlNlInserts: [ipHosts], hlMatrixControlNlInserts: [2 * conversations] };
}
