import type { FeatureContext } from "../../engine/feature/context.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { spinLock } from "../../snmp/tree/spin-lock.ts";
import { AUTH_PROTOCOLS, NO_AUTH_PROTOCOL, NO_PRIV_PROTOCOL, PRIV_PROTOCOLS } from "../../snmp/usm/algorithms.ts";
import { oid } from "../../snmp/wire/oid.ts";
import { MAX_MESSAGE_SIZE } from "../../snmp/wire/pdu.ts";
import { configuredRows, LAST_GETTERS } from "./configured-row.ts";
import { dispatchCounters, engineObjects } from "./engine-mibs.ts";
import { usmLock, usmStats, usmUser } from "./usm-mib.ts";

/** The engine, its users, and the counts of the SNMPv3 messages that it has refused. */
export function serveUsm({ tree, engine, policy, statistics }: FeatureContext): void {
  serveScalars(tree, engineObjects, {
    ID: () => engine.id,
    boots: () => engine.boots,
    time: () => engine.now().time,
    maxMessageSize: () => MAX_MESSAGE_SIZE,
  });
  serveScalars(tree, dispatchCounters, {
    unknownSecurityModels: () => statistics.unknownSecurityModels,
    invalidMsgs: () => statistics.invalidMsgs,
    unknownPDUHandlers: () => statistics.unknownPduHandlers,
  });
  serveScalars(tree, usmStats, {
    unsupportedSecLevels: () => statistics.unsupportedSecLevels,
    notInTimeWindows: () => statistics.notInTimeWindows,
    unknownUserNames: () => statistics.unknownUserNames,
    unknownEngineIDs: () => statistics.unknownEngineIds,
    wrongDigests: () => statistics.wrongDigests,
    decryptionErrors: () => statistics.decryptionErrors,
  });
  serveScalars(tree, usmLock, { spinLock: spinLock() });
  const users = configuredRows(usmUser, policy.users, ({ name }) => [engine.id, name]);
  serveTable(tree, usmUser, users, {
    securityName: ({ name }) => name,
    cloneFrom: () => [0, 0],
    authProtocol: ({ keys }) => oid(keys.auth ? AUTH_PROTOCOLS[keys.auth].oid : NO_AUTH_PROTOCOL),
    authKeyChange: () => EMPTY,
    ownAuthKeyChange: () => EMPTY,
    privProtocol: ({ keys }) => oid(keys.priv ? PRIV_PROTOCOLS[keys.priv].oid : NO_PRIV_PROTOCOL),
    privKeyChange: () => EMPTY,
    ownPrivKeyChange: () => EMPTY,
    public: () => EMPTY,
    ...LAST_GETTERS,
  });
}
