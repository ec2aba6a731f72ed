// The rules of a template's settings, and how templates merge.
import type { RowChange } from "../../snmp/control/behaviour.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import type { Values } from "../../snmp/control/row-edit.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { NEVER_ZERO, PARTS, type Part } from "./attributes.ts";
import type { template } from "./template-mib.ts";

export type Template = RowValues<typeof template>;
type Change = RowChange<typeof template>;

export const DERIVED_PREFIX = "derived-";

const LEAST_RA_INTERVAL = { seconds: 3, milliseconds: 30 };

function defaultsOf({ columns }: Part): Values {
  return Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column.default]));
}

/** A saved row has a value in every column, zeros included, so the last check applies only to a manager's request. */
function checkRequest({ values, written }: Change, transaction: Transaction): void {
  if (values.name && Buffer.from(values.name).toString().startsWith(DERIVED_PREFIX)) {
    throw new Refusal(ErrorStatus.InconsistentValue, `the templates named ${DERIVED_PREFIX}... are the probe's own`);
  }
  const {
    ifIpv6NdRaIntervalMin: least,
    ifIpv6NdRaIntervalMax: most = 0,
    ifIpv6NdRaIntervalUnits: units = "seconds",
  } = values;
  if (least && least < Math.max(0.75 * most, LEAST_RA_INTERVAL[units])) {
    throw new Refusal(ErrorStatus.InconsistentValue, "the least interval between router advertisements is too short");
  }
  const zero = transaction.origin === "manager" && NEVER_ZERO.find((key) => written.has(key) && values[key] === 0);
  if (zero) throw new Refusal(ErrorStatus.WrongValue, `${zero} cannot be set to 0; clear its valid bit instead`);
}

/** Sets the valid bits of what a request sets, and forgets the attributes that the template's type does not have. */
export function settleTemplate(change: Change, transaction: Transaction): Values {
  const { values, written, state } = change;
  checkRequest(change, transaction);
  if (state === "absent") return {};
  const settled: Record<string, unknown> = {};
  for (const part of PARTS) {
    const { validKey, columns, types, name } = part;
    const set = Object.keys(columns).filter((key) => written.has(key));
    if (types.includes(values.type ?? "other")) {
      if (!written.has(validKey)) {
        settled[validKey] = [
          ...new Set([...(values[validKey] ?? []), ...set.flatMap((key) => columns[key].bit ?? [])]),
        ];
      }
    } else if (set.length > 0 && (transaction.origin === "manager" || !written.has(validKey))) {
      throw new Refusal(ErrorStatus.InconsistentName, `a template of type ${values.type} has no row in ${name}Table`);
    } else Object.assign(settled, defaultsOf(part));
  }
  return settled;
}

/** The attributes of the derived template: each from the first of `templates` in which it is valid. */
export function merge(templates: readonly Template[]): Values {
  const merged: Record<string, unknown> = {};
  for (const { validKey, columns } of PARTS) {
    for (const [key, { bit, default: initial }] of Object.entries(columns)) {
      const giver: Values | undefined = templates.find((each) => bit && each[validKey].includes(bit));
      merged[key] = giver ? giver[key] : initial;
    }
    merged[validKey] = [...new Set(templates.flatMap((each) => each[validKey]))];
  }
  return merged;
}
