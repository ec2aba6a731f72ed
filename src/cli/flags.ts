import { type Command, Option } from "commander";
import { DEFAULTS, OPTIONS, type Options } from "../app/config/options.ts";
import { formatEndpoint } from "../snmp/wire/endpoint.ts";
import type { OptionText } from "../text/option-text.ts";
import { flagParser } from "./flag-parser.ts";

export { flagParser };

function defaultText(value: Options[keyof Options]): string {
  if (typeof value !== "object") return value ? String(value) : "";
  return value.map((item) => (typeof item === "object" && "address" in item ? formatEndpoint(item) : item)).join(",");
}

/** Commander is told no defaults, so that what it returns is only what was given, and can override the config file. */
export function addFlags(command: Command, isWanted: (option: OptionText, key: string) => boolean): Command {
  const defaults = new Map(Object.entries(DEFAULTS));
  for (const [key, text] of Object.entries<OptionText>(OPTIONS)) {
    if (!isWanted(text, key)) continue;
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const initial = defaultText(defaults.get(key));
    const option = new Option(
      text.value ? `${flag} <${text.value}>` : flag,
      text.help + (initial && ` (default: ${initial})`),
    );
    const parse = flagParser(text.type);
    if (text.isList) option.argParser((given, earlier: unknown[] = []) => earlier.concat(parse(given)));
    else if (text.value) option.argParser(parse);
    command.addOption(option.helpGroup(`${text.group}:`));
  }
  return command;
}
