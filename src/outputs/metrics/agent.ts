import type { Samples } from "../../engine/dataset/samples.ts";
import type { Served } from "../../engine/feature/feature-set.ts";

// biome-ignore format: a metric a line
export function readAgent({ context }: Served, out: Samples): void {
  const { statistics: agent, memory } = context;
  out.add("rmon_snmp_messages_total", "SNMP messages that arrived.", agent.inPkts);
  out.addBy("rmon_snmp_refused_messages_total", "SNMP messages that were dropped or refused.", "reason", {
    malformed: agent.inAsnParseErrs + agent.invalidMsgs,
    unsupported: agent.inBadVersions + agent.unknownSecurityModels + agent.unknownPduHandlers + agent.unknownContexts,
    credentials: agent.inBadCommunityNames + agent.unknownUserNames + agent.wrongDigests + agent.decryptionErrors + agent.unsupportedSecLevels,
    access: agent.inBadCommunityUses,
    discovery: agent.unknownEngineIds + agent.notInTimeWindows,
    tooBig: agent.silentDrops,
    busy: agent.busyDrops,
    tableFull: agent.refusedRows,
  });
  out.add("rmon_memory_budget_bytes", "The memory that all control rows together may take at their largest.", memory.limit);
  out.add("rmon_memory_reserved_bytes", "The memory that the present control rows could take at their largest.", memory.reserved);
  out.add("rmon_memory_refused_rows_total", "Control rows that did not fit the memory budget.", memory.refusals);
}
