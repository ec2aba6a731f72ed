// Between our types and those of the `net-snmp` package.
import snmp, { type Varbind as PackageVarbind, type User } from "net-snmp";
import { Level } from "../snmp/usm/algorithms.ts";
import { addressOctets } from "../snmp/wire/endpoint.ts";
import { formatOid, oid } from "../snmp/wire/oid.ts";
import { Tag, type Value, type Varbind } from "../snmp/wire/value.ts";
import type { UserCredentials } from "./target.ts";

function valueFrom({ type: tag, value }: PackageVarbind): Value {
  if (typeof value === "number") {
    const isUnsigned = tag === Tag.Counter32 || tag === Tag.Gauge32 || tag === Tag.TimeTicks;
    return { tag: isUnsigned ? tag : Tag.Integer, value };
  }
  if (typeof value === "string" && tag === Tag.IpAddress) return { tag, value: addressOctets(value) };
  if (typeof value === "string" && tag === Tag.ObjectIdentifier) return { tag, value: oid(value) };
  if (Buffer.isBuffer(value)) {
    if (tag === Tag.Counter64) return { tag, value: BigInt(`0x0${value.toString("hex")}`) };
    return { tag: tag === Tag.Opaque ? tag : Tag.OctetString, value };
  }
  const isException = tag === Tag.NoSuchObject || tag === Tag.NoSuchInstance || tag === Tag.EndOfMibView;
  return { tag: isException ? tag : Tag.Null };
}

export function fromPackage(varbind: PackageVarbind): Varbind {
  return { oid: oid(varbind.oid), value: valueFrom(varbind) };
}

/** Control rows hold only numbers of 32 bits, strings and OIDs. */
export function toPackage({ oid: name, value: { tag, value } }: Varbind): PackageVarbind {
  const plain = value instanceof Uint8Array ? Buffer.from(value) : typeof value === "object" ? formatOid(value) : value;
  return { oid: formatOid(name), type: tag, value: plain };
}

export function packageUser({ user, auth, priv }: UserCredentials): User {
  const { AuthProtocols, PrivProtocols } = snmp;
  const ciphers = { aes128: PrivProtocols.aes, aes256: PrivProtocols.aes256b, "aes256-cisco": PrivProtocols.aes256r };
  return {
    name: user,
    level: priv ? Level.AuthPriv : auth ? Level.AuthNoPriv : Level.NoAuthNoPriv,
    authProtocol: auth && AuthProtocols[auth.protocol === "sha1" ? "sha" : auth.protocol],
    authKey: auth?.password,
    privProtocol: priv && ciphers[priv.protocol],
    privKey: priv?.password,
  };
}
