// The client commands, against an agent that is a function. Their sessions have no socket.
import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import snmp from "net-snmp";
import { printListing } from "../../../src/cli/row-formats.ts";
import { rankingLines } from "../../../src/cli/top-text.ts";
import { addAlarm } from "../../../src/manager/alarms/add-alarm.ts";
import { ALARM_FIELDS, listAlarms, removeAlarms } from "../../../src/manager/alarms/alarm-rows.ts";
import { Capture } from "../../../src/manager/capture/capture.ts";
import { plainValues } from "../../../src/manager/plain-values.ts";
import { Session } from "../../../src/manager/session.ts";
import { fieldNames, readTable, TABLES } from "../../../src/manager/tables.ts";
import { measureOf } from "../../../src/manager/top/measures.ts";
import { watchTop } from "../../../src/manager/top/top.ts";
import { objectsNamed } from "./served.ts";

const NEVER = new AbortController().signal;
const ignore = () => {};
const checkText = (text) => assert.doesNotMatch(text, /[^\P{Cc}\r\n]/u, "a control character reaches the terminal");
const RUN = { stop: NEVER, abandon: NEVER, timeoutMs: 0, warn: ignore, write: async (text) => checkText(text) };

const show =
  (name, flags = {}) =>
  async (session) => {
    const table = TABLES.get(name);
    const rewrite = await plainValues(session, name, [...table.index, ...table.columns]);
    const rows = [];
    for await (const row of readTable(session, table, table.columns, true)) rows.push(rewrite(row));
    await printListing(RUN, { names: fieldNames(table, table.columns), rows, empty: "" }, flags);
  };

const top = (of) => (session) => {
  const by = measureOf(of, undefined);
  const print = async (ranking) => {
    checkText(rankingLines(ranking, of, by, 80).join("\n"));
    return false;
  };
  return watchTop(session, { of, by, size: 3, seconds: 1 }, { start: ignore, show: print }, RUN);
};

async function alarms(session) {
  const [column] = objectsNamed(/^etherStatsPkts$/);
  const { id } = await addAlarm(session, { variable: [...column.oid, 1], column, rising: 10n, interval: 1 });
  const rows = (await listAlarms(session)).map(({ fields }) => fields);
  await printListing(RUN, { names: ALARM_FIELDS, rows, empty: "" }, {});
  await removeAlarms(session, [id], ignore);
}

function capture(session) {
  const conditions = { macs: [], etherTypes: [], vlans: [], ips: [], ports: [] };
  const output = { isPipe: false, start: ignore, write: async () => {} };
  return new Capture(session, { conditions, bufferOctets: 65_536, count: 3 }, output, RUN).stream();
}

const WRITER = { community: "private" };

export const COMMANDS = [
  ...["ifTable", "hostTable", "nlHostTable", "lldpRemTable"].map((name) => [show(name), WRITER]),
  [show("etherStatsTable", { json: true }), { user: "guest" }],
  [show("addressMapTable", { csv: true }), WRITER],
  ...["mac", "ip", "application", "service"].map((of) => [top(of), WRITER]),
  [alarms, WRITER],
  [capture, WRITER],
];

/** `answer` is given each request, and a function that takes its reply. */
export async function runCommand([command, credentials], timeoutMs, answer) {
  const socket = Object.assign(new EventEmitter(), {
    ref: ignore,
    unref: ignore,
    close: ignore,
    address: () => ({ port: 50_000 }),
    send(request, ...rest) {
      queueMicrotask(() => {
        rest.at(-1)(null);
        answer(request, (reply) => socket.emit("message", reply, {}));
      });
    },
  });
  const dgramModule = { createSocket: () => socket.removeAllListeners() };
  snmp.createSession = (address, community, options) =>
    snmp.Session.create(address, community, { ...options, dgramModule });
  snmp.createV3Session = (address, user, options) => snmp.Session.createV3(address, user, { ...options, dgramModule });
  const session = await Session.open({ host: "127.0.0.1", port: 1161, credentials, timeoutMs, retries: 0 });
  await command(session).finally(() => session.close());
}
