// The modules that SMIv2 itself stands on (RFC 2578 and 2579), cut down to what a MIB compiler needs.

export const SMI = "SNMPv2-SMI";
export const TC = "SNMPv2-TC";

export const SMI_NODES: Readonly<Record<string, string>> = {
  org: "1.3",
  dod: "1.3.6",
  internet: "1.3.6.1",
  directory: "1.3.6.1.1",
  mgmt: "1.3.6.1.2",
  "mib-2": "1.3.6.1.2.1",
  transmission: "1.3.6.1.2.1.10",
  experimental: "1.3.6.1.3",
  private: "1.3.6.1.4",
  enterprises: "1.3.6.1.4.1",
  security: "1.3.6.1.5",
  snmpV2: "1.3.6.1.6",
  snmpDomains: "1.3.6.1.6.1",
  snmpProxys: "1.3.6.1.6.2",
  snmpModules: "1.3.6.1.6.3",
};

export const SMI_TYPES: Readonly<Record<string, string>> = {
  Integer32: "INTEGER (-2147483648..2147483647)",
  IpAddress: "[APPLICATION 0] IMPLICIT OCTET STRING (SIZE (4))",
  Counter32: "[APPLICATION 1] IMPLICIT INTEGER (0..4294967295)",
  Gauge32: "[APPLICATION 2] IMPLICIT INTEGER (0..4294967295)",
  Unsigned32: "[APPLICATION 2] IMPLICIT INTEGER (0..4294967295)",
  TimeTicks: "[APPLICATION 3] IMPLICIT INTEGER (0..4294967295)",
  Opaque: "[APPLICATION 4] IMPLICIT OCTET STRING",
  Counter64: "[APPLICATION 6] IMPLICIT INTEGER (0..18446744073709551615)",
};

/** Compilers have the macros built in, and only look for their names. */
export const MACROS: Readonly<Record<string, readonly string[]>> = {
  [SMI]: ["MODULE-IDENTITY", "OBJECT-IDENTITY", "OBJECT-TYPE", "NOTIFICATION-TYPE"],
  [TC]: ["TEXTUAL-CONVENTION"],
};
