// What the extcap commands do.
import { createWriteStream } from "node:fs";
import { Command } from "commander";
import { Failure, UsageFailure } from "../failure.ts";
import { installedVersion } from "../installation.ts";
import { Capture } from "../manager/capture/capture.ts";
import { agentOf, interfacesAnswer, linkTypesAnswer, NOT_CHOSEN, optionsAnswer } from "../manager/extcap/answers.ts";
import { conditionArguments } from "../manager/extcap/capture-filter.ts";
import { install, personalFolders, uninstall } from "../manager/extcap/install.ts";
import { BadValue } from "../text/value-types.ts";
import { type AgentAddress, agentAddress } from "./agent-flags.ts";
import { withSession } from "./agent-session.ts";
import { type CaptureFlags, requestOf } from "./capture-command.ts";
import { ClientRun } from "./client-run.ts";
import { addManagerCommands } from "./manager-commands.ts";
import { warn } from "./messages.ts";

interface FolderFlags {
  readonly folder?: string;
}

const SWITCHES = ["--extcap-interfaces", "--extcap-dlts", "--extcap-config", "--extcap-version", "--capture"];
/** Wireshark's and the script's own. All others are flags of `capture`. */
const NOT_FOR_CAPTURE = /^--(extcap-.*|capture|fifo|agent|known-agent|debug.*|log-.*)$/;

const foldersOf = ({ folder }: FolderFlags): string[] => (folder === undefined ? personalFolders() : [folder]);

export function installExtcap(agents: string[], flags: FolderFlags): void {
  for (const agent of agents) {
    try {
      if (/[{}]/.test(agent)) throw new BadValue("a name has no braces");
      agentAddress.parse(agent);
    } catch (error) {
      throw error instanceof BadValue ? new UsageFailure(`${agent} is no agent: ${error.message}`) : error;
    }
  }
  for (const folder of foldersOf(flags)) process.stdout.write(`installed ${install(folder, agents)}\n`);
  process.stdout.write("Wireshark lists the interface rmon-probe from its next start\n");
}

export function uninstallExtcap(flags: FolderFlags): void {
  const removed = foldersOf(flags).flatMap((folder) => uninstall(folder) ?? []);
  process.stdout.write(removed.map((path) => `removed ${path}\n`).join("") || "it was not installed\n");
}

/** Wireshark writes both `--flag value` and `--flag=value`. */
function pairsOf(words: readonly string[]): [flag: string, value: string][] {
  const pairs: [string, string][] = [];
  for (let at = 0; at < words.length; at++) {
    const [, flag = words[at], value] = /^(--[\w-]+)=(.*)$/s.exec(words[at]) ?? [];
    pairs.push([flag, value ?? (SWITCHES.includes(flag) ? "" : (words[++at] ?? ""))]);
  }
  return pairs;
}

/** Has the declaration of `capture` parse the words, so that both take and refuse the same. */
function parseCapture(agent: string, words: readonly string[]): [AgentAddress, CaptureFlags] {
  const program = new Command().exitOverride().configureOutput({
    outputError(message) {
      throw new UsageFailure(message.replace(/^error: /, "").trim());
    },
  });
  addManagerCommands(program);
  const [command] = program.commands.filter((each) => each.name() === "capture");
  command.action(() => {}).parse([...words, "--", agent], { from: "user" });
  return [command.processedArgs[0], command.opts<CaptureFlags>()];
}

/** Wireshark shows whatever is on standard error as an error, so nothing is said unless something is wrong. */
async function captureTo(fifo: string, host: AgentAddress, flags: CaptureFlags): Promise<void> {
  const run = new ClientRun();
  const pipe = createWriteStream(fifo).on("error", () => {});
  const output = { isPipe: true, start() {}, write: (octets: Uint8Array) => run.write(octets, pipe, fifo) };
  const supervision = { stop: run.stop, abandon: run.abandon, timeoutMs: 1000 * flags.giveUp, warn };
  try {
    await run.catchingSignals(() =>
      withSession(host, flags, (session) => new Capture(session, requestOf(flags), output, supervision).stream()),
    );
  } finally {
    pipe.end();
  }
}

/** What is wrong with a capture filter, as a line, or nothing. */
function judgeFilter(filter: string): string {
  try {
    parseCapture("localhost", conditionArguments(filter));
    return "";
  } catch (error) {
    if (error instanceof Failure) return `${error.message}\n`;
    throw error;
  }
}

export async function runExtcap(words: string[]): Promise<void> {
  const pairs = pairsOf(words);
  const given = new Map(pairs);
  const agents = pairs.flatMap(([flag, value]) => (flag === "--known-agent" ? value : []));
  const knownAgent = agentOf(given.get("--extcap-interface"), agents);
  const [filter, fifo] = [given.get("--extcap-capture-filter"), given.get("--fifo")];
  const answer = (text: string): void => void process.stdout.write(text);

  if (given.has("--extcap-dlts")) return answer(linkTypesAnswer());
  if (given.has("--extcap-config")) return answer(optionsAnswer(knownAgent !== undefined));
  if (!given.has("--capture")) {
    return answer(filter === undefined ? interfacesAnswer(installedVersion(), agents) : judgeFilter(filter));
  }
  const agent = knownAgent ?? given.get("--agent");
  if (!fifo) throw new UsageFailure("--capture needs --fifo (Wireshark calls this command; see extcap install)");
  if (!agent) {
    throw new UsageFailure("give the agent in the interface's options (for tshark: -o extcap.rmon_probe.agent:HOST)");
  }
  const isUnset = (flag: string, value: string): boolean =>
    value === "" ||
    (/^--(auth|priv)$/.test(flag) && value === NOT_CHOSEN) ||
    (/^--(snap|buffer)$/.test(flag) && value === "0");
  const flags = pairs.filter(([flag, value]) => !NOT_FOR_CAPTURE.test(flag) && !isUnset(flag, value));
  await captureTo(fifo, ...parseCapture(agent, [...flags.flat(), ...conditionArguments(filter ?? "")]));
}
