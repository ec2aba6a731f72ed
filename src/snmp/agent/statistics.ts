/** What the agent has seen. The first six are the snmp group of RFC 3418. */
export class AgentStatistics {
  inPkts = 0;
  inBadVersions = 0;
  inBadCommunityNames = 0;
  inBadCommunityUses = 0;
  inAsnParseErrs = 0;
  silentDrops = 0;
  /** Messages of any version with a PDU that is no request, or with another engine's context. */
  unknownPduHandlers = 0;
  /** SNMPv3 messages that were refused, by reason (RFC 3412, 3413 and 3414). */
  unknownSecurityModels = 0;
  invalidMsgs = 0;
  unknownContexts = 0;
  unsupportedSecLevels = 0;
  notInTimeWindows = 0;
  unknownUserNames = 0;
  unknownEngineIds = 0;
  wrongDigests = 0;
  decryptionErrors = 0;
  /** Requests dropped because too many others were waiting. */
  busyDrops = 0;
  /** Requests refused because a control table was full. */
  refusedRows = 0;
}
