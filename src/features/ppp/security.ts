// PPP-SEC-MIB: the permitted authentication protocols, and the secrets to check exchanges with.

import { wireText } from "../../codec/ppp.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Behaviour } from "../../snmp/control/behaviour.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { ControlTable, RowValues } from "../../snmp/control/control-table.ts";
import { activeUnder, PassiveRow, type PassiveRows } from "../../snmp/control/passive-rows.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { objectName } from "../../snmp/smi/declaration.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Audited } from "./checks.ts";
import type { Secret } from "./end.ts";
import { describeSecret, orderedAuthenticationBy } from "./expectations.ts";
import { NO_EXPECTATIONS } from "./intent.ts";
import { type Links, MAX_LINKS } from "./links.ts";
import type { Ppp } from "./ppp.ts";
import { protocolNamed, securityConfig, securitySecrets } from "./security-mib.ts";

const ALL_LINKS = 0;

export function serveSecurity(context: FeatureContext, ppp: Ppp): void {
  /** A cache, which is rebuilt when it is next needed after a change. */
  let secretsByKey: Map<string, Secret[]> | undefined;
  const onChange = (link: number): Promise<void> => {
    secretsByKey = undefined;
    return ppp.auditSoon(link === ALL_LINKS ? undefined : link);
  };
  const rowsByLink = <T extends ControlTable>(
    table: T,
    read: Behaviour<T, PassiveRow<RowValues<T>>>["read"],
  ): PassiveRows<T> => {
    const rows: PassiveRows<T> = new ControlRows(table, context, {
      read,
      extraRows: MAX_LINKS,
      veto({ index: [link], state }, transaction) {
        if (state !== "absent" && link !== ALL_LINKS) ppp.lines.check(link, transaction);
      },
      activate: (values, _, index) => new PassiveRow(values, index, () => onChange(index[0])),
    });
    ppp.lines.declareOnSet(table);
    ppp.lines.users.push((link, transaction) => rows.indexesUnder([link], transaction).length > 0);
    return rows;
  };
  const protocols = rowsByLink(securityConfig, {});
  keepIndexColumns(context.tree);
  const secrets = rowsByLink(securitySecrets, { secret: () => EMPTY });

  ppp.intents.push({
    expectationsOf(link) {
      const own = activeUnder(protocols, [link.ifIndex]);
      const permitted = (own.length > 0 ? own : activeUnder(protocols, [ALL_LINKS])).map((row) =>
        protocolNamed(row.protocol),
      );
      return permitted.length > 0 ? orderedAuthenticationBy(permitted) : NO_EXPECTATIONS;
    },
    secretsOf(link, end) {
      secretsByKey ??= indexSecrets(secrets);
      const direction = end === link.local ? "localToRemote" : "remoteToLocal";
      return [link.ifIndex, ALL_LINKS].flatMap((each) => secretsByKey?.get(keyOf(each, direction, end.name)) ?? []);
    },
    othersOn: (source) => unusedSecrets(secrets, ppp.links, source),
  });
}

/** The secrets for a source's links against which none of those has been checked. */
function unusedSecrets(rows: PassiveRows<typeof securitySecrets>, links: Links, source: DataSource): Audited[] {
  const secrets = rows.activities().map(({ values }) => values);
  if (secrets.length === 0) return [];
  const ends = links.values().flatMap((link) => (link.source === source ? link.ends : []));
  const used = new Set(ends.map(({ verdict }) => verdict?.secret.secret));
  return secrets.flatMap((values): Audited[] => {
    const link = links.at(values.link);
    if (used.has(values.secret) || (values.link !== ALL_LINKS && link?.source !== source)) return [];
    const attribute = values.direction === "localToRemote" ? "localSecret" : "secret";
    const intended = describeSecret({ ...values, protocol: protocolNamed(values.protocol) });
    return [{ subject: link ?? source, audit: (judge) => judge(attribute, intended, undefined) }];
  });
}

/** Refuses a value for an index column of pppSecurityConfigTable that is not the one in the index. */
function keepIndexColumns(tree: ObjectTree): void {
  for (const [part, key] of securityConfig.index.entries()) {
    const object = tree.named(objectName(securityConfig, key));
    const stage = object?.stage;
    if (!object || !stage) continue;
    object.stage = (transaction, index, given, position) => {
      if (part < index.length && given.value !== index[part]) {
        throw new Refusal(ErrorStatus.WrongValue, `${object.name} must be ${index[part]}, as in the row's index`);
      }
      stage(transaction, index, given, position);
    };
  }
}

function keyOf(link: number, direction: string, name: string): string {
  return `${link} ${direction} ${name}`;
}

function indexSecrets(rows: PassiveRows<typeof securitySecrets>): Map<string, Secret[]> {
  const secrets = new Map<string, Secret[]>();
  for (const { values } of rows.activities()) {
    const key = keyOf(values.link, values.direction, wireText(Buffer.from(values.identity)));
    secrets.set(key, [...(secrets.get(key) ?? []), { ...values, protocol: protocolNamed(values.protocol) }]);
  }
  return secrets;
}
