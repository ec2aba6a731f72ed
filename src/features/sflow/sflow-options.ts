import { isIP } from "node:net";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { distinctEndpoints, type Endpoint, isWildcard, parseDestination } from "../../snmp/wire/endpoint.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { duration, largeNumber, size } from "../../text/quantities.ts";
import { BadValue, textType } from "../../text/value-types.ts";
import { chooseAgentAddress } from "./agent-address.ts";
import { DATAGRAM_SIZES, HEADER_SIZES, NO_SFLOW, SFLOW_PORT, type SflowSettings } from "./sflow-settings.ts";

export interface SflowOptions {
  readonly sflow: readonly Endpoint[];
  readonly sflowRate: number;
  readonly sflowInterval: number;
  readonly sflowHeaderSize: number;
  readonly sflowDatagramSize: number;
  readonly sflowAgent?: string;
}

export const SFLOW_DEFAULTS: SflowOptions = {
  sflow: [],
  sflowRate: NO_SFLOW.rate,
  sflowInterval: NO_SFLOW.intervalSeconds,
  sflowHeaderSize: NO_SFLOW.headerSize,
  sflowDatagramSize: NO_SFLOW.datagramSize,
};

const collectorAddress = textType((text): Endpoint => {
  const endpoint = parseDestination(text, SFLOW_PORT);
  if (endpoint?.address.includes("%")) throw new BadValue("give an address without a zone; SFLOW-MIB cannot hold one");
  if (endpoint) return endpoint;
  throw new BadValue("give the collector's IP address and port, such as 192.0.2.9:6343 or [2001:db8::9]:6343");
});

const agentAddress = textType((address) => {
  if (isIP(address) !== 0 && !isWildcard({ address, port: 0 })) return address;
  throw new BadValue("give one IP address of this machine, without a port, such as 192.0.2.5");
});

// biome-ignore format: an option a line
export const SFLOW_OPTIONS: OptionTexts<SflowOptions> = {
  sflow: { group: "sFlow", value: "addr:port", type: collectorAddress, isList: true, help: "send sFlow to this collector; repeatable" },
  sflowRate: { group: "sFlow", value: "n", type: largeNumber(0, INTEGER32_MAX), help: "sample one frame in so many; 0 for none" },
  sflowInterval: { group: "sFlow", value: "seconds", type: duration("seconds", 0, INTEGER32_MAX), help: "between counter samples; 0 for none" },
  sflowHeaderSize: { group: "sFlow", value: "octets", type: size("octets", HEADER_SIZES.min, HEADER_SIZES.max), help: "how much of a sampled frame to send" },
  sflowDatagramSize: { group: "sFlow", value: "octets", type: size("octets", DATAGRAM_SIZES.min, DATAGRAM_SIZES.max), help: "the largest datagram" },
  sflowAgent: { group: "sFlow", value: "addr", type: agentAddress, help: "the probe's address in sFlow and LLDP (default: from --listen)" },
};

export function sflowSettings(options: SflowOptions & { readonly listen: readonly Endpoint[] }): SflowSettings {
  return {
    // A collector that is named twice would count the traffic twice.
    collectors: distinctEndpoints(options.sflow),
    agentAddress: options.sflowAgent ?? chooseAgentAddress(options.listen) ?? NO_SFLOW.agentAddress,
    rate: options.sflowRate,
    intervalSeconds: options.sflowInterval,
    headerSize: options.sflowHeaderSize,
    datagramSize: options.sflowDatagramSize,
  };
}
