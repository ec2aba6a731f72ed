import { adminString, engineId, testAndIncr } from "../../snmp/smi/conventions.ts";
import { type MibModule, notAccessible, readOnly, readWrite, scalars, table } from "../../snmp/smi/declaration.ts";
import { counter32, objectIdentifier, octetString, sized } from "../../snmp/smi/syntax.ts";
import { AUTH_PROTOCOLS, NO_AUTH_PROTOCOL, NO_PRIV_PROTOCOL } from "../../snmp/usm/algorithms.ts";
import { lastColumns } from "./configured-row.ts";

const ROOT = "1.3.6.1.6.3.15.1";
const NO_KEY = "Empty. Keys are never served, and are changed in the config file.";

export const usmStats = scalars("usmStats", `${ROOT}.1`, {
  unsupportedSecLevels: readOnly(1, counter32, "Messages at a level for which their user has no keys."),
  notInTimeWindows: readOnly(2, counter32, "Messages that are 150 seconds off, or from before the last start."),
  unknownUserNames: readOnly(3, counter32, "Messages from a user who is not configured."),
  unknownEngineIDs: readOnly(4, counter32, "Messages with another engine's ID. Each discovery is one."),
  wrongDigests: readOnly(5, counter32, "Messages that were signed with another key, or altered."),
  decryptionErrors: readOnly(6, counter32, "Authentic messages that could not be decrypted."),
});

export const usmLock = scalars("usmUser", `${ROOT}.2`, {
  spinLock: readWrite(1, testAndIncr, "A lock for managers. It guards nothing here."),
});

export const usmUser = table("usmUser", `${ROOT}.2.2`, {
  description: "The SNMPv3 users of the config file.",
  index: ["engineID", "name"],
  columns: {
    engineID: notAccessible(1, engineId, "The probe's own."),
    name: notAccessible(2, sized(adminString, 1, 32), "The user."),
    securityName: readOnly(3, adminString, "The same as the user's name."),
    cloneFrom: readOnly(4, objectIdentifier, "0.0: users are not cloned."),
    authProtocol: readOnly(5, objectIdentifier, "How the user's messages are signed."),
    authKeyChange: readOnly(6, octetString, NO_KEY),
    ownAuthKeyChange: readOnly(7, octetString, NO_KEY),
    privProtocol: readOnly(8, objectIdentifier, "How they are encrypted."),
    privKeyChange: readOnly(9, octetString, NO_KEY),
    ownPrivKeyChange: readOnly(10, octetString, NO_KEY),
    public: readOnly(11, sized(octetString, 0, 32), "Empty."),
    ...lastColumns(12),
  },
});

export const usmMib: MibModule = {
  name: "SNMP-USER-BASED-SM-MIB",
  identity: "snmpUsmMIB",
  description: "SNMPv3 users, and the messages that failed their checks (RFC 3414).",
  leftOut: "Changing users and views, which come from the [config file](security.md).",
  nodes: {
    snmpUsmMIB: "1.3.6.1.6.3.15",
    usmMIBObjects: ROOT,
    usmStats: `${ROOT}.1`,
    usmUser: `${ROOT}.2`,
    usmNoAuthProtocol: NO_AUTH_PROTOCOL,
    usmHMACMD5AuthProtocol: AUTH_PROTOCOLS.md5.oid,
    usmHMACSHAAuthProtocol: AUTH_PROTOCOLS.sha1.oid,
    usmNoPrivProtocol: NO_PRIV_PROTOCOL,
  },
  groups: [usmStats, usmLock, usmUser],
};
