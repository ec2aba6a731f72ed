/** What the agent has seen. The first six are the snmp group of RFC 3418. */
export class AgentStatistics {
  inPkts = 0;
  inBadVersions = 0;
  inBadCommunityNames = 0;
  inBadCommunityUses = 0;
  inAsnParseErrs = 0;
  silentDrops = 0;
  /** Requests dropped because too many others were waiting. */
  busyDrops = 0;
  /** Requests refused because a control table was full. */
  refusedRows = 0;
}
