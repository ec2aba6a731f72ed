// Which agent a command talks to, and as whom.
import { type AuthName, PRIV_NAMES } from "../snmp/usm/algorithms.ts";

/** Cisco extends a key to 256 bits in another way than net-snmp. */
export const CIPHERS = [...PRIV_NAMES, "aes256-cisco"] as const;
export type Cipher = (typeof CIPHERS)[number];

export interface UserCredentials {
  readonly user: string;
  readonly auth?: { readonly protocol: AuthName; readonly password: string };
  readonly priv?: { readonly protocol: Cipher; readonly password: string };
  readonly context?: string;
}

export type Credentials = { readonly community: string } | UserCredentials;

export interface Target {
  /** A name or an IP address. */
  readonly host: string;
  readonly port: number;
  readonly credentials: Credentials;
  /** For each try. */
  readonly timeoutMs: number;
  readonly retries: number;
}

export const SNMP_PORT = 161;
