// rmon-probe(1), in the macros of man(7).

import { SERVICE_CONFIG, SERVICE_STATE } from "../src/app/config/service-paths.ts";
import type { Call, Flag } from "./calls.ts";

/** A line that starts with a dot or a quote would be a request. */
function roff(text: string): string {
  return text
    .replaceAll("\\", "\\e")
    .replaceAll("-", "\\-")
    .replace(/^[.']/gm, "\\&$&")
    .replace(/[^\0-~]/gu, (char) => `\\[u${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`)
    .replace(/,(?=\S)/g, ",\\:");
}

const bold = (text: string): string => `\\fB${roff(text)}\\fR`;
const italic = (text: string): string => `\\fI${roff(text)}\\fR`;
const entry = (term: string, text: string): string[] => [".TP", term, roff(text)];

function flagEntry({ names, value, help }: Flag): string[] {
  return entry(names.map(bold).join(", ") + (value ? ` ${italic(value)}` : ""), help);
}

function commandSection({ words, usage, description, operands, flags }: Call): string[] {
  const own = flags.filter(({ names }) => !names.includes("--help"));
  const groups = [...new Set(own.map(({ group }) => group))];
  return [
    `.SS "${roff(`rmon-probe ${words.join(" ")} ${usage}`)}"`,
    roff(`${description[0].toUpperCase()}${description.slice(1)}.`),
    ...operands.flatMap(({ name, help }) => entry(italic(name), help)),
    ...groups.flatMap((group) => [
      ...(groups.length > 1 ? [".PP", roff(`${group}:`)] : []),
      ...own.filter((flag) => flag.group === group).flatMap(flagEntry),
    ]),
  ];
}

export function manPage([program, ...commands]: readonly Call[], version: string, date: Date): string {
  return `${[
    `.TH RMON\\-PROBE 1 ${date.toISOString().slice(0, 10)} "rmon\\-probe ${roff(version)}" "User Commands"`,
    ".nh",
    ".ad l",
    ".SH NAME",
    "rmon\\-probe \\- count the traffic of a mirror port or a capture file, and serve it over SNMP",
    ".SH SYNOPSIS",
    `${bold("rmon-probe")} ${italic("command")} [${italic("options")}]`,
    ".SH DESCRIPTION",
    roff(program.description),
    `To make a service of it, run ${bold("sudo rmon-probe setup")}. To try it, run ${bold("rmon-probe demo")}.`,
    ".SH OPTIONS",
    ...program.flags.flatMap(flagEntry),
    ".SH COMMANDS",
    ...commands.flatMap(commandSection),
    '.SH "EXIT STATUS"',
    "0 for success, 1 for a failure, 2 for a wrong call, and 129 after SIGHUP.",
    ".SH FILES",
    ...entry(italic(SERVICE_CONFIG), "The settings of the service."),
    ...entry(italic(SERVICE_STATE), "Its saved state and data."),
    ...entry(italic("/usr/share/rmon-probe"), "The MIBs, and files for Zabbix, Prometheus and Grafana."),
    '.SH "SEE ALSO"',
    `The manual, which starts at ${italic("/usr/share/doc/rmon-probe/README.md")}.`,
  ].join("\n")}\n`;
}
