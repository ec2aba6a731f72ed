// Declares the client commands. What they do is loaded only when one of them runs.
import { type Command, Option } from "commander";
import { MEASURE_NAMES, SUBJECT_NAMES } from "../manager/top/measures.ts";
import { INTEGER32_MAX } from "../snmp/smi/syntax.ts";
import { filePath } from "../text/paths.ts";
import { duration, largeNumber, positiveSeconds, size } from "../text/quantities.ts";
import { BadValue, oneOf, textType, wholeNumber } from "../text/value-types.ts";
import { addAgentFlags, agentCommand, localAgentCommand } from "./agent-flags.ts";
import { addConditionFlags } from "./condition-flags.ts";
import { flagParser } from "./flags.ts";

const from = (min: number, max: number): ((text: string) => number) => flagParser(wholeNumber(min, max));
const seconds = (min: number, max: number): ((text: string) => number) => flagParser(duration("seconds", min, max));
const choice = <const Word extends string>(...words: Word[]): ((text: string) => Word) => flagParser(oneOf(words));

/** Both it and its neighbours have a magnitude of 64 bits at most. */
const threshold = textType((text): bigint => {
  const [, digits, decimals = "", prefix] = /^(-?\d+(?:_\d{3})*)(?:\.(\d+))?([kKMGT]?)$/.exec(text) ?? [];
  const places = 3 * ["", "K", "M", "G", "T"].indexOf(prefix?.toUpperCase());
  const value = decimals.length <= places && BigInt(digits.replaceAll("_", "") + decimals.padEnd(places, "0"));
  if (typeof value === "bigint" && value < 2n ** 64n - 1n && -value < 2n ** 64n - 1n) return value;
  throw new BadValue("give a whole number within 64 bits, such as 5000 or 1.5M");
});

const shortText = textType((text) => {
  if (Buffer.byteLength(text) > 127) throw new BadValue("give at most 127 octets");
  return text;
});

function addFormatFlags(command: Command): Command {
  return command.option("--json", "print JSON").addOption(new Option("--csv", "print CSV").conflicts("json"));
}

function addWatchFlags(command: Command): Command {
  return command
    .option("-i, --interface <name>", "an ifIndex, ifName or ifDescr (default: the first that the agent watches)")
    .option("--give-up <seconds>", "how long to wait for an agent that stops answering", seconds(0, INTEGER32_MAX), 60);
}

function addTop(program: Command): void {
  const top = localAgentCommand(program, "top", "show the top talkers of any RMON agent, live")
    .option("--of <what>", `what to rank: ${SUBJECT_NAMES.join(", ")}`, choice(...SUBJECT_NAMES), "mac")
    .option(
      "--by <measure>",
      `${MEASURE_NAMES.join(", ")} (default: out-octets for hosts, else octets)`,
      choice(...MEASURE_NAMES),
    )
    .option("-n, --top <n>", "how many to list", from(1, 65_535), 20)
    .option("--interval <seconds>", "how long each ranking covers", seconds(1, 86_400), 2)
    .option("--count <n>", "stop after so many rankings", from(1, INTEGER32_MAX))
    .option("--json", "print a line of JSON for each ranking");
  addAgentFlags(addWatchFlags(top)).action(async (host, flags) => {
    const command = await import("./top-command.ts");
    await (host ? command.top(host, flags) : (await import("./local-agent.ts")).withLocalAgent(flags, command.top));
  });
}

function addCapture(program: Command): void {
  const capture = agentCommand(program, "capture", "capture frames on any RMON agent, and write them as pcapng")
    .option("-w, --write <file>", "where to write; - is standard output", flagParser(filePath), "-")
    .option("--count <n>", "stop after so many frames", flagParser(largeNumber(1, Number.MAX_SAFE_INTEGER)))
    .option("--duration <seconds>", "stop after so long", flagParser(positiveSeconds()))
    .option("--snap <octets>", "keep only the start of each frame", flagParser(size("octets", 14, 65_535)))
    .option(
      "--buffer <KiB>",
      "the size of the buffer to ask the agent for",
      flagParser(size("KiB", 1, INTEGER32_MAX >> 10)),
      6144,
    );
  addAgentFlags(addConditionFlags(addWatchFlags(capture))).action(async (host, flags) =>
    (await import("./capture-command.ts")).capture(host, flags),
  );
}

function addAlarm(program: Command): void {
  const load = (): Promise<typeof import("./alarm-commands.ts")> => import("./alarm-commands.ts");
  const alarm = program.command("alarm").description("add, list and remove the alarms of any RMON agent");
  const existingEvent = new Option("--event <index>", "fire this event, in place of a new one")
    .argParser(from(1, 65_535))
    .conflicts(["action", "description", "eventCommunity"]);
  const add = agentCommand(alarm, "add", "watch a number, and fire an event when it crosses a threshold")
    .argument("<variable>", "such as etherStatsBroadcastPkts.1, or a numeric OID")
    .option("--rising <n>", "fire at this value or above", flagParser(threshold))
    .option("--falling <n>", "fire at this value or below", flagParser(threshold))
    .option("--interval <seconds>", "the sampling period", seconds(1, INTEGER32_MAX), 60)
    .option("--sample <type>", "delta or absolute (default: delta for a counter)", choice("delta", "absolute"))
    .option(
      "--startup <way>",
      "what the first sample can fire: rising, falling or both",
      choice("rising", "falling", "both"),
    )
    .option("--action <action>", "log, trap or both (default: both)", choice("log", "trap", "both"))
    .option("--description <text>", "of the event (default: the variable)", flagParser(shortText))
    .option("--event-community <name>", "the community of the event's traps", flagParser(shortText))
    .addOption(existingEvent);
  addAgentFlags(add).action(async (host, variable, flags) => (await load()).add(host, variable, flags));
  const list = addFormatFlags(agentCommand(alarm, "list", "list the alarms, with their latest values"));
  addAgentFlags(list).action(async (host, flags) => (await load()).list(host, flags));
  const remove = agentCommand(alarm, "remove", "remove alarms, and the events that were made for them");
  addAgentFlags(remove.argument("<id...>", "as in the list, such as 3 or hc3")).action(async (host, ids, flags) =>
    (await load()).remove(host, ids, flags),
  );
}

function addShow(program: Command): void {
  const show = agentCommand(program, "show", "print a table of any RMON agent")
    .argument("[table]", "such as etherStatsTable; without it, the tables that have rows are listed")
    .option("--columns <list>", "only these columns, with commas between them")
    .option("--limit <n>", "only the first so many rows", from(1, Number.MAX_SAFE_INTEGER));
  addAgentFlags(addFormatFlags(show)).action(async (host, table, flags) =>
    (await import("./show-command.ts")).show(host, table, flags),
  );
}

export function addManagerCommands(program: Command): void {
  addTop(program);
  addCapture(program);
  addAlarm(program);
  addShow(program);
}
