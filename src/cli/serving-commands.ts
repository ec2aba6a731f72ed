// The commands that keep running and answer SNMP: run and demo.
import { relative } from "node:path";
import { type Command, Option } from "commander";
import type { SourceSpec } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import { installedPath } from "../installation.ts";
import { COLLECTIONS, type CollectionName } from "../modules/modules.ts";
import { createLog, LOG_FORMATS, LOG_LEVELS, type LogLevel } from "../probe/log.ts";
import { Probe } from "../probe/probe.ts";
import { DEFAULTS } from "../probe/settings.ts";
import { MAX_MESSAGE_SIZE } from "../snmp/agent/agent.ts";
import type { Community } from "../snmp/agent/communities.ts";
import { type Endpoint, formatEndpoint, isLoopback } from "../snmp/agent/endpoint.ts";
import { collectionList, endpoint, nonEmpty, positiveNumber, repeated, wholeNumber } from "./arguments.ts";
import { addCountingOptions, type CountingOptions } from "./counting-options.ts";

interface ServingOptions extends CountingOptions {
  readonly listen?: Endpoint[];
  readonly community?: string;
  readonly writeCommunity?: string;
  readonly maxBulkSize: number;
  readonly collect?: CollectionName[];
  readonly maxControlRows: number;
  readonly reclaimAfter: number;
  readonly logLevel: LogLevel;
  readonly logFormat: (typeof LOG_FORMATS)[number];
}

interface RunOptions extends ServingOptions {
  readonly speed?: number;
  readonly loop?: boolean;
  readonly bufferSize: number;
}

/** The smallest message that every SNMP entity must take (RFC 3417). */
const MIN_MESSAGE_SIZE = 484;

function addServingOptions(command: Command): Command {
  const { maxControlRows, reclaimAfterSeconds, maxBulkSize, listen } = DEFAULTS;
  return addCountingOptions(command)
    .option("--collect <list>", `default rows to create (default: ${COLLECTIONS.join(",")})`, collectionList)
    .optionsGroup("SNMP:")
    .option(
      "--listen <addr:port>",
      `where to answer; repeatable (default: ${formatEndpoint(listen)})`,
      repeated(endpoint),
    )
    .option("--community <name>", "read access (default: public, on loopback only)", nonEmpty)
    .option("--write-community <name>", "read and write access", nonEmpty)
    .option(
      "--max-bulk-size <octets>",
      "size of a GETBULK reply",
      wholeNumber(MIN_MESSAGE_SIZE, MAX_MESSAGE_SIZE),
      maxBulkSize,
    )
    .option("--max-control-rows <n>", "row limit of each control table", wholeNumber(1, 65_535), maxControlRows)
    .option(
      "--reclaim-after <seconds>",
      "life of a row left underCreation",
      wholeNumber(1, 86_400),
      reclaimAfterSeconds,
    )
    .optionsGroup("Options:")
    .addOption(new Option("--log-level <level>", "least severe to log").choices(LOG_LEVELS).default("info"))
    .addOption(new Option("--log-format <format>", "of standard error").choices(LOG_FORMATS).default("text"))
    .option("--state-dir <dir>", "accepted; this version saves no state")
    .addOption(new Option("--http <off>", "accepted; this version has no web page").choices(["off"]));
}

/** The well-known names are given only to those who are on this machine. */
function communitiesOf(options: ServingOptions, listen: readonly Endpoint[], defaultWrite?: string): Community[] {
  const exposed = listen.find((each) => !isLoopback(each));
  const read = options.community ?? (exposed ? undefined : "public");
  const write = options.writeCommunity ?? (exposed ? undefined : defaultWrite);
  if (exposed && read === undefined && write === undefined) {
    throw new UsageFailure(
      `${formatEndpoint(exposed)} is not loopback, so there is no default community (give --community)`,
    );
  }
  return [
    ...(read === undefined ? [] : [{ name: read, access: "read" } as const]),
    ...(write === undefined ? [] : [{ name: write, access: "write" } as const]),
  ];
}

function interrupted(): Promise<void> {
  // Once each: a second signal ends the process the hard way.
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => resolve());
  });
}

async function serve(sources: readonly SourceSpec[], options: ServingOptions, isDemo: boolean): Promise<void> {
  const listen = options.listen ?? [DEFAULTS.listen];
  const communities = communitiesOf(options, listen, isDemo ? "private" : undefined);
  const collect = options.collect ?? COLLECTIONS;
  const probe = new Probe(
    { ...options, sources, listen, communities, collect, reclaimAfterSeconds: options.reclaimAfter },
    createLog(options.logLevel, options.logFormat),
  );
  const run = async (): Promise<void> => {
    await probe.start();
    process.stdout.write(`ready: SNMP on ${probe.endpoints.map(formatEndpoint).join(", ")}\n`);
    if (isDemo) process.stdout.write(demoHints(probe.endpoints[0], options.community === undefined));
    await probe.failed;
  };
  try {
    await Promise.race([interrupted(), run()]);
  } finally {
    await probe.stop();
  }
}

function demoHints(agent: Endpoint, hasDefaultCommunity: boolean): string {
  const absolute = installedPath("mibs");
  const nearby = relative(process.cwd(), absolute) || ".";
  const mibs = nearby.startsWith("..") ? absolute : nearby;
  const community = hasDefaultCommunity && isLoopback(agent) ? "public" : "COMMUNITY";
  const target = `${agent.address.includes(":") ? "udp6:" : ""}${formatEndpoint(agent)}`;
  const options = `-v2c -c ${community} -M ${/^[\w./-]+$/.test(mibs) ? mibs : JSON.stringify(mibs)} -m ALL ${target}`;
  return `\nIn another terminal, try:\n\n  snmpwalk ${options} etherStatsTable\n  snmptable ${options} hostTimeTable\n\n`;
}

export function addServingCommands(program: Command): void {
  const demo = program
    .command("demo")
    .description("count built-in traffic; needs no privileges")
    .option("--speed <factor>", "how fast the traffic runs", positiveNumber, 1);
  addServingOptions(demo).action((options: ServingOptions & { speed: number }) =>
    serve([{ kind: "demo", speed: options.speed }], options, true),
  );

  // The two options share a list, since sources are numbered in the order given.
  const named: { readonly kind: "live" | "file"; readonly name: string }[] = [];
  const source = (kind: "live" | "file") => (name: string) => {
    if (named.some((other) => other.kind === kind && other.name === name && (kind === "live" || name === "-"))) {
      throw new UsageFailure(`${name} is given twice as a source (name it once)`);
    }
    return named.push({ kind, name });
  };
  const run = program
    .command("run")
    .description("watch mirror ports or read capture files, and keep serving the counts")
    .optionsGroup("Sources:")
    .option("-i, --interface <name>", "a network interface; repeatable", source("live"))
    .option("-r, --read <file>", "a pcap, pcapng or ERF file, or - for standard input; repeatable", source("file"))
    .option("--speed <factor>", "replay files at this multiple of their own pace", positiveNumber)
    .option("--loop", "replay files over and over (at --speed 1 unless that is given)")
    .option(
      "--buffer-size <MiB>",
      "the kernel's ring for each interface",
      wholeNumber(1, 1024),
      DEFAULTS.bufferMegabytes,
    );
  addServingOptions(run).action((options: RunOptions) => {
    const { loop, speed = loop ? 1 : undefined } = options;
    if (named.length === 0) throw new UsageFailure("there is nothing to count (give -i INTERFACE or -r FILE)");
    if (speed && named.every(({ kind }) => kind === "live")) {
      throw new UsageFailure("--speed and --loop pace a file, and there is none (give -r FILE, or leave them out)");
    }
    const sources = named.map(({ kind, name }) =>
      kind === "live" ? { kind, name, bufferBytes: options.bufferSize * 2 ** 20 } : { kind, path: name, speed, loop },
    );
    return serve(sources, options, false);
  });
}
