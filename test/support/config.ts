import { chmodSync, readFileSync } from "node:fs";
import { installedPath } from "../../src/installation.ts";
import { scratchFile } from "./scratch.ts";

/** A config file that only its owner can read. */
export function configFile(config) {
  const path = scratchFile(typeof config === "string" ? config : JSON.stringify(config), "probe.yaml");
  chmodSync(path, 0o600);
  return path;
}

/** An entry of snmp.users. */
export function user(auth, priv, others = {}) {
  const privacy = priv ? { priv, privPassword: `privé ${priv}` } : {};
  return {
    name: `${auth}-${priv ?? "open"}`,
    auth,
    authPassword: `signed by ${auth}`,
    ...privacy,
    access: "write",
    ...others,
  };
}

/** Paths such as snmp.users.name. A row's own keys are its columns, which docs/mibs.md lists. */
function keysOf(schema, path = []) {
  if (typeof schema !== "object" || (path[0] === "rows" && path.length === 2)) return [];
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
      [...path, key],
      ...keysOf(inner, [...path, key]),
    ]),
    ...[schema.items, schema.additionalProperties, ...(schema.anyOf ?? [])].flatMap((inner) => keysOf(inner, path)),
  ];
}

export const configKeys = () => keysOf(JSON.parse(readFileSync(installedPath("config.schema.json"), "utf8")));
