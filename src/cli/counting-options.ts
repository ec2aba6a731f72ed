import { type Command, Option } from "commander";
import { MAX_ROW_LIMIT } from "../memory/table-layout.ts";
import { DEFAULTS, type Settings } from "../probe/settings.ts";
import { wholeNumber } from "./arguments.ts";

export type CountingOptions = Pick<Settings, "fcs" | "strictLengths" | "filter" | "maxRows">;

/** The options of every command that counts frames. */
export function addCountingOptions(command: Command): Command {
  return command
    .optionsGroup("Counting:")
    .option("--filter <expression>", "count only the frames that match a tcpdump expression")
    .addOption(
      new Option("--fcs <mode>", "whether frames end in their FCS")
        .choices(["auto", "present", "absent"])
        .default("auto"),
    )
    .option("--strict-lengths", "count every frame over 1518 octets as bad, as RFC 2819 does", false)
    .option("--max-rows <n>", "row limit of each table", wholeNumber(1, MAX_ROW_LIMIT), DEFAULTS.maxRows);
}
