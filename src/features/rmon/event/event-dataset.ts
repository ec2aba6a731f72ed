import { numberColumn, orderBy, plainColumn, searchedColumn } from "../../../engine/dataset/column.ts";
import type { ProbeDataset } from "../../../engine/dataset/dataset.ts";
import type { Cause, Events } from "./events.ts";

interface Logged {
  readonly event: number;
  readonly remark: string;
  readonly cause: Cause;
}

const EVENT_COLUMNS = {
  timeSeconds: {
    ...numberColumn("Time", ({ cause }: Logged) => Math.round(cause.time) / 1000, "seconds"),
    order: orderBy(({ cause }: Logged) => cause.time),
  },
  event: numberColumn("Event", ({ event }: Logged) => event),
  eventDescription: searchedColumn("Event's description", ({ remark }: Logged) => remark),
  notification: plainColumn("Notification", ({ cause }: Logged) => cause.notification.name),
  description: searchedColumn("Description", ({ cause }: Logged) => cause.description),
};

/** The entries of logTable, of all events. */
export function eventDataset(events: Events): ProbeDataset<Logged, typeof EVENT_COLUMNS> {
  return {
    name: "events",
    title: "Event log",
    columns: EVENT_COLUMNS,
    defaultSort: "-timeSeconds",
    rows(view) {
      const logs = events.logs(view).map((log) => ({ ...log, remark: Buffer.from(log.remark).toString() }));
      const longest = logs.reduce((most, { size }) => Math.max(most, size), 0);
      return {
        extent: logs.length * longest,
        at(position) {
          const { index, remark, at } = logs[Math.floor(position / longest)];
          const cause = at(position % longest);
          return cause && { event: index, remark, cause };
        },
      };
    },
  };
}
