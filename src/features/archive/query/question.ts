// What can be asked of the archive. The command, the API and the library all give it as text, by the same names.
import { formatIp } from "../../../codec/ip-address.ts";
import { parseNetwork } from "../../../snmp/access/network.ts";
import { parseEndTime, parseTime } from "../../../text/parse-time.ts";
import { BadValue, oneOf, textType, type ValueType, wholeNumber } from "../../../text/value-types.ts";
import { protocolName } from "../../flows/flow-text.ts";

// biome-ignore format: a record's keys, its names, and the two that stand for both of its ends
export const KEYS = [
  "source", "vlan", "dscp", "protocol", "client", "clientPort", "server", "serverPort",
  "application", "applicationSource", "serverName", "service", "clientName", "endReason",
  "host", "conversation",
] as const;
export type Key = (typeof KEYS)[number];

/** In a filter by application or service, this stands for the records that have none. */
export const NONE = "(none)";

const LONGEST_NAME = 255;

/** An address is in its shortest form, and a name in lower case. */
export interface HostFilter {
  readonly kind: "address" | "network" | "name";
  readonly text: string;
}

export interface Filters {
  readonly host?: HostFilter;
  readonly client?: HostFilter;
  readonly server?: HostFilter;
  readonly application?: string;
  readonly service?: string;
  readonly port?: number;
  readonly protocol?: number;
  readonly source?: number;
  readonly vlan?: number;
  readonly dscp?: number;
}

/** Times are microseconds since 1970. The start is included, and the end is not. */
export interface Question {
  readonly fromUs?: number;
  readonly toUs?: number;
  readonly filters: Filters;
}

const name = textType((text) => {
  if (text === "" || text.length > LONGEST_NAME) throw new BadValue(`give 1 to ${LONGEST_NAME} characters`);
  return text.toLowerCase();
});

const host = textType((text): HostFilter => {
  const network = parseNetwork(text);
  if (network) {
    const isAddress = network.prefixLength === 8 * network.octets.length;
    return isAddress ? { kind: "address", text: formatIp(network.octets) } : { kind: "network", text };
  }
  if (/^[\d.]+(\/|$)|:.*:/.test(text)) {
    throw new BadValue("give an address such as 192.0.2.7, a network such as 192.0.2.0/24, or a name");
  }
  return { kind: "name", text: name.parse(text) };
});

const protocol = textType((text) => {
  for (let number = 0; number <= 255; number++) {
    if (text === String(number) || text.toLowerCase() === protocolName(number)) return number;
  }
  throw new BadValue("give a number from 0 to 255, or a name such as tcp, udp or icmp");
});

interface FilterText<T> {
  readonly type: ValueType<T>;
  readonly help: string;
}

export const FILTERS: { readonly [Name in keyof Required<Filters>]: FilterText<NonNullable<Filters[Name]>> } = {
  host: { type: host, help: "either end is this address, network or name" },
  client: { type: host, help: "the same for the client" },
  server: { type: host, help: "the same for the server" },
  application: { type: name, help: "such as tls or dns" },
  service: { type: name, help: "such as YouTube or example.com" },
  port: { type: wholeNumber(0, 65_535), help: "either end has this port" },
  protocol: { type: protocol, help: "such as tcp or 17" },
  source: { type: wholeNumber(1, 2 ** 31 - 1), help: "the source with this ifIndex" },
  vlan: { type: wholeNumber(1, 4095), help: "a VLAN ID" },
  dscp: { type: wholeNumber(0, 63), help: "a DSCP, as a number" },
};

export const QUESTION_PARAMETERS = ["from", "to", ...Object.keys(FILTERS)];

export const keyList = textType((text) => [...new Set(text.split(",").map((each) => oneOf(KEYS).parse(each.trim())))]);

/** Its message is the fix. */
export class BadParameter extends Error {
  constructor(
    readonly parameter: string,
    message: string,
  ) {
    super(message);
  }
}

export type Given = (parameter: string) => string | undefined;

/** Throws BadParameter. */
export function parameter<T>(given: Given, name: string, type: Pick<ValueType<T>, "parse">): T | undefined {
  const text = given(name);
  try {
    return text === undefined ? undefined : type.parse(text);
  } catch (error) {
    throw error instanceof BadValue ? new BadParameter(name, error.message) : error;
  }
}

/** Throws BadParameter. */
export function parseQuestion(given: Given, nowUs = 1000 * Date.now()): Question {
  const fromUs = parameter(given, "from", { parse: (text) => parseTime(text, nowUs) });
  const toUs = parameter(given, "to", { parse: (text) => parseEndTime(text, fromUs, nowUs) });
  const filters = Object.entries<FilterText<unknown>>(FILTERS).flatMap(([name, { type }]) => {
    const value = parameter(given, name, type);
    return value === undefined ? [] : [[name, value]];
  });
  return { fromUs, toUs, filters: Object.fromEntries(filters) };
}
