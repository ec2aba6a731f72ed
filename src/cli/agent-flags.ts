// The argument and the options with which every client command names its agent.
import { isIPv6 } from "node:net";
import type { Command } from "commander";
import { CIPHERS, type Cipher, SNMP_PORT } from "../manager/target.ts";
import { AUTH_NAMES, type AuthName } from "../snmp/usm/algorithms.ts";
import { filePath } from "../text/paths.ts";
import { positiveSeconds } from "../text/quantities.ts";
import { BadValue, oneOf, textType, wholeNumber } from "../text/value-types.ts";
import { flagParser } from "./flags.ts";

const MAX_TIMEOUT = 3600;

export interface AgentAddress {
  readonly host: string;
  readonly port: number;
}

export interface AgentFlags {
  readonly community?: string;
  readonly communityFile?: string;
  readonly user?: string;
  readonly auth?: AuthName;
  readonly authPassword?: string;
  readonly authPasswordFile?: string;
  readonly priv?: Cipher;
  readonly privPassword?: string;
  readonly privPasswordFile?: string;
  readonly context?: string;
  readonly timeout: number;
  readonly retries: number;
}

export const agentAddress = textType((text): AgentAddress => {
  if (isIPv6(text)) return { host: text, port: SNMP_PORT };
  const [, bracketed, plain, port = SNMP_PORT] = /^(?:\[(.+)\]|([^:\s[\]]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (host && Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new BadValue("give a name or an address, with a port unless it is 161, such as probe1:1161 or [::1]:1161");
});

const HOST_HELP = `the agent, as HOST or HOST:PORT; the port is ${SNMP_PORT} by default`;

/** A subcommand whose first argument is the agent. */
export function agentCommand(parent: Command, name: string, description: string): Command {
  return parent.command(name).description(description).argument("<host>", HOST_HELP, flagParser(agentAddress));
}

/** One whose only argument is the agent, which can therefore be left out. */
export function localAgentCommand(parent: Command, name: string, description: string): Command {
  const help = `${HOST_HELP} (default: the probe on this machine)`;
  return parent.command(name).description(description).argument("[host]", help, flagParser(agentAddress));
}

export function addAgentFlags(command: Command): Command {
  return command
    .optionsGroup("SNMP:")
    .option("-c, --community <name>", "for SNMPv2c (default: $RMON_PROBE_COMMUNITY, or public)")
    .option("--community-file <file>", "read the community from a file", flagParser(filePath))
    .option("-u, --user <name>", "use SNMPv3, as this user")
    .option("--auth <protocol>", `${AUTH_NAMES.join(", ")} (default: sha256)`, flagParser(oneOf(AUTH_NAMES)))
    .option("--auth-password <text>", "(default: $RMON_PROBE_AUTH_PASSWORD)")
    .option("--auth-password-file <file>", "read it from a file", flagParser(filePath))
    .option("--priv <protocol>", `${CIPHERS.join(", ")} (default: aes128)`, flagParser(oneOf(CIPHERS)))
    .option("--priv-password <text>", "(default: $RMON_PROBE_PRIV_PASSWORD)")
    .option("--priv-password-file <file>", "read it from a file", flagParser(filePath))
    .option("--context <name>", "the SNMPv3 context")
    .option("--timeout <seconds>", "how long to wait for each answer", flagParser(positiveSeconds(MAX_TIMEOUT)), 2)
    .option("--retries <n>", "how often to ask again", flagParser(wholeNumber(0, 100)), 2);
}
