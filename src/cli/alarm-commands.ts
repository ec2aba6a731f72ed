import { checkIndex, objectAt, parseObject } from "../app/config/object-names.ts";
import { UsageFailure } from "../failure.ts";
import { type AlarmRequest, addAlarm } from "../manager/alarms/add-alarm.ts";
import { ALARM_FIELDS, listAlarms, removeAlarms } from "../manager/alarms/alarm-rows.ts";
import { nameOfOid } from "../manager/tables.ts";
import type { Oid } from "../snmp/wire/oid.ts";
import { BadValue } from "../text/value-types.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";
import { withSession } from "./agent-session.ts";
import { ClientRun } from "./client-run.ts";
import { type FormatFlags, printListing } from "./row-formats.ts";

type AddFlags = AgentFlags & Omit<AlarmRequest, "variable" | "column">;

function variableNamed(text: string): Oid {
  try {
    const variable = parseObject(text);
    if (variable.length < 3) throw new BadValue("give an object and its index, such as etherStatsPkts.1");
    // Another agent may have rows that the probe cannot, such as IPX hosts, so an OID of plain numbers is sent as it is.
    // For a name without an index, the agent is asked for one to suggest.
    const hasIndex = objectAt(variable)?.oid.length !== variable.length;
    if (hasIndex && !/^[\d.]+$/.test(text)) checkIndex(variable);
    return variable;
  } catch (error) {
    throw error instanceof BadValue ? new UsageFailure(`cannot watch ${text}: ${error.message}`) : error;
  }
}

export async function add(host: AgentAddress, name: string, flags: AddFlags): Promise<void> {
  const variable = variableNamed(name);
  const request = { ...flags, variable, column: objectAt(variable) };
  const run = new ClientRun();
  // A signal lets it finish, so that no half of an alarm is left.
  const { id, event, isDelta } = await run.catchingSignals(() =>
    withSession(host, flags, (session) => addAlarm(session, request)),
  );
  const { rising, falling, interval } = flags;
  const watched = isDelta ? `the change of ${nameOfOid(variable)} in ${interval} s` : nameOfOid(variable);
  const crossings = [
    ...(rising === undefined ? [] : [`rises to ${rising}`]),
    ...(falling === undefined ? [] : [`falls to ${falling}`]),
  ];
  await run.write(`added alarm ${id}: fires event ${event} when ${watched} ${crossings.join(" or ")}\n`);
}

export function list(host: AgentAddress, flags: AgentFlags & FormatFlags): Promise<void> {
  return withSession(host, flags, async (session) => {
    const listing = {
      names: ALARM_FIELDS,
      headings: ALARM_FIELDS.map((name) => name.replace(/(Type|Threshold|Index)$/, "")),
      rows: (await listAlarms(session)).map(({ fields }) => fields),
      empty: `${session.name} has no alarms`,
    };
    await printListing(new ClientRun(), listing, flags);
  });
}

export function remove(host: AgentAddress, ids: readonly string[], flags: AgentFlags): Promise<void> {
  return new ClientRun().catchingSignals(() =>
    withSession(host, flags, (session) =>
      removeAlarms(session, ids, (row) => process.stdout.write(`removed ${row}\n`)),
    ),
  );
}
