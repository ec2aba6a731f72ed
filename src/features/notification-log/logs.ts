import type { Clock } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { PassiveRow } from "../../snmp/control/passive-rows.ts";
import type { Notification } from "../../snmp/notify/messages.ts";
import { UNSIGNED32_MAX } from "../../snmp/smi/syntax.ts";
import { NumberedLog } from "../../snmp/tree/numbered-log.ts";
import { type Stored, stored } from "../../snmp/tree/serve.ts";
import { type FilterProfiles, passes } from "../notifications/filter-profiles.ts";
import { DEFAULT_AGE_OUT_MINUTES, logControl } from "./notification-log-mib.ts";

/** For all logs together, whatever nlmConfigGlobalEntryLimit says. */
const MAX_ENTRIES = 10_000;
const ENTRY_OCTETS = 2048;

export interface LogEntry extends Notification {
  /** Orders entries across logs. */
  readonly serial: number;
  /** On the data clock, and in milliseconds since 1970. */
  readonly time: number;
  readonly date: number;
}

class Log extends PassiveRow<RowValues<typeof logControl>> {
  readonly entries = new NumberedLog<LogEntry>(UNSIGNED32_MAX);
  logged = 0;
  bumped = 0;
}

/** The named logs, and the limits on them. */
export class Logs {
  readonly rows: ControlRows<typeof logControl, Log>;
  readonly entryLimit: Stored<null, number> = stored(0, () => this.enforceLimits());
  readonly ageOutMinutes: Stored<null, number> = stored(DEFAULT_AGE_OUT_MINUTES);
  logged = 0;
  bumped = 0;
  private readonly clock: Clock;

  constructor(
    context: FeatureContext,
    private readonly profiles: FilterProfiles,
  ) {
    this.clock = context.dataClock;
    this.rows = new ControlRows(logControl, context, {
      isPermanent: ([nameLength]) => nameLength === 0,
      memory: () => ({ units: { wanted: 1, octetsEach: MAX_ENTRIES * ENTRY_OCTETS, pool: "notification logs" } }),
      activate: (values, _, index) => new Log(values, index, () => this.enforceLimits()),
      read: {
        operStatus(log) {
          if (log?.values.adminStatus !== "enabled") return "disabled";
          return profiles.named(log.values.filterName).length > 0 ? "operational" : "noFilter";
        },
      },
    });
  }

  add(notification: Notification, time: number): void {
    for (const log of this.rows.activities()) {
      const { adminStatus, filterName } = log.values;
      if (adminStatus !== "enabled" || !passes(this.profiles.named(filterName), notification)) continue;
      log.entries.add({ ...notification, serial: ++this.logged, time, date: Date.now() });
      log.logged++;
    }
    this.enforceLimits();
  }

  /** A log's entries. Expired entries are dropped lazily here, so that no timer is needed. */
  entriesOf({ entries }: Log): NumberedLog<LogEntry> {
    const ageOutMs = this.ageOutMinutes.get(null) * 60_000;
    const now = this.clock.now();
    while (ageOutMs > 0 && entries.size > 0 && now - entries.at(0).time >= ageOutMs) entries.trim(entries.size - 1);
    return entries;
  }

  private enforceLimits(): void {
    const logs = this.rows.activities();
    for (const log of logs) this.bump(log, Math.min(this.entriesOf(log).size, log.values.entryLimit || MAX_ENTRIES));
    const limit = Math.min(this.entryLimit.get(null) || MAX_ENTRIES, MAX_ENTRIES);
    for (let total = logs.reduce((sum, { entries }) => sum + entries.size, 0); total > limit; total--) {
      const oldest = logs
        .filter(({ entries }) => entries.size > 0)
        .reduce((a, b) => (a.entries.at(0).serial < b.entries.at(0).serial ? a : b));
      this.bump(oldest, oldest.entries.size - 1);
    }
  }

  private bump(log: Log, size: number): void {
    const count = log.entries.trim(size);
    log.bumped += count;
    this.bumped += count;
  }
}
