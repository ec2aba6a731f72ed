import type { DataClock } from "../clock/clock.ts";
import type { Pvc } from "../features/atm/circuit-owners.ts";
import type { SflowSettings } from "../features/sflow/sflow-settings.ts";
import type { Policy } from "../snmp/access/policy.ts";
import type { AgentStatistics } from "../snmp/agent/statistics.ts";
import type { ControlContext } from "../snmp/control/behaviour.ts";
import type { Delivery } from "../snmp/notify/sender.ts";
import type { RowMap } from "../snmp/tree/row-sources.ts";
import type { Engine } from "../snmp/usm/engine.ts";
import type { Endpoint } from "../snmp/wire/endpoint.ts";
import type { DataSource } from "./data-source.ts";

/** Where notifications go, by the command line or the config file. */
export interface Destination extends Omit<Delivery, "user"> {
  /** The SNMPv3 user, if it has one. */
  readonly userName?: string;
  /** Whether an event's own community takes the place of this one. */
  readonly yieldsCommunity: boolean;
}

/** A cold one also forgets what managers have set. */
export type Boot = "warmBoot" | "coldBoot";

/** What the probe gives every MIB module. */
export interface FeatureContext extends ControlContext {
  readonly statistics: AgentStatistics;
  readonly policy: Policy;
  readonly engine: Engine;
  readonly dataClock: DataClock;
  /** By ifIndex. */
  readonly sources: RowMap<DataSource>;
  /** For each data table of each control row. It is lowered to fit the memory budget before the first row starts. */
  maxRows: number;
  /** For all capture buffers together, in octets. */
  readonly captureMemory: number;
  readonly pvcs: readonly Pvc[];
  readonly destinations: readonly Destination[];
  /** For each kind of notification. */
  readonly maxNotificationsPerSecond: number;
  readonly sflow: SflowSettings;
  readonly savesState: boolean;
  readonly strictLengths: boolean;
  /** Has the probe start again, once the request that asks for it is answered. */
  restart(boot: Boot): void;
  /** Where the agent answers. */
  ownEndpoint(): Endpoint;
}
