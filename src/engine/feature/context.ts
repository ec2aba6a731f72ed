import type { DataClock } from "../../clock/clock.ts";
import type { Policy } from "../../snmp/access/policy.ts";
import type { AgentStatistics } from "../../snmp/agent/statistics.ts";
import type { ControlContext } from "../../snmp/control/behaviour.ts";
import type { MibModule } from "../../snmp/smi/declaration.ts";
import type { RowMap } from "../../snmp/tree/row-sources.ts";
import type { Engine } from "../../snmp/usm/engine.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";
import type { DataSource } from "../data-source.ts";

/** A cold one also forgets what managers have set. */
export type Boot = "warmBoot" | "coldBoot";

/** A feature's own file in the state folder, which only the probe's user can read. */
export interface StateFile {
  readonly path: string;
  /** Undefined if there is none yet. Throws the system's error. */
  read(): string | undefined;
  /** Replaces it atomically. */
  write(text: string): Promise<void>;
}

/** What the probe gives every feature. */
export interface FeatureContext extends ControlContext {
  readonly statistics: AgentStatistics;
  readonly policy: Policy;
  readonly engine: Engine;
  readonly dataClock: DataClock;
  /** By ifIndex. */
  readonly sources: RowMap<DataSource>;
  /** For each data table of each control row. It is lowered to fit the memory budget before the first row starts. */
  maxRows: number;
  /** What `maxRows` has been divided by to fit the budget, if it has. */
  rowLimitDivisor?: number;
  /** Every module that the probe serves. */
  readonly mibs: readonly MibModule[];
  readonly savesState: boolean;
  /** Gives nothing if the probe has no state folder. */
  stateFile?(name: string): StateFile | undefined;
  readonly strictLengths: boolean;
  /** Has the probe start again, once the request that asks for it is answered. */
  restart(boot: Boot): void;
  /** Where the agent answers. */
  ownEndpoint(): Endpoint;
}

/** Below this, a table's fixed costs outweigh its rows. */
export const LEAST_ROWS = 1024;

/** The row limit of a table with large rows, which holds `most` at best. It shrinks with the others to fit the budget. */
export function smallRowLimit({ maxRows, rowLimitDivisor = 1 }: FeatureContext, most: number): number {
  return Math.min(maxRows, Math.max(Math.ceil(most / rowLimitDivisor), LEAST_ROWS));
}
