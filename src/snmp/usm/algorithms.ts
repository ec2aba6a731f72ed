// What the user-based security model offers (RFC 3414, 3826 and 7860), with the OIDs that usmUserTable shows.

const AUTH = "1.3.6.1.6.3.10.1.1";
const PRIV = "1.3.6.1.6.3.10.1.2";

export const NO_AUTH_PROTOCOL = `${AUTH}.1`;
export const NO_PRIV_PROTOCOL = `${PRIV}.1`;

/** By the name of the hash in node:crypto. */
export const AUTH_NAMES = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"] as const;
export type AuthName = (typeof AUTH_NAMES)[number];

export const AUTH_PROTOCOLS: Readonly<
  Record<AuthName, { readonly oid: string; readonly macLength: number; readonly blockLength: number }>
> = {
  md5: { oid: `${AUTH}.2`, macLength: 12, blockLength: 64 },
  sha1: { oid: `${AUTH}.3`, macLength: 12, blockLength: 64 },
  sha224: { oid: `${AUTH}.4`, macLength: 16, blockLength: 64 },
  sha256: { oid: `${AUTH}.5`, macLength: 24, blockLength: 64 },
  sha384: { oid: `${AUTH}.6`, macLength: 32, blockLength: 128 },
  sha512: { oid: `${AUTH}.7`, macLength: 48, blockLength: 128 },
};

export const PRIV_NAMES = ["aes128", "aes256"] as const;
export type PrivName = (typeof PRIV_NAMES)[number];

export const PRIV_PROTOCOLS: Readonly<
  Record<PrivName, { readonly oid: string; readonly cipher: string; readonly keyLength: number }>
> = {
  aes128: { oid: `${PRIV}.4`, cipher: "aes-128-cfb", keyLength: 16 },
  /** No RFC has it. This is the OID that net-snmp gives it. */
  aes256: { oid: "1.3.6.1.4.1.14832.1.4", cipher: "aes-256-cfb", keyLength: 32 },
};

/** The numbers of SnmpSecurityLevel. */
export enum Level {
  NoAuthNoPriv = 1,
  AuthNoPriv = 2,
  AuthPriv = 3,
}

export const LEVEL_NAMES = { 1: "noAuthNoPriv", 2: "authNoPriv", 3: "authPriv" } as const;
