// snmp.users, snmp.communities and snmp.views.

import { z } from "zod";
import { parseNetwork } from "../../snmp/access/network.ts";
import { type CommunityRule, DEFAULT_VIEW, type UserRule, WHOLE_VIEW } from "../../snmp/access/rules.ts";
import { ISO } from "../../snmp/access/view.ts";
import { AUTH_NAMES, PRIV_NAMES } from "../../snmp/usm/algorithms.ts";
import { list, mapping, scalar, scalarList } from "../../text/schema-parts.ts";
import { BadValue, nonEmpty, oneOf, textType, type ValueType } from "../../text/value-types.ts";
import { parseObject } from "./object-names.ts";
import { allowingReferences } from "./secrets.ts";

const MAX_NAME_LENGTH = 32;
/** RFC 3414, section 11.2. net-snmp's tools refuse a shorter one. */
const MIN_PASSWORD_LENGTH = 8;
/** So that its row of vacmViewTreeFamilyTable has an OID of at most 128 sub-identifiers. */
const MAX_SUBTREE_LENGTH = 80;

const NAME_RULE = `give a name of 1 to ${MAX_NAME_LENGTH} octets`;
const isName = (text: string): boolean => text !== "" && Buffer.byteLength(text) <= MAX_NAME_LENGTH;

const name = textType((text) => {
  if (isName(text)) return text;
  throw new BadValue(NAME_RULE);
});

const password = textType((text) => {
  if (Buffer.byteLength(text) >= MIN_PASSWORD_LENGTH) return text;
  throw new BadValue(`give at least ${MIN_PASSWORD_LENGTH} characters`);
});

const network = textType((text) => {
  const parsed = parseNetwork(text);
  if (parsed) return parsed;
  throw new BadValue("give an address or a network, such as 192.0.2.0/24 or 2001:db8::/32");
});

const subtree = textType((text) => {
  const oid = parseObject(text);
  if (oid.length <= MAX_SUBTREE_LENGTH) return oid;
  throw new BadValue(`give at most ${MAX_SUBTREE_LENGTH} sub-identifiers`);
});

/** Takes net-snmp's spellings too: SHA, SHA-256, AES. */
function algorithm<const Name extends string>(names: readonly Name[]): ValueType<Name | "none"> {
  const { schema, parse } = oneOf([...names, "none"]);
  return {
    schema,
    parse(text) {
      if (/des/i.test(text)) throw new BadValue("DES is not offered, since it can be broken; use aes128 or aes256");
      return parse(text.replace("-", "").replace(/^sha$/i, "sha1").replace(/^aes$/i, "aes128"));
    },
  };
}

const grant = {
  view: scalar(name, "What it may read and set. By default all for write access, else default.").optional(),
  writeView: scalar(name, "What it may set, if that is another view.").optional(),
};

const user = mapping({
  name: scalar(name, "The user's name."),
  auth: scalar(algorithm(AUTH_NAMES), "The hash that signs messages."),
  authPassword: scalar(allowingReferences("authPassword", password), "At least 8 characters.").optional(),
  priv: scalar(algorithm(PRIV_NAMES), "The cipher; none by default.").optional(),
  privPassword: scalar(allowingReferences("privPassword", password), "At least 8 characters.").optional(),
  access: scalar(oneOf(["read", "write", "none"]), "read by default; none is for notifications only.").optional(),
  ...grant,
}).transform(({ auth, authPassword, priv = "none", privPassword, access = "read", ...others }, context): UserRule => {
  const keyOf = <Name extends string>(key: string, chosen: Name | undefined, given: string | undefined) => {
    if (chosen && given) return { algorithm: chosen, password: given };
    const message = chosen ? "this is missing; add it" : `this needs an algorithm; give ${key}`;
    if (chosen || given) context.addIssue({ code: "custom", path: [`${key}Password`], message });
    return undefined;
  };
  if (auth === "none" && priv !== "none") {
    context.addIssue({ code: "custom", path: ["priv"], message: "SNMPv3 encrypts only what it signs; give auth" });
  }
  return {
    ...others,
    access,
    auth: keyOf("auth", auth === "none" ? undefined : auth, authPassword),
    priv: keyOf("priv", priv === "none" ? undefined : priv, privPassword),
  };
});

const community = mapping({
  community: scalar(allowingReferences("community", nonEmpty), "What managers send."),
  access: scalar(oneOf(["read", "write"]), "read by default.").optional(),
  from: scalarList(network, "The networks from which it is taken; any by default.").optional(),
  ...grant,
}).transform(({ community: name, access = "read", ...others }): CommunityRule => ({ ...others, name, access }));

const view = mapping({
  include: scalarList(subtree, "Subtrees, by name or OID; everything by default.").optional(),
  exclude: scalarList(subtree, "Subtrees that are hidden. The longest match decides.").optional(),
}).transform(({ include = [ISO], exclude = [] }) => ({ include, exclude }));

export const accessShape = {
  users: list(user).meta({ description: "SNMPv3 users." }).optional(),
  communities: list(community).meta({ description: "Communities with views and networks of their own." }).optional(),
  views: z
    .record(z.string(), view, { error: "give names with views, as in 'ports: { include: [ifTable] }'" })
    .meta({ description: "Views by name. A secret object is in one only if it is included by its own name." })
    .optional(),
};

export interface Mistake {
  readonly at: readonly PropertyKey[];
  readonly message: string;
}

/** What is wrong between the parts, once each is right by itself. */
export function accessMistakes(
  { users = [], communities = [], views = {} }: z.output<z.ZodObject<typeof accessShape>>,
  receivers: readonly { readonly user?: string; readonly community?: string; readonly type?: string }[],
): Mistake[] {
  const mistakes: Mistake[] = [];
  const refuse = (at: Mistake["at"], message: string): void => void mistakes.push({ at, message });
  const builtIn = [WHOLE_VIEW, DEFAULT_VIEW];
  const viewNames = [...builtIn, ...Object.keys(views)];
  for (const each of Object.keys(views)) {
    if (builtIn.includes(each)) refuse(["snmp", "views", each], "this view is built in; choose another name");
    else if (!isName(each)) refuse(["snmp", "views", each], NAME_RULE);
  }
  for (const [kind, rules] of Object.entries({ users, communities })) {
    for (const [place, rule] of rules.entries()) {
      for (const key of ["view", "writeView"] as const) {
        const named = rule[key];
        if (named === undefined || viewNames.includes(named)) continue;
        refuse(["snmp", kind, place, key], `there is no view ${named}; the views are ${viewNames.join(", ")}`);
      }
      if (rule.writeView && rule.access !== "write") refuse(["snmp", kind, place, "writeView"], "add access: write");
    }
  }
  const userNames = users.map((each) => each.name);
  for (const [place, each] of userNames.entries()) {
    if (userNames.indexOf(each) < place) refuse(["snmp", "users", place, "name"], `${each} is declared twice`);
  }
  for (const [place, receiver] of receivers.entries()) {
    if (receiver.user === undefined) continue;
    const at = ["notify", place, "user"];
    if (!userNames.includes(receiver.user)) refuse(at, `there is no user ${receiver.user}; add it under snmp.users`);
    else if (receiver.community !== undefined) refuse(at, "give either user or community");
    else if (receiver.type === "v1Trap") refuse(at, "a user means SNMPv3; choose the type trap or inform");
  }
  return mistakes;
}
