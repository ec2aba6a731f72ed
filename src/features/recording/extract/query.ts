// What to extract, as the command and the API both take it.
import { IpProtocol } from "../../../codec/layers.ts";
import { Failure } from "../../../failure.ts";
import { type Network, parseNetwork } from "../../../snmp/access/network.ts";
import { parseEndTime, parseTime } from "../../../text/parse-time.ts";
import { BadValue, textType, wholeNumber } from "../../../text/value-types.ts";

/** The recording does not have what was asked for. */
export class NotRecorded extends Failure {}

export interface FlowEnd {
  readonly address: Network;
  readonly port: number;
}

export interface FlowQuery {
  readonly protocol: number;
  readonly ends: readonly [FlowEnd, FlowEnd];
}

/** Plain data. A frame must meet each field that is given, and one item of a list that is not empty. */
export interface Query {
  /** In microseconds since 1970. `to` is not included. */
  readonly from?: number;
  readonly to?: number;
  /** The nanoseconds to leave out of the first and of the last microsecond. */
  readonly trim?: { readonly start: number; readonly end: number };
  /** An ifIndex. */
  readonly source?: number;
  /** A string is a name, in lower case. */
  readonly hosts: readonly (Network | string)[];
  readonly ports: readonly number[];
  readonly filter?: string;
  readonly flow?: FlowQuery;
  /** The ID of evidence. */
  readonly evidence?: number;
}

/** As they were typed. */
export interface QueryTexts {
  readonly from?: string;
  readonly to?: string;
  readonly through?: string;
  readonly source?: string;
  readonly host?: string;
  readonly port?: string;
  readonly filter?: string;
  readonly flow?: string;
  readonly evidence?: string;
}

const PROTOCOLS = new Map([
  ["icmp", 1],
  ["tcp", IpProtocol.Tcp],
  ["udp", IpProtocol.Udp],
  ["icmpv6", 58],
  ["sctp", IpProtocol.Sctp],
]);

const port = wholeNumber(0, 65_535);
const rowNumber = wholeNumber(1, 2 ** 31 - 1);

const host = textType((text): Network | string => {
  const network = parseNetwork(text);
  if (network) return network;
  if (/^[\d.]*$|[/:]/.test(text))
    throw new BadValue("give an IP address, a network such as 192.0.2.0/24, or a host's name");
  return text.toLowerCase().replace(/\.$/, "");
});

function parseFlow(text: string): FlowQuery {
  const fields = text.split(",").map((field) => field.trim());
  const endAt = (at: number): FlowEnd | undefined => {
    const address = fields[at].includes("/") ? undefined : parseNetwork(fields[at]);
    return address && { address, port: port.parse(fields[at + 1]) };
  };
  const [one, other] = fields.length === 5 ? [endAt(1), endAt(3)] : [];
  const protocol = /^\d+$/.test(fields[0]) ? Number(fields[0]) : PROTOCOLS.get(fields[0].toLowerCase());
  const isFlow = one && other && one.address.octets.length === other.address.octets.length;
  if (isFlow && protocol !== undefined && protocol <= 255) return { protocol, ends: [one, other] };
  throw new BadValue("give the protocol and both ends, such as tcp,192.0.2.1,40000,192.0.2.2,443, with 0 for no port");
}

/** What a time has beyond its microseconds, if it has more than six decimals. */
function nanosecondsIn(text = ""): number | undefined {
  const decimals = /:\d\d[.,]\d{6}(\d{1,3})/.exec(text)?.[1];
  return decimals === undefined ? undefined : Number(decimals.padEnd(3, "0"));
}

/** `nowUs` is in microseconds since 1970. Throws BadValue, whose message starts with the name of the field. */
export function parseQuery(texts: QueryTexts, nowUs: number): Query {
  const field = <T>(name: keyof QueryTexts, parse: (text: string) => T): T | undefined => {
    try {
      return texts[name] === undefined ? undefined : parse(texts[name]);
    } catch (error) {
      throw error instanceof BadValue ? new BadValue(`${name}: ${error.message}`) : error;
    }
  };
  const list = <T>(name: keyof QueryTexts, parse: (text: string) => T): T[] =>
    field(name, (text) => text.split(",").map((item) => parse(item.trim()))) ?? [];
  const from = field("from", (text) => parseTime(text, nowUs));
  // A flow record's start may have been rounded up, since the timestamps of ERF are binary fractions.
  const isRounded = from !== undefined && texts.flow !== undefined && nanosecondsIn(texts.from) === undefined;
  const start = isRounded ? 500 : (nanosecondsIn(texts.from) ?? 0);
  const toNanoseconds = nanosecondsIn(texts.to) ?? 0;
  const end = toNanoseconds > 0 ? 1000 - toNanoseconds : 999 - (nanosecondsIn(texts.through) ?? 999);
  const after = (text: string): number => parseEndTime(text, from === undefined ? undefined : from - 1, nowUs) + 1;
  const to = field("to", (text) => (toNanoseconds > 0 ? after(text) : parseEndTime(text, from, nowUs)));
  const afterLast = field("through", (text) => {
    if (to !== undefined) throw new BadValue("give one end of the range, not two");
    return after(text);
  });
  return {
    from: isRounded ? from - 1 : from,
    to: to ?? afterLast,
    trim: start + end > 0 ? { start, end } : undefined,
    source: field("source", rowNumber.parse),
    hosts: list("host", host.parse),
    ports: list("port", port.parse),
    filter: texts.filter,
    flow: field("flow", parseFlow),
    evidence: field("evidence", rowNumber.parse),
  };
}
