import type { FeatureContext } from "../../engine/feature/context.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import { isVisibleIn } from "../../snmp/notify/messages.ts";
import { EMPTY, localDateAndTime, text } from "../../snmp/smi/conventions.ts";
import type { ValueOf } from "../../snmp/smi/declaration.ts";
import type { Syntax } from "../../snmp/smi/syntax.ts";
import { mapRows, numberedRows, type RowSource, rowsUnder, stringIndexLength } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { toTransport } from "../../snmp/wire/endpoint.ts";
import { Tag, type Varbind } from "../../snmp/wire/value.ts";
import { notifyFilter } from "../notifications/notification-mib.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { type LogEntry, Logs } from "./logs.ts";
import { logControl, logEntries, logSettings, logStatistics, logTotals, logVariables } from "./notification-log-mib.ts";

const ALL = text("all");

/** The default log, and the profile "all" that it starts with: everything under iso(1). */
export const DEFAULT_LOG_ROWS: readonly DefaultRow[] = [
  defaultRow(notifyFilter, [ALL.length, ...ALL, 1], {}),
  defaultRow(logControl, [0], { filterName: ALL }),
];

const VALUE_TYPES = new Map<Tag, ValueOf<typeof logVariables.columns.valueType>>([
  [Tag.Counter32, "counter32"],
  [Tag.Gauge32, "unsigned32"],
  [Tag.TimeTicks, "timeTicks"],
  [Tag.Integer, "integer32"],
  [Tag.IpAddress, "ipAddress"],
  [Tag.OctetString, "octetString"],
  [Tag.ObjectIdentifier, "objectId"],
  [Tag.Counter64, "counter64"],
  [Tag.Opaque, "opaque"],
]);

function ifOfType<T>({ syntax }: { readonly syntax: Syntax<T> }): (varbind: Varbind) => T | undefined {
  return ({ value }) => (value.tag === syntax.tag ? syntax.decode(value) : undefined);
}

function variablesOf({ varbinds }: LogEntry): RowSource<Varbind> {
  return numberedRows(
    () => varbinds.length,
    (number) => varbinds[number - 1],
  );
}

export function serveNotificationLog(context: FeatureContext, notifier: Notifier): void {
  const { tree } = context;
  const logs = new Logs(context, notifier.profiles);
  notifier.addLog((notification, time) => logs.add(notification, time));

  serveScalars(tree, logSettings, { globalEntryLimit: logs.entryLimit, globalAgeOut: logs.ageOutMinutes });
  serveScalars(tree, logTotals, { logged: () => logs.logged, bumped: () => logs.bumped });
  serveTable(tree, logStatistics, logs.rows.all, {
    logged: ({ activity }) => activity?.logged ?? 0,
    bumped: ({ activity }) => activity?.bumped ?? 0,
  });

  const logged = rowsUnder(logs.rows.active, (log) => logs.entriesOf(log), stringIndexLength);
  const entries = mapRows(logged, (entry, { view }) => (isVisibleIn(view, entry) ? entry : undefined));
  serveTable(tree, logEntries, entries, {
    time: ({ ticks }) => ticks,
    dateAndTime: ({ date }) => localDateAndTime(new Date(date)),
    engineID: () => EMPTY,
    engineTAddress: () => toTransport(context.ownEndpoint()).address,
    engineTDomain: () => toTransport(context.ownEndpoint()).domain,
    contextEngineID: () => EMPTY,
    contextName: () => EMPTY,
    notificationID: ({ oid }) => oid,
  });

  const { columns } = logVariables;
  const variables = rowsUnder(entries, variablesOf, (index) => stringIndexLength(index) + 1);
  serveTable(tree, logVariables, variables, {
    ID: ({ oid }) => oid,
    valueType: ({ value }) => VALUE_TYPES.get(value.tag),
    counter32Val: ifOfType(columns.counter32Val),
    unsigned32Val: ifOfType(columns.unsigned32Val),
    timeTicksVal: ifOfType(columns.timeTicksVal),
    integer32Val: ifOfType(columns.integer32Val),
    octetStringVal: ifOfType(columns.octetStringVal),
    ipAddressVal: ifOfType(columns.ipAddressVal),
    oidVal: ifOfType(columns.oidVal),
    counter64Val: ifOfType(columns.counter64Val),
    opaqueVal: ifOfType(columns.opaqueVal),
  });
}
