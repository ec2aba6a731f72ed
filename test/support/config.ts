import { chmodSync } from "node:fs";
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
