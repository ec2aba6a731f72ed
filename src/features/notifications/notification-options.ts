import type { Delivery } from "../../snmp/notify/sender.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { nonEmpty, receiverAddress, wholeNumber } from "../../text/value-types.ts";

export interface TrapOptions {
  readonly trapTo: readonly Endpoint[];
  readonly trapCommunity: string;
  readonly maxNotifications: number;
}

export const TRAP_DEFAULTS: TrapOptions = { trapTo: [], trapCommunity: "public", maxNotifications: 20 };

// biome-ignore format: an option a line
export const TRAP_OPTIONS: OptionTexts<TrapOptions> = {
  trapTo: { group: "Notifications", value: "addr:port", type: receiverAddress, isList: true, help: "send SNMPv2c traps there; repeatable" },
  trapCommunity: { group: "Notifications", value: "name", type: nonEmpty, help: "for traps whose event has no community" },
  maxNotifications: { group: "Notifications", value: "n", type: wholeNumber(1, 10_000), help: "sent per second, of each kind" },
};

/** An entry of the config file's `notify`. */
export interface NotificationReceiver {
  readonly address: Endpoint;
  readonly type?: Destination["kind"];
  readonly community?: string;
  readonly user?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly retries?: number;
}

/** Where notifications go, by the command line or the config file. */
export interface Destination extends Omit<Delivery, "user"> {
  /** The SNMPv3 user, if it has one. */
  readonly userName?: string;
  /** Whether an event's own community overrides this one. */
  readonly yieldsCommunity: boolean;
}

function destinationOf(
  { address, type = "trap", community, user, timeout = 5, retries = 3 }: NotificationReceiver,
  options: TrapOptions,
): Destination {
  return {
    to: address,
    kind: type,
    community: Buffer.from(community ?? options.trapCommunity),
    userName: user,
    yieldsCommunity: community === undefined,
    timeoutMs: 1000 * timeout,
    retries,
  };
}

export function destinationsOf(options: TrapOptions, notify: readonly NotificationReceiver[]): Destination[] {
  const receivers = [...options.trapTo.map((address) => ({ address })), ...notify];
  return receivers.map((receiver) => destinationOf(receiver, options));
}

export interface NotificationSettings extends Pick<TrapOptions, "maxNotifications"> {
  readonly destinations: readonly Destination[];
}
