import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";

export const SFLOW_PORT = 6343;

/** In octets. The least is an Ethernet header. */
export const HEADER_SIZES = { min: 14, max: 1024, default: 128 };
/** In octets. The least holds a counter sample; the most is what UDP carries over IPv4. */
export const DATAGRAM_SIZES = { min: 256, max: 65_507, default: 1400 };

/** What the command line and the config file say about sFlow. All but the agent address is for `collectors`. */
export interface SflowSettings {
  /** Each gets a permanent receiver, and a sampler and a poller on every source. */
  readonly collectors: readonly Endpoint[];
  readonly agentAddress: string;
  readonly rate: number;
  readonly intervalSeconds: number;
  readonly headerSize: number;
  readonly datagramSize: number;
}

export const NO_SFLOW: SflowSettings = {
  collectors: [],
  agentAddress: "127.0.0.1",
  rate: 1000,
  intervalSeconds: 20,
  headerSize: HEADER_SIZES.default,
  datagramSize: DATAGRAM_SIZES.default,
};

export interface SflowContext extends FeatureContext {
  readonly sflow: SflowSettings;
}
