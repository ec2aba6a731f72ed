import { toTicks } from "../../../clock/clock.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import type { View } from "../../../snmp/access/view.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { PassiveRow } from "../../../snmp/control/passive-rows.ts";
import { text } from "../../../snmp/smi/conventions.ts";
import { type NotificationType, objectOid } from "../../../snmp/smi/declaration.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { NumberedLog } from "../../../snmp/tree/numbered-log.ts";
import { mapRows, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import type { Notifier, Occasion } from "../../notifications/notifier.ts";
import { controlRowIndex } from "../collection.ts";
import { event, logTable } from "./event-mib.ts";

const MAX_LOG_ENTRIES = 1000;
const ENTRY_OCTETS = 1024;

/** Why an event fires. */
export interface Cause extends Occasion {
  readonly time: number;
  /** For the log. */
  readonly description: string;
  readonly notification: NotificationType;
  /** The source whose capture worker has already turned its own channels on and off. */
  readonly handledOn?: DataSource;
}

/** The channels and the recording listen to the events. */
export interface EventObserver {
  /** `logIndex` is that of the entry that it gets in logTable, if it gets one. */
  onFired(index: number, cause: Cause, logIndex: number | undefined): void;
  /** An event has become valid, or has ceased to be. */
  onChange(): Promise<void>;
}

/**
 * A log entry's description reveals the alarm's sample and the notification's objects, so the view must include them.
 */
export function isVisibleIn(view: View | undefined, { variable, notification, index }: Cause): boolean {
  if (variable?.isVisibleIn(view) === false) return false;
  return !view || notification.objects.every(({ table, key }) => view.includes([...objectOid(table, key), ...index]));
}

class EventRow extends PassiveRow<RowValues<typeof event>> {
  readonly log = new NumberedLog<Cause>(INTEGER32_MAX);
  lastFired = 0;
}

/** RMON's event group. */
export class Events {
  private readonly listeners: EventObserver[] = [];
  private readonly rows: ControlRows<typeof event, EventRow>;

  constructor(
    context: FeatureContext,
    private readonly notifier: Notifier,
  ) {
    this.rows = new ControlRows(event, context, {
      memory: () => ({ octets: MAX_LOG_ENTRIES * ENTRY_OCTETS }),
      activate: (values, _, index) => new EventRow(values, index, () => this.changed()),
      read: { lastTimeSent: (row) => row?.lastFired ?? 0 },
    });
    const logged = rowsUnder(this.rows.active, (row) => row.log);
    const entries = mapRows(logged, (cause, { view }) => (isVisibleIn(view, cause) ? cause : undefined));
    serveTable(context.tree, logTable, entries, {
      eventIndex: controlRowIndex,
      index: (_, index) => index[1],
      time: (entry) => toTicks(entry.time),
      description: (entry) => text(entry.description),
    });
  }

  addListener(listener: EventObserver): void {
    this.listeners.push(listener);
  }

  /** The log of each valid event. `at` counts from the oldest entry, and skips what logTable hides from the view. */
  logs(view: View) {
    return this.rows.activities().map(({ values, log }) => ({
      index: values.index,
      remark: values.description,
      size: log.size,
      at: (position: number): Cause | undefined =>
        position < log.size && isVisibleIn(view, log.at(position)) ? log.at(position) : undefined,
    }));
  }

  isValid(index: number): boolean {
    return this.rows.activityOf([index]) !== undefined;
  }

  /** Does nothing unless the event is valid. */
  fire(index: number, cause: Cause): void {
    const row = this.rows.activityOf([index]);
    if (!row) return;
    const { type, community } = row.values;
    row.lastFired = toTicks(cause.time);
    const isLogged = type === "log" || type === "logandtrap";
    const logIndex = isLogged ? ((row.log.dropped + row.log.size) % INTEGER32_MAX) + 1 : undefined;
    for (const listener of this.listeners) listener.onFired(index, cause, logIndex);
    if (isLogged) {
      row.log.add(cause);
      row.log.trim(MAX_LOG_ENTRIES);
    }
    if (type === "snmptrap" || type === "logandtrap") this.notifier.raise(cause.notification, cause, community);
  }

  private async changed(): Promise<void> {
    await Promise.all(this.listeners.map((listener) => listener.onChange()));
  }
}
