import { type MibModule, objectOid } from "../smi/declaration.ts";
import { UserKeys } from "../usm/keys.ts";
import { addressOctets, type Endpoint } from "../wire/endpoint.ts";
import { formatOid, type Oid } from "../wire/oid.ts";
import { isInNetwork } from "./network.ts";
import {
  type AccessRules,
  type CommunityRule,
  DEFAULT_VIEW,
  type Grant,
  type VersionName,
  type ViewRule,
  WHOLE_VIEW,
} from "./rules.ts";
import { type Family, ISO, View } from "./view.ts";

/** A user or a community, with its views. A missing view means no access of that kind. */
export interface Principal {
  /** A user's name, or a community's number: never the community itself. */
  readonly securityName: string;
  readonly readView?: View;
  readonly writeView?: View;
  readonly notifyView?: View;
}

export interface Community extends Principal {
  readonly rule: CommunityRule;
  readonly notifyView: View;
}

export interface User extends Principal {
  readonly name: Uint8Array;
  readonly keys: UserKeys;
  readonly notifyView: View;
}

/** A secret is in a view only if the view names that very object. */
function viewOf(name: string, { include, exclude }: ViewRule, secrets: readonly Oid[]): View {
  const families = (subtrees: readonly Oid[], isIncluded: boolean): [string, Family][] =>
    subtrees.map((subtree) => [formatOid(subtree), { subtree, isIncluded }]);
  const bySubtree = new Map([...families(secrets, false), ...families(include, true), ...families(exclude, false)]);
  return new View(name, [...bySubtree.values()]);
}

/** Of a community's entries whose networks include the peer, returns the first with write access, or else the first. */
export function entryFor(entries: readonly Community[], peer: () => Endpoint | undefined): Community | undefined {
  const allowed = entries.filter(({ rule: { from } }) => {
    if (!from) return true;
    const endpoint = peer();
    return endpoint && from.some((network) => isInNetwork(addressOctets(endpoint.address), network));
  });
  return allowed.find(({ writeView }) => writeView) ?? allowed.at(0);
}

/** The access rules, resolved against the objects of some modules. It does not change while the probe runs. */
export class Policy {
  readonly views: readonly View[];
  /** For HTTP: a reader's, without packets even if readers may see those. */
  readonly webView: View;
  readonly communities: readonly Community[];
  readonly users: readonly User[];
  /** The SNMP versions that are enabled. SNMPv3 is left out if there are no users. */
  readonly versions: readonly VersionName[];

  constructor(rules: AccessRules, modules: readonly MibModule[]) {
    const secrets = modules
      .flatMap(({ groups }) => groups)
      .flatMap((group) =>
        Object.entries(group.columns).flatMap(([key, { secret }]) =>
          secret ? [{ secret, oid: objectOid(group, key) }] : [],
        ),
      );
    const allSecrets = secrets.map(({ oid }) => oid);
    const shown = secrets.filter(({ secret }) => secret === "packets" && rules.readersSeePackets).map(({ oid }) => oid);
    this.webView = viewOf("http", { include: [ISO], exclude: [] }, allSecrets);
    this.views = [
      viewOf(WHOLE_VIEW, { include: [ISO], exclude: [] }, []),
      viewOf(DEFAULT_VIEW, { include: [ISO, ...shown], exclude: [] }, allSecrets),
      ...Object.entries(rules.views).map(([name, rule]) => viewOf(name, rule, allSecrets)),
    ];
    this.communities = rules.communities.map((rule, i) => ({
      ...this.viewsOf(rule),
      securityName: `community-${i + 1}`,
      rule,
      notifyView: this.mainViewOf(rule),
    }));
    this.users = rules.users.map((rule) => ({
      ...this.viewsOf(rule),
      securityName: rule.name,
      name: Buffer.from(rule.name),
      keys: new UserKeys(rule),
      notifyView: this.mainViewOf(rule),
    }));
    this.versions = rules.versions.filter((version) => version !== "v3" || this.users.length > 0);
  }

  userNamed(name: Uint8Array): User | undefined {
    return this.users.find((user) => Buffer.compare(user.name, name) === 0);
  }

  /**
   * Undefined if no such community is configured. A receiver outside all of its networks gets the first entry's view.
   */
  notifyViewOf(community: Uint8Array, receiver: Endpoint): View | undefined {
    const entries = this.communities.filter(({ rule }) => Buffer.from(rule.name).equals(community));
    return (entryFor(entries, () => receiver) ?? entries.at(0))?.notifyView;
  }

  private viewsOf(grant: Grant): Pick<Principal, "readView" | "writeView"> {
    if (grant.access === "none") return {};
    const readView = this.mainViewOf(grant);
    return grant.access === "read"
      ? { readView }
      : { readView, writeView: this.viewNamed(grant.writeView ?? readView.name) };
  }

  private mainViewOf({ access, view }: Grant): View {
    return this.viewNamed(view ?? (access === "write" ? WHOLE_VIEW : DEFAULT_VIEW));
  }

  private viewNamed(name: string): View {
    const view = this.views.find((each) => each.name === name);
    if (!view) throw new Error(`there is no view ${name}`);
    return view;
  }
}
