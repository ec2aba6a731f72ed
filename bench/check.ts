// Checks a probe's answers against what a workload is known to hold, with Debian's snmpbulkwalk.
import { execFileSync } from "node:child_process";
import { installedPath } from "../src/installation.ts";
import { FRAME_LENGTH, type Workload } from "./workloads.ts";

export function walk(port: number, column: string): number[] {
  const options = [
    "-v2c",
    "-c",
    "public",
    "-t",
    "10",
    "-Cr50",
    "-Oqv",
    "-OU",
    "-M",
    installedPath("mibs"),
    "-m",
    "ALL",
  ];
  const output = execFileSync("snmpbulkwalk", [...options, `127.0.0.1:${port}`, column], { maxBuffer: 2 ** 28 });
  return output.toString().trimEnd().split("\n").map(Number);
}

export function expectColumn(port: number, column: string, rows: number, value: number): void {
  const values = walk(port, column);
  const wrong = values.find((found) => found !== value);
  if (values.length !== rows) throw new Error(`${column} has ${values.length} rows, and should have ${rows}`);
  if (wrong !== undefined) throw new Error(`${column} has the value ${wrong}, and should have only ${value}`);
}

export function checkCounts(port: number, { frames, hosts, conversations }: Workload): void {
  expectColumn(port, "etherStatsPkts", 1, frames);
  expectColumn(port, "etherStatsOctets", 1, frames * FRAME_LENGTH);
  expectColumn(port, "hostOutPkts", hosts, frames / hosts);
  expectColumn(port, "hostTimeInOctets", hosts, (frames / hosts) * FRAME_LENGTH);
  expectColumn(port, "matrixSDPkts", conversations, frames / conversations);
  expectColumn(port, "matrixDSOctets", conversations, (frames / conversations) * FRAME_LENGTH);
}

export function checkIpCounts(port: number, { frames, hosts, conversations }: Workload): void {
  expectColumn(port, "protocolDistStatsPkts.1.3", 1, frames);
  expectColumn(port, "addressMapInserts", 1, hosts);
  expectColumn(port, "nlHostInPkts", hosts, frames / hosts);
  expectColumn(port, "nlMatrixSDOctets", conversations, (frames / conversations) * FRAME_LENGTH);
}
