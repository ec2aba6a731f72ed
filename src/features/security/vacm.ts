import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Policy, Principal } from "../../snmp/access/policy.ts";
import type { View } from "../../snmp/access/view.ts";
import { EMPTY, text } from "../../snmp/smi/conventions.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { spinLock } from "../../snmp/tree/spin-lock.ts";
import { LEVEL_NAMES, Level } from "../../snmp/usm/algorithms.ts";
import { USM } from "../../snmp/usm/message.ts";
import { configuredRows, LAST_GETTERS } from "./configured-row.ts";
import { vacmAccess, vacmContext, vacmFamily, vacmGroup, vacmLock } from "./vacm-mib.ts";

const SECURITY_MODELS = { v1: 1, v2c: 2, v3: USM };

interface Member extends Principal {
  readonly model: number;
  readonly level: Level;
}

function membersOf({ versions, users, communities }: Policy): Member[] {
  return versions.flatMap((version): Member[] => {
    const model = SECURITY_MODELS[version];
    return version === "v3"
      ? users.map((user) => ({ ...user, model, level: user.keys.level }))
      : communities.map((community) => ({ ...community, model, level: Level.NoAuthNoPriv }));
  });
}

function nameOf(view: View | undefined): Uint8Array {
  return text(view?.name ?? "");
}

/** Shows the policy in the terms of RFC 3415. */
export function serveVacm({ tree, policy }: FeatureContext): void {
  const contexts = configuredRows(vacmContext, [EMPTY], (name) => [name]);
  serveTable(tree, vacmContext, contexts, { name: (name) => name });

  const members = membersOf(policy);
  const groups = configuredRows(vacmGroup, members, ({ model, securityName }) => [model, text(securityName)]);
  serveTable(tree, vacmGroup, groups, { group: ({ securityName }) => text(securityName), ...LAST_GETTERS });
  const access = configuredRows(vacmAccess, members, (member) => [
    text(member.securityName),
    EMPTY,
    member.model,
    LEVEL_NAMES[member.level],
  ]);
  serveTable(tree, vacmAccess, access, {
    contextMatch: () => "exact",
    readViewName: ({ readView }) => nameOf(readView),
    writeViewName: ({ writeView }) => nameOf(writeView),
    notifyViewName: ({ notifyView }) => nameOf(notifyView),
    ...LAST_GETTERS,
  });

  serveScalars(tree, vacmLock, { spinLock: spinLock() });
  const all = policy.views.flatMap((view) => view.families.map((family) => ({ view, ...family })));
  const families = configuredRows(vacmFamily, all, ({ view, subtree }) => [nameOf(view), subtree]);
  serveTable(tree, vacmFamily, families, {
    mask: () => EMPTY,
    type: ({ isIncluded }) => (isIncluded ? "included" : "excluded"),
    ...LAST_GETTERS,
  });
}
