// Declares `setup`. What it does is loaded only when it runs.
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { SERVICE_CONFIG } from "../app/config/service-paths.ts";
import { type Choices, optionText, PASSED_OPTIONS, pollers, V3 } from "../app/setup/choices.ts";
import { AUTH_NAMES, type AuthName } from "../snmp/usm/algorithms.ts";
import { filePath } from "../text/paths.ts";
import { nonEmpty, oneOf, textType } from "../text/value-types.ts";
import { flagParser } from "./flags.ts";

interface SetupFlags {
  readonly config: string;
  readonly interface?: readonly string[];
  readonly poller?: readonly string[];
  readonly auth: AuthName;
}

/** Where `run` has another meaning or default. */
const OWN_HELP: Readonly<Record<string, string>> = {
  listen: "where to answer pollers; repeatable (default: 0.0.0.0:161)",
  http: "where to serve the web page; off loopback it gets a token (default: 127.0.0.1:8161)",
  stateDir: "where rows are saved (default: the service's /var/lib/rmon-probe)",
};

function collecting<T>(parse: (text: string) => T | T[]): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => earlier.concat(parse(text));
}

export function addSetupCommand(program: Command): void {
  const setup = program
    .command("setup")
    .description("write a config file with fresh secrets; without -i, it asks")
    .option("--config <file>", "the file to write; the secrets go beside it", flagParser(filePath), SERVICE_CONFIG)
    .option(
      "-i, --interface <name>",
      "the mirror port, or A,B for the two ports of a tap; repeatable",
      collecting(flagParser(nonEmpty)),
    )
    .option(
      "--poller <who>",
      "v3 for an SNMPv3 user, an address or network for an SNMPv2c community, or none; repeatable (default: v3)",
      collecting<string>(flagParser(pollers)),
    )
    .option("--auth <protocol>", "that user's hash; Perl's pollers need sha1", flagParser(oneOf(AUTH_NAMES)), "sha256");

  const options = new Map<string, string[]>();
  for (const [key, { value, help, isList }] of PASSED_OPTIONS) {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <${value}>`;
    const parse = flagParser(textType((text) => optionText(key, text)));
    const keep = (text: string): unknown => options.set(key, [...((isList && options.get(key)) || []), parse(text)]);
    setup.addOption(new Option(flag, OWN_HELP[key] ?? help).argParser(keep));
  }

  setup.action(async ({ config, interface: interfaces = [], poller, auth }: SetupFlags) => {
    const given: Choices = { config: resolve(config), interfaces, pollers: poller ?? [V3], auth, options };
    await (await import("./setup-run.ts")).setUp(given, poller !== undefined);
  });
}
