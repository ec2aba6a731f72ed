import { type Endpoint, parseDestination } from "../../snmp/wire/endpoint.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { largeNumber } from "../../text/quantities.ts";
import { BadValue, textType } from "../../text/value-types.ts";

export interface ExportOptions {
  readonly ipfix: readonly Endpoint[];
  readonly netflow: readonly Endpoint[];
  readonly exportRate: number;
}

/** A socket with Linux's default buffer holds about 90 full datagrams, so at this rate a collector may pause for 90 ms. */
export const EXPORT_DEFAULTS: ExportOptions = { ipfix: [], netflow: [], exportRate: 1000 };

function collectorAddress(port: number) {
  return textType((text): Endpoint => {
    const endpoint = parseDestination(text, port);
    if (endpoint) return endpoint;
    throw new BadValue(`give the collector's IP address and port, such as 192.0.2.9:${port} or [2001:db8::9]:${port}`);
  });
}

// biome-ignore format: an option a line
export const EXPORT_OPTIONS: OptionTexts<ExportOptions> = {
  ipfix: { group: "IPFIX", value: "addr:port", type: collectorAddress(4739), isList: true, help: "send flows to this collector as IPFIX; repeatable" },
  netflow: { group: "IPFIX", value: "addr:port", type: collectorAddress(2055), isList: true, help: "the same as NetFlow version 9; repeatable" },
  exportRate: { group: "IPFIX", value: "n", type: largeNumber(100, 100_000), help: "datagrams a second for a file or a pipe" },
};
