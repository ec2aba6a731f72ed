import { by, type Items, inTexts } from "../../../engine/dataset/scan.ts";
import type { View } from "../../../snmp/access/view.ts";
import type { Served } from "../../served.ts";
import type { Cause } from "./events.ts";

interface Logged {
  readonly event: number;
  readonly remark: string;
  readonly cause: Cause;
}

/** The entries of logTable that the view shows, of all events. */
export function events({ modules }: Served, view: View) {
  const logs = modules.rmon.events.logs(view).map((log) => ({ ...log, remark: Buffer.from(log.remark).toString() }));
  const longest = logs.reduce((most, { size }) => Math.max(most, size), 0);
  const items: Items<Logged> = {
    extent: logs.length * longest,
    at(place) {
      const { index, remark, at } = logs[Math.floor(place / longest)];
      const cause = at(place % longest);
      return cause && { event: index, remark, cause };
    },
  };
  return {
    items,
    orders: { timeSeconds: by(({ cause }: Logged) => cause.time), event: by(({ event }: Logged) => event) },
    defaultSort: "-timeSeconds",
    searching: inTexts(({ remark, cause }: Logged) => [remark, cause.description]),
    show: ({ event, remark, cause }: Logged) => ({
      timeSeconds: Math.round(cause.time) / 1000,
      event,
      eventDescription: remark,
      notification: cause.notification.name,
      description: cause.description,
    }),
  };
}
