// What an extcap program prints when Wireshark asks for its interfaces, their link types and their options (extcap(4)).
import { AUTH_NAMES } from "../../snmp/usm/algorithms.ts";
import { CIPHERS } from "../target.ts";

/** The interface whose agent is one of its options. */
const ANY_AGENT = "rmon-probe";

interface Field {
  readonly call: string;
  readonly display: string;
  readonly type: "string" | "password" | "unsigned" | "fileselect" | "selector";
  readonly group: string;
  readonly tooltip?: string;
  readonly choices?: readonly string[];
}

/** Wireshark always passes the value of a selector, so this one stands for none. */
export const NOT_CHOSEN = "default";

// biome-ignore format: a field a line
const FIELDS: readonly Field[] = [
  { call: "agent", display: "Agent", type: "string", group: "Agent", tooltip: "HOST or HOST:PORT" },
  { call: "interface", display: "Interface", type: "string", group: "Agent", tooltip: "An ifIndex, ifName or ifDescr; by default the first that the agent watches" },
  { call: "community", display: "Write community", type: "password", group: "Agent", tooltip: "For SNMPv2c" },
  { call: "community-file", display: "File with the community", type: "fileselect", group: "Agent" },
  { call: "snap", display: "Snap length", type: "unsigned", group: "Agent", tooltip: "Keep only so many octets of each frame" },
  { call: "buffer", display: "Buffer (KiB)", type: "unsigned", group: "Agent", tooltip: "The size of the buffer to ask the agent for" },
  { call: "user", display: "User", type: "string", group: "SNMPv3" },
  { call: "auth", display: "Authentication", type: "selector", group: "SNMPv3", choices: [NOT_CHOSEN, ...AUTH_NAMES] },
  { call: "auth-password", display: "Authentication password", type: "password", group: "SNMPv3" },
  { call: "auth-password-file", display: "File with that password", type: "fileselect", group: "SNMPv3" },
  { call: "priv", display: "Privacy", type: "selector", group: "SNMPv3", choices: [NOT_CHOSEN, ...CIPHERS] },
  { call: "priv-password", display: "Privacy password", type: "password", group: "SNMPv3" },
  { call: "priv-password-file", display: "File with that password", type: "fileselect", group: "SNMPv3" },
  { call: "context", display: "Context", type: "string", group: "SNMPv3" },
];

function sentence(kind: string, fields: Readonly<Record<string, string | number | undefined>>): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `${kind} ${given.map(([key, value]) => `{${key}=${value}}`).join("")}\n`;
}

/** Wireshark takes a name with a colon for a remote interface of its own. */
function interfaceOf(agent: string): string {
  return `${ANY_AGENT}-${agent.replace(/[^\w.-]+/g, "-")}`;
}

/** Which of the agents that were named at the installation an interface stands for. */
export function agentOf(name: string | undefined, agents: readonly string[]): string | undefined {
  return agents.find((agent) => interfaceOf(agent) === name);
}

export function interfacesAnswer(version: string, agents: readonly string[]): string {
  return [
    sentence("extcap", { version }),
    sentence("interface", { value: ANY_AGENT, display: "RMON remote capture" }),
    ...agents.map((agent) => sentence("interface", { value: interfaceOf(agent), display: `RMON agent ${agent}` })),
  ].join("");
}

export function linkTypesAnswer(): string {
  return sentence("dlt", { number: 1, name: "EN10MB", display: "Ethernet" });
}

export function optionsAnswer(hasAgent: boolean): string {
  const fields = FIELDS.filter(({ call }) => !(hasAgent && call === "agent"));
  const sentences = fields.flatMap(({ call, choices = [], ...field }, number) => [
    sentence("arg", { number, call: `--${call}`, ...field, required: call === "agent" ? "true" : undefined }),
    ...choices.map((value) =>
      sentence("value", { arg: number, value, display: value, default: String(value === NOT_CHOSEN) }),
    ),
  ]);
  return sentences.join("");
}
