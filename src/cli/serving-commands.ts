// The commands that keep running and answer SNMP: run and demo.

import { rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import type { Command } from "commander";
import { Backlog } from "../app/backlog.ts";
import { loadConfig } from "../app/config/load-config.ts";
import type { Options } from "../app/config/options.ts";
import { settingsFrom } from "../app/config/settings.ts";
import type { SourceEntry } from "../app/config/source-specs.ts";
import { createLog } from "../app/log.ts";
import { becomeUser } from "../app/privilege.ts";
import type { Probe } from "../app/probe.ts";
import { readTls, type WebSettings } from "../app/web-service.ts";
import { startSpareWorkers } from "../engine/threads/spawn-worker.ts";
import { UsageFailure } from "../failure.ts";
import { DEMO_SERVICES } from "../features/demo/demo-services.ts";
import { installedPath } from "../installation.ts";
import { type Endpoint, formatEndpoint, isIPv6Endpoint, isLoopback } from "../snmp/wire/endpoint.ts";
import { filePath } from "../text/paths.ts";
import { addFlags, flagParser } from "./flags.ts";
import { stopOnSignal } from "./stop-signals.ts";

const MAX_WAITING_OCTETS = 65_536;
const DEMO_RECORD_MIB = 64;

type Flags = Partial<Options> & { readonly config?: string; readonly writeCaptures?: string };

function greeting({ endpoints, web }: Probe, { packetToken }: WebSettings): string {
  const page = web.url ? `web page: ${web.url}${packetToken ? `#token=${packetToken}` : ""}\n` : "";
  return `ready: SNMP on ${endpoints.map(formatEndpoint).join(", ")}\n${page}`;
}

async function serve(given: WebSettings, hints: (agent: Endpoint) => string = () => ""): Promise<void> {
  const settings: WebSettings = { ...given, tls: readTls(given) };
  const log = createLog(settings.logLevel, settings.logFormat);
  for (const warning of settings.warnings) log("warn", warning);
  if (settings.user !== undefined) becomeUser(settings.user, settings);
  startSpareWorkers();
  const { ProbeRuns } = await import("../app/probe-runs.ts");
  // A write that waits in a stream would keep the process from ending.
  const output = new Backlog((octets) => writeSync(process.stdout.fd, octets), MAX_WAITING_OCTETS);
  const runs = new ProbeRuns(settings, log, (probe) => {
    const [agent] = probe.endpoints;
    output.add(greeting(probe, settings) + (agent ? hints(agent) : ""));
  });
  stopOnSignal(log, () => runs.stop());
  await runs.run();
}

const shellWord = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));

function demoHints(
  agent: Endpoint,
  hasDefaultCommunity: boolean,
  settings: WebSettings & { temporaryArchive: string },
): string {
  const absolute = installedPath("mibs");
  const nearby = relative(process.cwd(), absolute) || ".";
  const mibs = nearby.startsWith("..") ? absolute : nearby;
  const community = hasDefaultCommunity && isLoopback(agent) ? "public" : "COMMUNITY";
  const target = `${isIPv6Endpoint(agent) ? "udp6:" : ""}${formatEndpoint(agent)}`;
  const options = `-v2c -c ${community} -M ${shellWord(mibs)} -m ALL ${target}`;
  const probe = `${formatEndpoint(agent)}${community === "public" ? "" : ` -c ${community}`}`;
  const { archive = settings.temporaryArchive, record } = settings;
  const commands = [
    `snmpwalk ${options} etherStatsTable`,
    `snmptable ${options} hostTimeTable`,
    `rmon-probe top ${probe} --of ip --by in-octets --count 1`,
    `rmon-probe top ${probe} --of service --count 1`,
    `rmon-probe show ${probe} rmonProbeServerTable --columns Verdict,Explanation`,
    archive &&
      archive !== "off" &&
      `rmon-probe query --archive ${shellWord(archive)} --from 03:00 --to 03:30 --by clientName,service`,
    record && `rmon-probe extract --record ${shellWord(record)} --host 10.0.10.100 -w reception.pcapng`,
  ];
  return `\nIn another terminal, try:\n\n${commands.flatMap((line) => (line ? [`  ${line}\n`] : [])).join("")}\n`;
}

/** The name of a folder for the demo, which goes with the process. */
function temporaryFolder(purpose: string): string {
  const folder = join(tmpdir(), `rmon-probe-demo-${crypto.randomUUID()}-${purpose}`);
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function writeCaptures(folder: string): Promise<void> {
  const { writeSampleCaptures } = await import("../features/demo/sample-captures.ts");
  for (const path of writeSampleCaptures(folder)) process.stdout.write(`wrote ${path}\n`);
}

export function addServingCommands(program: Command): void {
  const configFlag = ["--config <file>", "YAML; everything that a flag can say, and more; flags win"] as const;

  const demo = program
    .command("demo")
    .description("count built-in traffic; needs no privileges")
    .option(...configFlag)
    .option("--write-captures <dir>", "write the manual's sample captures there, and exit", flagParser(filePath));
  addFlags(demo, (_, key) => !["loop", "bufferSize", "backend"].includes(key)).action(async (flags: Flags) => {
    if (flags.writeCaptures !== undefined) return writeCaptures(flags.writeCaptures);
    const config = await loadConfig(flags.config);
    const recording =
      (flags.record ?? config.options.record) === undefined
        ? { record: temporaryFolder("recording"), recordSize: DEMO_RECORD_MIB }
        : {};
    const names = { ...config.names, services: [...DEMO_SERVICES, ...config.names.services] };
    const settings = settingsFrom(flags, "demo", { ...config, names, options: { ...recording, ...config.options } });
    const isPublic =
      settings.community === undefined && settings.access.communities.some(({ name }) => name === "public");
    // Built-in packets are no secret, so the page's address may carry the token that they need.
    const packetToken = settings.httpToken === undefined ? crypto.randomUUID() : undefined;
    const served = { ...settings, packetToken, temporaryArchive: temporaryFolder("archive") };
    await serve(served, (agent) => demoHints(agent, isPublic, served));
  });

  // The two options share a list, since sources are numbered in the order given.
  const sources: SourceEntry[] = [];
  const run = program
    .command("run")
    .description("watch mirror ports or read capture files, and keep serving the counts")
    .option(...configFlag)
    .optionsGroup("Sources:")
    .option(
      "-i, --interface <name>",
      "a network interface, or A,B to join the two ports of a tap; repeatable",
      (name) => sources.push({ interface: name }),
    )
    .option(
      "-r, --read <file>",
      "a pcap, pcapng or ERF file, a folder of rotated files, or - for standard input; repeatable",
      (file) => sources.push({ file: flagParser(filePath)(file) }),
    );
  addFlags(run, () => true).action(async (flags: Flags) => {
    const settings = settingsFrom(flags, sources, await loadConfig(flags.config));
    if (settings.sources.length === 0)
      throw new UsageFailure("there is nothing to count (give -i INTERFACE or -r FILE)");
    if ((flags.speed || flags.loop) && settings.sources.every(({ kind }) => kind === "live")) {
      throw new UsageFailure("--speed and --loop pace a file, and there is none (give -r FILE, or leave them out)");
    }
    await serve(settings);
  });
}
