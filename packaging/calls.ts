// The command line as plain data, for the man page and the completions.
import { Command, type Option } from "commander";
import { declareProgram } from "../src/cli/program.ts";

/** What a shell can offer for a value. */
export type ValueKind = "file" | "folder" | "interface" | "other";

export interface Flag {
  /** The short one first, if there is one. */
  readonly names: readonly string[];
  /** What stands for its value; a switch has none. */
  readonly value?: string;
  readonly kind?: ValueKind;
  readonly help: string;
  readonly group: string;
}

export interface Call {
  /** After the program's name. The program itself has none. */
  readonly words: readonly string[];
  readonly usage: string;
  readonly description: string;
  readonly operands: readonly { readonly name: string; readonly help: string }[];
  readonly takesFiles: boolean;
  readonly flags: readonly Flag[];
  readonly subcommands: readonly Call[];
}

function kindOf(value: string, option: Option, command: Command): ValueKind {
  if (/^file\b/.test(value)) return "file";
  if (/^dir\b/.test(value)) return "folder";
  // That of a client command is one of the agent's.
  const isRemote = command.registeredArguments.some((each) => each.name() === "host");
  return option.long === "--interface" && !isRemote ? "interface" : "other";
}

function callOf(command: Command, words: readonly string[]): Call {
  const help = command.createHelp();
  const flags = help.visibleOptions(command).map((option): Flag => {
    const value = /[<[](.+)[>\]]$/.exec(option.flags)?.[1];
    return {
      names: [option.short ?? [], option.long ?? []].flat(),
      value,
      kind: value === undefined ? undefined : kindOf(value, option, command),
      help: help.optionDescription(option),
      group: (option.helpGroupHeading ?? "Options:").replace(/:$/, ""),
    };
  });
  return {
    words,
    usage: command.usage(),
    description: command.description(),
    operands: help
      .visibleArguments(command)
      .map((each) => ({ name: each.name(), help: help.argumentDescription(each) })),
    takesFiles: command.registeredArguments.some((each) => /^files?$/.test(each.name())),
    flags,
    subcommands: help
      .visibleCommands(command)
      .filter((each) => each.name() !== "help")
      .map((each) => callOf(each, [...words, each.name()])),
  };
}

/** The program first, then each command, with those beneath it after it. */
export function allCalls(): Call[] {
  const flatten = (call: Call): Call[] => [call, ...call.subcommands.flatMap(flatten)];
  return flatten(callOf(declareProgram(new Command()), []));
}
