import type { DataClock } from "../clock/clock.ts";
import type { AgentStatistics } from "../snmp/agent/statistics.ts";
import type { ControlContext } from "../snmp/control/behaviour.ts";
import type { RowMap } from "../snmp/tree/row-sources.ts";
import type { DataSource } from "./data-source.ts";

/** What the probe gives every MIB module. */
export interface ModuleContext extends ControlContext {
  readonly statistics: AgentStatistics;
  readonly dataClock: DataClock;
  /** By ifIndex. */
  readonly sources: RowMap<DataSource>;
  /** For each data table of each control row. */
  readonly maxRows: number;
}
